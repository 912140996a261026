import type { ErrorEntries } from './entry.ts';

const proxyProblem = { status: 500, message: 'There was a problem proxying the request' } as const;
const hardTimeout = { message: 'Upstream service reached hard timeout.' } as const;

/** Why a request could not be carried to its upstream and back. */
export const transportErrors = {
  malformed_request: { status: 400, message: 'The request is not valid HTTP' },
  invalid_path: { status: 400, message: 'The path is not valid' },
  ambiguous_path: { status: 400, message: 'The path can be read in more than one way' },
  invalid_header: { status: 400, message: 'A header cannot hold this text' },
  request_timeout: { status: 408, message: 'The request did not arrive in time' },
  body_too_large: {
    status: 413,
    message: 'The request body is too large',
    tyk: { status: 400, message: 'Request is too large' },
  },
  request_too_large: {
    status: 413,
    message: 'The request body is larger than this gateway carries',
    tyk: { message: 'Request Entity Too Large' },
  },
  url_too_long: { status: 414, message: 'The URL is too long' },
  expectation_failed: { status: 417, message: 'Only the expectation 100-continue can be met' },
  headers_too_large: { status: 431, message: 'The request headers are too large' },
  client_closed: { status: 499, message: 'The client closed the request', tyk: { message: 'Client closed request' } },
  not_implemented: { status: 501, message: 'The gateway does not carry this kind of request' },
  upstream_refused: { status: 502, message: 'The upstream refused the connection', tyk: proxyProblem },
  upstream_unreachable: { status: 502, message: 'The upstream cannot be reached', tyk: proxyProblem },
  upstream_unresolved: {
    status: 502,
    message: "The upstream's name cannot be resolved",
    tyk: { status: 500, message: 'Upstream host lookup failed' },
  },
  upstream_tls_failed: { status: 502, message: 'The TLS handshake with the upstream failed', tyk: proxyProblem },
  upstream_reset: { status: 502, message: 'The upstream closed the connection', tyk: proxyProblem },
  upstream_malformed: { status: 502, message: "The upstream's answer is not valid HTTP", tyk: proxyProblem },
  response_too_large: { status: 502, message: "The upstream's response is too large to hold in memory" },
  response_undecodable: { status: 502, message: "The upstream's response cannot be decoded" },
  response_partial: { status: 502, message: "The upstream's response is partial, and so cannot be rewritten" },
  node_overloaded: { status: 503, message: 'This node has more requests than it can serve' },
  upstream_busy: { status: 503, message: 'Too many requests are waiting for the upstream' },
  no_healthy_upstream: {
    status: 503,
    message: 'Every target of the upstream is down',
    tyk: { message: 'all hosts are down', plain: true },
  },
  circuit_open: {
    status: 503,
    message: 'The upstream has been failing, so it is given a rest',
    tyk: { message: 'Service temporarily unavailable.' },
  },
  upstream_connect_timeout: { status: 504, message: 'Connecting to the upstream timed out', tyk: proxyProblem },
  upstream_timeout: { status: 504, message: 'The upstream did not answer in time', tyk: hardTimeout },
  stream_idle: { status: 504, message: 'The answer stood still for too long', tyk: hardTimeout },
} as const satisfies ErrorEntries;
