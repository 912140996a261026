import { basicAuthorizationOf, ConclaveError, type ErrorCode, type HeaderFields, messageOf } from '@conclave/core';
import type { ProxyExchange } from '../exchange/exchange.ts';
import { HeaderList } from '../message/header-list.ts';
import { relayedHeaders } from '../message/hop-by-hop.ts';
import type { ConnectionPool, Waiter } from '../pool/connection-pool.ts';
import type { Endpoint, UpstreamTls } from '../pool/endpoint.ts';
import { failureOf, headError } from '../pool/failure.ts';
import { ownRequest, type Progress, type RequestHandle, type ResponseHandler } from '../transport.ts';
import type { UpstreamContext } from './context.ts';
import { addTracing, isIdempotent } from './upstream-request.ts';

export interface Subrequest {
  /** A user and a password in the URL are sent as basic authentication. */
  readonly url: string;
  /** GET by default. */
  readonly method?: string | undefined;
  readonly headers?: Readonly<Record<string, string | readonly string[]>> | undefined;
  readonly body?: string | Uint8Array | undefined;
  /** For the whole response, body included. By default, `responseTimeoutMs`. */
  readonly timeoutMs?: number | undefined;
  /** The most bytes of the response body; 1 MiB by default. */
  readonly maxBytes?: number | undefined;
  readonly tls?: UpstreamTls | undefined;
  /** Ends it with `client_closed`. */
  readonly signal?: AbortSignal | undefined;
  /** It goes on, or begins, although the client has left. */
  readonly outlivesClient?: boolean | undefined;
}

/** As it came: redirects are not followed, and the body is not decoded. */
export interface SubrequestResponse {
  readonly status: number;
  readonly headers: HeaderFields;
  readonly body: Uint8Array;
}

const DEFAULT_MAX_BYTES = 1024 * 1024;

export function sendSubrequest(
  exchange: ProxyExchange,
  {
    url,
    method = 'GET',
    headers = {},
    body,
    timeoutMs,
    maxBytes = DEFAULT_MAX_BYTES,
    signal,
    outlivesClient,
  }: Subrequest,
  endpoint: Endpoint,
  { pools, limits, failures }: Pick<UpstreamContext, 'pools' | 'limits' | 'failures'>,
): Promise<SubrequestResponse> {
  if ((exchange.abandoned && !outlivesClient) || signal?.aborted) throw new ConclaveError('client_closed');
  const parsed = new URL(url);
  const bytes = typeof body === 'string' ? Buffer.from(body) : body;
  const request = ownRequest(
    method.toUpperCase(),
    (parsed.pathname || '/') + parsed.search,
    endpoint.authority,
    headers,
    bytes,
  );
  const sent = new HeaderList(request.rawHeaders);
  const inherited = {
    authorization: basicAuthorizationOf(parsed),
    'x-request-id': exchange.header('x-request-id'),
    traceparent: exchange.header('traceparent'),
    tracestate: exchange.trace?.tracestate ?? exchange.header('tracestate'),
  };
  for (const [name, value] of Object.entries(inherited))
    if (value && sent.header(name) === undefined) sent.addHeader(name, value);
  addTracing(request.rawHeaders, exchange);

  return new Promise((resolve, reject) => {
    const allowedMs = timeoutMs || limits.responseTimeoutMs;
    const timer = setTimeout(
      () => fail(handle ? 'upstream_timeout' : 'upstream_busy', `after ${allowedMs} ms`),
      allowedMs,
    );
    const chunks: Buffer[] = [];
    let pool: ConnectionPool | undefined = pools.of(endpoint);
    let handle: RequestHandle | undefined;
    let head: Omit<SubrequestResponse, 'body'> | undefined;
    let [received, isRetry, isSettled] = [0, false, false];

    function release(): void {
      isSettled = true;
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
      handle?.abort();
      pool?.leave(waiter);
    }

    /** The cause may name an internal address, so it goes to the log and not into the error. */
    function fail(code: ErrorCode, cause?: string): void {
      if (isSettled) return;
      release();
      if (code !== 'client_closed') failures.note(exchange.attribution?.apiId ?? '', endpoint.origin, code, cause);
      reject(new ConclaveError(code));
    }

    function send(): void {
      try {
        handle = pool?.send({ ...request, fresh: isRetry }, handler);
      } catch (error) {
        // Not at once, or a queue of requests that cannot be sent would be admitted recursively.
        queueMicrotask(() => fail(failureOf(error), messageOf(error)));
      }
    }

    const abort = (): void => fail('client_closed');
    const waiter: Waiter = { admitted: send };
    const handler: ResponseHandler = {
      onInterim() {},
      onUpgrade() {},
      onHead(status, _reason, rawHeaders) {
        const list = new HeaderList(rawHeaders);
        const error = headError(status, list);
        if (error) fail('upstream_malformed', error);
        else head = { status, headers: new HeaderList(relayedHeaders(list)) };
      },
      onData(chunk) {
        received += chunk.length;
        if (received > maxBytes) fail('response_too_large', `over ${maxBytes} bytes`);
        else chunks.push(chunk);
        return true;
      },
      onComplete() {
        // The connection is back in the pool, and must not be aborted.
        handle = undefined;
        release();
        if (head) resolve({ ...head, body: Buffer.concat(chunks.splice(0)) });
      },
      onError(error: unknown, progress: Progress) {
        const code = failureOf(error);
        const isSafe = progress === 'unsent' || (progress === 'stale' && isIdempotent(request.method));
        handle = undefined;
        if (code !== 'upstream_reset' || !isSafe || isRetry) return fail(code, messageOf(error));
        isRetry = true;
        send();
      },
    };

    signal?.addEventListener('abort', abort);
    if (!outlivesClient) exchange.onEnd(() => exchange.abandoned && abort());
    if (pool.enter(waiter)) return;
    pool = undefined;
    fail('upstream_busy');
  });
}
