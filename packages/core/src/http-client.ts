// The node's own requests: to other nodes, webhooks, sinks, collectors and key sets. Proxied traffic is separate.
import { once } from 'node:events';
import { unescape as percentDecode } from 'node:querystring';
import type { Agent, buildConnector } from 'undici';
import { destinationOf, type ProxyChooser } from './forward-proxy.ts';
import { undici } from './lazy-require.ts';

/** By default Node gives up on each address of a name after 250 ms, which is too soon for a distant server. */
export const CONNECT_ATTEMPT_MS = 2000;

export interface HttpTarget {
  /** A user and a password in the URL are sent as basic authentication, unless `headers` has its own. */
  readonly url: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly timeoutMs?: number;
}

export interface HttpRequest extends HttpTarget {
  /** POST by default. */
  readonly method?: string;
  readonly body?: string | Uint8Array;
  /** A value to send as JSON, in place of `body`. */
  readonly json?: unknown;
  readonly signal?: AbortSignal | undefined;
  /** An `httpAgent` of the caller's own. Only then is the response body returned, since the agent bounds it. */
  readonly agent?: HttpAgent;
}

export type HttpAgent = Agent;

export class StatusError extends Error {
  readonly status: number;

  constructor(status: number) {
    super(`the server responded with ${status}`);
    this.status = status;
  }
}

let chooseProxy: ProxyChooser | undefined;
let sharedAgent: Agent | undefined;

/** Process-wide, like the environment variables behind the chooser. Call before the first request. */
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

/** A `direct` agent never goes through a forward proxy. `ca` is PEM text, which replaces the usual authorities. */
export function httpAgent({ maxResponseSize = -1, skipTlsVerify = false, direct = false, ca = '' } = {}): HttpAgent {
  const { Agent, buildConnector: connectorOf, Pool, ProxyAgent } = undici();
  const dualStack = { autoSelectFamily: true, autoSelectFamilyAttemptTimeout: CONNECT_ATTEMPT_MS };
  const tls = { ...(skipTlsVerify && { rejectUnauthorized: false }), ...(ca && { ca }) };
  if (direct) return new Agent({ connect: tls, maxResponseSize });
  const connect = { ...dualStack, ...tls };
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
          // undici would send an IP address as the server's name, which newer Nodes reject.
          return new Pool(address, { connect: ({ servername: _, ...to }, done) => connectToProxy(to, done) });
        },
      });
    },
  });
}

/** Rejects with a `StatusError` unless the response is a 2xx. No error quotes the URL's path or credentials. */
export async function sendRequest(request: HttpRequest): Promise<Uint8Array> {
  const { url, method = 'POST', json, timeoutMs, signal, agent } = request;
  signal?.throwIfAborted();
  const [address, credentials] = splitCredentials(url);
  const headers: Record<string, string> = { ...credentials };
  if (json !== undefined) headers['content-type'] = 'application/json';
  for (const [name, value] of Object.entries(request.headers)) headers[name.toLowerCase()] = value;
  const body = json === undefined ? request.body : JSON.stringify(json);
  if (!agent) sharedAgent ??= httpAgent();

  const attempt = new AbortController();
  const cancel = (): void => attempt.abort(signal?.reason);
  const timer = timeoutMs && setTimeout(() => attempt.abort(new Error('no response in time')), timeoutMs);
  signal?.addEventListener('abort', cancel);
  try {
    const options = { method, headers, body, signal: attempt.signal, dispatcher: agent ?? sharedAgent };
    // undici acts on a signal only once it has a connection, and a dead machine never gives one.
    const aborted = once(attempt.signal, 'abort').then(() => Promise.reject(attempt.signal.reason));
    const response = await Promise.race([undici().request(address, options), aborted]);
    if (agent && response.statusCode < 300) return await response.body.bytes();
    await response.body.dump();
    if (response.statusCode >= 300) throw new StatusError(response.statusCode);
    return new Uint8Array();
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', cancel);
  }
}
