import type { Balance, Limit, Precondition, Reservation } from '@conclave/store';

export interface ReservationAttempt extends Reservation {
  /** Whether the store has seen it. The evaluator sets this where the store did not reply. */
  reach: 'confirmed' | 'unknown' | 'unsent';
}

/** It tells of this node's share during an outage, and not of the whole limit. */
export const isLocal = (balance: Balance): boolean => 'isLocal' in balance;

/** The limits that a request must pass. Identical requests share one object, by which they are batched. */
export interface LimitCheck {
  /** All checks for one version of a key share the first of these, whose identity stands for the key in an outage. */
  readonly preconditions: readonly Precondition[];
  readonly limits: readonly Limit[];
  /**
   * Whether, in a store outage, this node's share of the limits may admit the request: `always`, only within the key's
   * `grace`, or `never`.
   */
  readonly offline: 'always' | 'grace' | 'never';
  /** What each request is charged; 1 by default. */
  readonly weight?: number | undefined;
  /** A check that has one is for a single request. */
  readonly reservation?: ReservationAttempt | undefined;
}

/** Exactly one of these methods is called, in a later turn of the event loop unless the queue is full. */
export interface LimitCallback {
  /** `balances` are as of the end of the batch, in which `behind` identical requests passed after this one. */
  admitted(balances: readonly Balance[], behind: number): void;
  /** The first limit with too little remaining rejected the request. Nothing was charged. */
  rejected(balances: readonly Balance[]): void;
  /** A precondition failed. Nothing was charged. */
  stale(): void;
  unavailable(): void;
}

export interface Decision {
  readonly granted: number;
  readonly balances: readonly Balance[];
}
