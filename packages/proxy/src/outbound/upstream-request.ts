import type { Target } from '../balancing/target.ts';
import { decodableCodings } from '../exchange/decode.ts';
import type { ProxyExchange } from '../exchange/exchange.ts';
import { HeaderList } from '../message/header-list.ts';
import { requestHeadersToForward, tokensOf } from '../message/hop-by-hop.ts';
import { addRequestId } from '../message/request-id.ts';
import type { UpstreamRequest } from '../transport.ts';

/** https://www.rfc-editor.org/rfc/rfc9110#section-9.2.2 */
const IDEMPOTENT = new Set(['GET', 'HEAD', 'OPTIONS', 'TRACE', 'PUT', 'DELETE', 'QUERY']);
const NOT_ASCII = /[^\x21-\x7e]+/g;
const NOT_BYTES = /[^\x21-\x7e\x80-\xff]+/g;

export function isIdempotent(method: string): boolean {
  return IDEMPOTENT.has(method);
}

/** Escapes spaces and non-ASCII text that a definition put in the target. A client's raw bytes stay as sent. */
function escaped(target: string, sent: string): string {
  if (target.search(NOT_ASCII) < 0) return target;
  return target.replace(sent.search(NOT_ASCII) < 0 ? NOT_ASCII : NOT_BYTES, encodeURI);
}

export function addTracing(rawHeaders: string[], { requestId, trace }: ProxyExchange): void {
  if (requestId) addRequestId(rawHeaders, requestId);
  if (trace) {
    const headers = new HeaderList(rawHeaders);
    headers.setHeader('traceparent', trace.traceparent);
    if (trace.parentId === undefined) headers.removeHeader('tracestate');
  }
}

function headersFor(exchange: ProxyExchange): string[] {
  const rawHeaders = requestHeadersToForward(exchange.raw);
  // Added last, so that no rule or signature mistakes the ids for the client's.
  addTracing(rawHeaders, exchange);
  if (exchange.chain?.rewritesBody) {
    const headers = new HeaderList(rawHeaders);
    for (const name of ['range', 'if-range']) headers.removeHeader(name);
    headers.setHeader('Accept-Encoding', decodableCodings(headers.joined('accept-encoding', ',') ?? ''));
  }
  return rawHeaders;
}

export function upstreamRequest(
  exchange: ProxyExchange,
  target: Pick<Target, 'endpoint' | 'rewritePath'>,
  pathAndQuery: string,
  preserveHost: boolean,
  afterStale: boolean,
): UpstreamRequest {
  const { method, body, request } = exchange;
  const te = exchange.header('te');
  const host = exchange.header('host');
  const tooLongToReplay =
    body !== undefined && !body.held && (body.length ?? Number.POSITIVE_INFINITY) > body.keptBytes;
  return {
    method,
    target: escaped(target.rewritePath?.(pathAndQuery) ?? pathAndQuery, request.target),
    // A Host that a feature has set is meant for the upstream.
    host: host && (preserveHost || host !== exchange.host) ? host : target.endpoint.authority,
    rawHeaders: headersFor(exchange),
    body,
    upgrade: request.upgrade,
    grpc: request.grpc,
    acceptsTrailers: te !== undefined && tokensOf(te).includes('trailers'),
    fresh: afterStale || (tooLongToReplay && isIdempotent(method)),
  };
}
