// HTTP_PROXY, HTTPS_PROXY and NO_PROXY, as Go reads them: https://pkg.go.dev/golang.org/x/net/http/httpproxy
import { isIP } from 'node:net';
import { isInRanges, parseAddressRange } from './address-ranges.ts';
import { ConclaveError } from './errors/index.ts';

type Variables = Readonly<Record<string, string | undefined>>;
type HostTest = (hostname: string, port: number) => boolean;

export interface Destination {
  readonly secure: boolean;
  /** An IPv6 address has no brackets. */
  readonly hostname: string;
  readonly port: number;
}

/** The forward proxy for a destination, or undefined to connect directly. */
export type ProxyChooser = (destination: Destination) => URL | undefined;

const NEVER_PROXIED = ['localhost', '127.0.0.0/8', '::1'];

const textIn = (env: Variables, name: string): string => (env[name] || env[name.toLowerCase()] || '').trim();

export function destinationOf({ protocol, hostname, port }: URL): Destination {
  const secure = protocol === 'https:';
  return { secure, hostname: hostname.replace(/^\[|\]$/g, ''), port: Number(port || (secure ? 443 : 80)) };
}

/** The names of the proxy variables that are set. */
export function proxyVariablesIn(env: Variables): string[] {
  return ['HTTP_PROXY', 'HTTPS_PROXY'].filter((name) => textIn(env, name));
}

function proxyIn(env: Variables, name: string): URL | undefined {
  const text = textIn(env, name);
  if (!text) return undefined;
  const url = URL.parse(text.includes('://') ? text : `http://${text}`);
  if (url && /^https?:$/.test(url.protocol)) return url;
  // The value is not quoted, since it may hold a password.
  throw new ConclaveError('invalid_config', `${name} must be an http:// or https:// URL`);
}

function hostTestOf(entry: string): HostTest {
  if (entry === '*') return () => true;
  const [, host = entry, port] = /^\[(.*)\](?::(\d+))?$/.exec(entry) ?? /^([^:]*):(\d+)$/.exec(entry) ?? [];
  const [address = ''] = host.split('/');
  const isPort = (asked: number): boolean => !port || Number(port) === asked;
  if (!isIP(address)) {
    const domain = host.replace(/^\*?\./, '');
    return (name, asked) => isPort(asked) && (name === host || name.endsWith(`.${domain}`));
  }
  try {
    const ranges = [parseAddressRange(host)];
    return (name, asked) => isPort(asked) && isIP(name) > 0 && isInRanges(name, ranges);
  } catch {
    throw new ConclaveError('invalid_config', `NO_PROXY: ${entry} is not a range of addresses`);
  }
}

/** Undefined where no proxy is set. Throws `invalid_config`. */
export function proxyChooserOf(env: Variables): ProxyChooser | undefined {
  const [plain, secure] = [proxyIn(env, 'HTTP_PROXY'), proxyIn(env, 'HTTPS_PROXY')];
  if (!plain && !secure) return undefined;
  const listed =
    textIn(env, 'NO_PROXY')
      .toLowerCase()
      .match(/[^\s,]+/g) ?? [];
  const direct = [...NEVER_PROXIED, ...listed].map(hostTestOf);
  return (destination) => {
    if (direct.some((test) => test(destination.hostname, destination.port))) return undefined;
    return destination.secure ? secure : plain;
  };
}
