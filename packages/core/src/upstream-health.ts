export interface TargetStatus {
  /** Scheme, host and port. */
  readonly target: string;
  readonly name?: string | undefined;
  readonly backup?: boolean | undefined;
  /** Of its SRV record. */
  readonly priority?: number | undefined;
  /** 0 for a target that is only health-checked. */
  readonly weight: number;
  /** `down` by active checks; `ejected` after failed requests. */
  readonly state: 'up' | 'ejected' | 'down';
  /** The latest round of active checks. A target that is `up` may have had none, or failed too few to be `down`. */
  readonly check: 'none' | 'pending' | 'passed' | 'failed';
  readonly last_request: LastRequest | null;
}

export interface LastRequest {
  readonly at: string;
  /** Null if no response came. */
  readonly status: number | null;
  /** It counts towards an ejection. */
  readonly failed: boolean;
}

export const TARGET_HEALTHS = ['down', 'ejected', 'failing', 'healthy', 'responded', 'unknown'] as const;

/** `up` only says that a target is sent requests. This says what is known of it. */
export function healthOf({ state, check, last_request: last }: TargetStatus): (typeof TARGET_HEALTHS)[number] {
  if (state !== 'up') return state;
  if (check === 'failed' || last?.failed) return 'failing';
  if (check === 'passed') return 'healthy';
  return last?.status ? 'responded' : 'unknown';
}

export interface BreakerStatus {
  readonly name: string;
  /** Each target has its own breaker, and the rule counts as open while any of them is. */
  readonly state: 'closed' | 'open';
  /** The names or origins of those targets, where the upstream has several. */
  readonly open_targets?: string[] | undefined;
}

/** The lookups of an upstream whose targets come from DNS. */
export interface DiscoveryStatus {
  readonly type: 'addresses' | 'srv';
  readonly name: string;
  /** The targets in use. */
  readonly found: number;
  /** Of the latest lookup that succeeded in full. */
  readonly resolved_at: string | null;
  /** Of the latest lookup. */
  readonly error: string | null;
}

/** What one node knows of the upstream of one API, or of one version of it. */
export interface UpstreamStatus {
  readonly id: string;
  readonly targets: readonly TargetStatus[];
  readonly breakers: readonly BreakerStatus[];
  readonly discovery?: DiscoveryStatus;
}
