/** A listener's size limits and timeouts. */
export interface ListenerLimits {
  /** The request line and all headers together. */
  readonly maxHeaderBytes: number;
  /** The path and query. */
  readonly maxUrlBytes: number;
  /** Doubled slashes within a path are not merged. */
  readonly keepsSlashes: boolean;
  /** For a TLS handshake, for a connection's first byte, and for a request's whole head. */
  readonly headersTimeoutMs: number;
  /** The longest pause in a request body, and how long its remainder is discarded after an early response. */
  readonly bodyTimeoutMs: number;
  /** How long a client may leave a response unread. */
  readonly sendTimeoutMs: number;
  /** Above the 60 s of common load balancers, so that they close first and never send on a closing connection. */
  readonly idleTimeoutMs: number;
  /** How long requests may queue for the CPU before new ones get 503; 0 for no limit. */
  readonly overloadWaitMs: number;
  /** Requests at once on one connection: HTTP/2 streams, or pipelined HTTP/1.1 requests. */
  readonly maxConcurrentStreams: number;
}

export const defaultListenerLimits: ListenerLimits = {
  maxHeaderBytes: 128 * 1024,
  maxUrlBytes: 32 * 1024,
  keepsSlashes: false,
  headersTimeoutMs: 30_000,
  bodyTimeoutMs: 60_000,
  sendTimeoutMs: 60_000,
  idleTimeoutMs: 75_000,
  overloadWaitMs: 250,
  maxConcurrentStreams: 256,
};
