/** A burst of `max` requests, refilled evenly over the period. */
export interface Rate {
  readonly max: number;
  readonly periodMs: number;
}

/** `max` requests in each period, which begins with its first request. A period of 0 never ends. */
export interface Quota {
  readonly max: number;
  readonly periodMs: number;
}

/** A limit that is undefined is no limit. */
export interface Allowance {
  readonly rate: Rate | undefined;
  readonly quota: Quota | undefined;
}

export interface ApiLimits {
  /** Shared by all callers. */
  readonly rate: Rate | undefined;
  readonly countsKeyRate: boolean;
  readonly countsKeyQuota: boolean;
}
