export interface TargetStatus {
  /** Scheme, host and port. */
  readonly target: string;
  readonly name?: string | undefined;
  readonly backup?: boolean | undefined;
  /** 0 for a target that is only health-checked. */
  readonly weight: number;
  /** `down` by active checks; `ejected` after failed requests. */
  readonly state: 'up' | 'ejected' | 'down';
}

export interface BreakerStatus {
  readonly name: string;
  /** Each target has its own breaker, and the rule counts as open while any of them is. */
  readonly state: 'closed' | 'open';
  /** The names or origins of those targets, where the upstream has several. */
  readonly open_targets?: string[] | undefined;
}

/** What one node knows of the upstream of one API, or of one version of it. */
export interface UpstreamStatus {
  readonly id: string;
  readonly targets: readonly TargetStatus[];
  readonly breakers: readonly BreakerStatus[];
}
