import type { Endpoint } from './endpoint.ts';
import type { TlsPolicy } from './tls.ts';

export interface Upstream extends Resilience {
  readonly target: Target;
  /** The id or name of the API that stands in for the upstream, by an internal redirect. */
  readonly redirectTo: string | undefined;
  /** Where there is one, requests are balanced over it and `target` gets none. */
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
  /** For the head of the answer, in place of the node's own. */
  readonly timeoutMs: number | undefined;
  readonly timeouts: readonly (Endpoint & { readonly ms: number })[];
  readonly breakers: readonly BreakerRule[];
}

export interface BreakerRule extends Endpoint {
  /** Its method and path, as written. */
  readonly name: string;
  /** The share of failures, from 0 to 1, at which it opens. */
  readonly threshold: number;
  /** The fewest requests that it judges by. */
  readonly samples: number;
  readonly openMs: number;
  /** While it is open, a request is let through now and then, whose success closes it. */
  readonly probes: boolean;
}
