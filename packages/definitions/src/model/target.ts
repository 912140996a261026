import type { Target, UptimeCheck } from './upstream.ts';

export const MAX_TARGETS = 10_000;
export const MAX_URL_LENGTH = 4096;
const SCHEME = /^(?:(https?|h2c)|ws(s?)):\/\//i;

/** `h2c` is HTTP/2 without TLS. `ws` and `wss` say no more than `http` and `https`. */
export function parseTarget(written: string): Target {
  const text = written.trim();
  const [prefix = '', named, secure] = SCHEME.exec(text) ?? [];
  const scheme = (named ?? `http${secure}`).toLowerCase();
  const plain = `${scheme === 'h2c' ? 'http' : scheme}://${text.slice(prefix.length)}`;
  if (!prefix || !URL.canParse(plain)) throw new Error('must be an http://, https://, h2c://, ws:// or wss:// URL');
  const { username, password, host, pathname, search } = new URL(plain);
  if (username || password) throw new Error('must hold no user name or password');
  return { origin: `${scheme}://${host}`, path: pathname, query: search.slice(1) };
}

/** A path is checked on every target, and a whole URL on the target with its origin. */
export function parseCheckUrl(url: string): Pick<UptimeCheck, 'origin' | 'pathAndQuery'> {
  const isOfEveryTarget = url.startsWith('/');
  const { origin, path, query } = parseTarget(isOfEveryTarget ? `http://target${url}` : url);
  return { origin: isOfEveryTarget ? undefined : origin, pathAndQuery: query ? `${path}?${query}` : path };
}
