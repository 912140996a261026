import type { Target } from '../balancing/target.ts';
import type { ProxyExchange } from '../inbound/exchange.ts';
import { REPLAY_BYTES } from '../inbound/request-body.ts';
import { requestLinesToForward, tokensOf } from '../message/hop-by-hop.ts';
import type { UpstreamRequest } from './call.ts';

/** https://www.rfc-editor.org/rfc/rfc9110#section-9.2.2 */
const IDEMPOTENT = new Set(['GET', 'HEAD', 'OPTIONS', 'TRACE', 'PUT', 'DELETE', 'QUERY']);
const NOT_IN_A_TARGET = /[^\x21-\xff]+/g;

export function isIdempotent(method: string): boolean {
  return IDEMPOTENT.has(method);
}

export function upstreamRequest(
  exchange: ProxyExchange,
  target: Target,
  pathAndQuery: string,
  preserveHost: boolean,
  afterStale: boolean,
): UpstreamRequest {
  const { method, body, arrival } = exchange;
  const te = exchange.header('te');
  const host = exchange.header('host');
  const tooLongToReplay = body !== undefined && !body.held && (body.length ?? Number.POSITIVE_INFINITY) > REPLAY_BYTES;
  return {
    method,
    // A definition's part of it may hold spaces, or letters of any script.
    target: (target.locate?.(pathAndQuery) ?? pathAndQuery).replace(NOT_IN_A_TARGET, encodeURI),
    // A Host that a stage has set is meant for the upstream.
    host: host && (preserveHost || host !== exchange.host) ? host : target.endpoint.authority,
    lines: requestLinesToForward(exchange.lines),
    body,
    upgrade: arrival.upgrade,
    grpc: arrival.grpc,
    acceptsTrailers: te !== undefined && tokensOf(te).includes('trailers'),
    fresh: afterStale || (tooLongToReplay && isIdempotent(method)),
  };
}
