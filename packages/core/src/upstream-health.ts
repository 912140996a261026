export interface TargetStatus {
  /** Scheme, host and port. */
  readonly target: string;
  /** 0 for a target that is only health-checked. */
  readonly weight: number;
  /** `down` by active checks; `ejected` after requests that got no response. */
  readonly state: 'up' | 'ejected' | 'down';
}

export interface BreakerStatus {
  readonly name: string;
  readonly state: 'closed' | 'open';
}

/** What one node knows of the upstream of one API, or of one version of it. */
export interface UpstreamStatus {
  readonly id: string;
  readonly targets: readonly TargetStatus[];
  readonly breakers: readonly BreakerStatus[];
}
