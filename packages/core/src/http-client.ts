// The node's own requests: to webhooks, sinks, collectors and key sets. Proxied traffic does not pass here.
import { unescape as percentDecode } from 'node:querystring';
import type { Agent, buildConnector } from 'undici';
import { destinationOf, type ProxyChooser } from './forward-proxy.ts';
import { undici } from './lazy-require.ts';

/** Node gives up on one address of a name after 250 ms, which a distant server needs. */
export const CONNECT_ATTEMPT_MS = 2000;

export interface HttpRequest {
  /** A user and a password in it are sent as basic authentication, unless `headers` has its own. */
  readonly url: string;
  readonly method: string;
  /** With names in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
  readonly timeoutMs: number;
  readonly signal?: AbortSignal | undefined;
}

export class StatusError extends Error {
  readonly status: number;

  constructor(status: number) {
    super(`it answered ${status}`);
    this.status = status;
  }
}

let chooseProxy: ProxyChooser | undefined;
let sharedAgent: Agent | undefined;

/** For the whole process, as the variables are that it comes from. Call it before the first request. */
export function sendThroughProxies(chooser: ProxyChooser | undefined): void {
  chooseProxy = chooser;
}

export function basicAuthorizationOf({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  return `Basic ${Buffer.from(percentDecode(`${username}:${password}`)).toString('base64')}`;
}

/** The URL without its user and password, and the header that carries them. */
export function splitCredentials(text: string): [url: string, headers: { authorization?: string }] {
  const url = new URL(text);
  const authorization = basicAuthorizationOf(url);
  return [url.origin + url.pathname + url.search, authorization ? { authorization } : {}];
}

export function httpAgent({ maxResponseSize = -1, skipTlsVerify = false } = {}): Agent {
  const { Agent, buildConnector: connectorOf, Pool, ProxyAgent } = undici();
  const dualStack = { autoSelectFamily: true, autoSelectFamilyAttemptTimeout: CONNECT_ATTEMPT_MS };
  const connect = { ...dualStack, ...(skipTlsVerify && { rejectUnauthorized: false }) };
  return new Agent({
    factory(origin) {
      const proxy = chooseProxy?.(destinationOf(new URL(origin)));
      if (!proxy) return new Pool(origin, { maxResponseSize, connect });
      const token = basicAuthorizationOf(proxy);
      return new ProxyAgent({
        uri: proxy.origin,
        ...(token && { token }),
        // Proxies commonly allow CONNECT only to port 443.
        proxyTunnel: false,
        requestTls: connect as buildConnector.BuildOptions,
        factory: (inner, options) => new Pool(inner, { ...options, maxResponseSize }),
        clientFactory: (address) => {
          const connectToProxy = connectorOf(dualStack as buildConnector.BuildOptions);
          // undici would send an IP address as the server's name, which newer Nodes refuse.
          return new Pool(address, { connect: ({ servername: _, ...to }, done) => connectToProxy(to, done) });
        },
      });
    },
  });
}

/** Rejects with a `StatusError` unless the response is a 2xx. No error quotes the URL's path or credentials. */
export async function sendRequest({ url, method, headers, body, timeoutMs, signal }: HttpRequest): Promise<void> {
  signal?.throwIfAborted();
  const [address, credentials] = splitCredentials(url);
  sharedAgent ??= httpAgent();
  const attempt = new AbortController();
  const giveUp = (): void => attempt.abort(new Error('no answer in time'));
  const timer = setTimeout(giveUp, timeoutMs);
  signal?.addEventListener('abort', giveUp);
  try {
    const options = { method, headers: { ...credentials, ...headers }, body, signal: attempt.signal };
    const response = await undici().request(address, { ...options, dispatcher: sharedAgent });
    await response.body.dump();
    if (response.statusCode >= 300) throw new StatusError(response.statusCode);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', giveUp);
  }
}
