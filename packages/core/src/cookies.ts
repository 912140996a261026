// Cookies ignore ports, so a browser also sends ours to the proxy's port, and would let an upstream set them.

export const COOKIE_PREFIX = 'conclave_';
export const CONSOLE_COOKIE = `${COOKIE_PREFIX}console`;
export const PORTAL_COOKIE = `${COOKIE_PREFIX}portal`;

/** A browser sends the value of a nameless cookie as it is, so `=name=value` comes back as `name=value`. */
const OURS = new RegExp(`^[\\s=]*(?:${CONSOLE_COOKIE}|${PORTAL_COOKIE})\\s*=`);

/** For one pair of a `Cookie` header, or a whole `Set-Cookie`. */
export const isOurCookie = (text: string): boolean => OURS.test(text);
