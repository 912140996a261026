/** Timeouts and size limits for upstreams. */
export interface UpstreamLimits {
  /** For the name lookup, the TCP connection and the TLS handshake together. */
  readonly connectTimeoutMs: number;
  /** For the head of the response, unless a request has its own timeout. Progress of an upload restarts it. */
  readonly responseTimeoutMs: number;
  /** How long a response or a tunnel may pass no byte in either direction. */
  readonly streamIdleTimeoutMs: number;
  /** How long a pooled connection is kept, or less if the upstream's `Keep-Alive` says so. Node's own is 5 s. */
  readonly poolIdleTimeoutMs: number;
  /** Requests at once to one origin. Tunnels do not count. */
  readonly maxActive: number;
  /** Requests that may queue beyond `maxActive`. */
  readonly maxQueued: number;
  readonly maxHeaderBytes: number;
  /** How often the name of an origin in use is looked up again. */
  readonly dnsRefreshMs: number;
  /** Whether ordinary HTTP/1.1 requests use the fast client. Otherwise all go through `node:http`. */
  readonly fastClient: boolean;
}

export const defaultUpstreamLimits: UpstreamLimits = {
  connectTimeoutMs: 10_000,
  responseTimeoutMs: 30_000,
  streamIdleTimeoutMs: 3_600_000,
  poolIdleTimeoutMs: 4000,
  maxActive: 8192,
  maxQueued: 1024,
  maxHeaderBytes: 128 * 1024,
  dnsRefreshMs: 5000,
  fastClient: true,
};
