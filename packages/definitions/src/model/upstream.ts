import type { Endpoint } from './endpoint.ts';
import type { TlsPolicy } from './tls.ts';

export interface Upstream extends Resilience {
  readonly target: Target;
  /** The id or name of the API that stands in for the upstream, by an internal redirect. */
  readonly redirectTo: string | undefined;
  /** If set, requests are balanced over the pool and `target` gets none. */
  readonly pool: readonly (Target & { readonly weight: number })[] | undefined;
  readonly checks: readonly UptimeCheck[];
  /** A target that fails a check gets no requests. Otherwise that is only reported. */
  readonly skipsUnhealthy: boolean;
  readonly tls: TlsPolicy;
  readonly stripListenPath: boolean;
  /** A request for the bare listen path keeps the slash that ends the target's path. */
  readonly keepTrailingSlash: boolean;
  readonly preserveHost: boolean;
}

export interface Target {
  /** Scheme, host and port. */
  readonly origin: string;
  readonly path: string;
  /** Without the `?`. */
  readonly query: string;
}

export interface UptimeCheck {
  /** Undefined for a check that is made of every target. */
  readonly origin: string | undefined;
  readonly pathAndQuery: string;
  readonly method: string;
  readonly headers: Readonly<Record<string, string>>;
  /** In base64. */
  readonly body: string;
  readonly timeoutMs: number | undefined;
}

export interface Resilience {
  /** The timeout for the response headers, in place of the node's default. */
  readonly timeoutMs: number | undefined;
  readonly timeouts: readonly (Endpoint & { readonly ms: number })[];
  readonly breakers: readonly BreakerRule[];
}

export interface BreakerRule extends Endpoint {
  /** The rule's method and path, as written. */
  readonly name: string;
  /** The share of failures, from 0 to 1, at which the breaker opens. */
  readonly threshold: number;
  /** The fewest requests on which the breaker may open. */
  readonly samples: number;
  readonly openMs: number;
  /** Half-open probing: an open breaker lets a request through now and then, and closes if that succeeds. */
  readonly probes: boolean;
}
