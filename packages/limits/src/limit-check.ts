import type { Balance, Limit, Precondition } from '@conclave/store';

/** What a request must pass. Like requests share one object, by which they are grouped. */
export interface LimitCheck {
  /** All the tickets of one version of a key share this array, by which the key is known in an outage. */
  readonly preconditions: readonly Precondition[];
  readonly limits: readonly Limit[];
  /**
   * While the store does not answer, the request is judged by this node's share of the limits: `always`, only within
   * its key's `grace`, or `never`.
   */
  readonly offline: 'always' | 'grace' | 'never';
}

/** A request that waits for its answer. Exactly one of these is called, in a later turn unless the queue is full. */
export interface LimitCallback {
  /** `balances` are those after the whole batch, in which `behind` like requests passed after this one. */
  admitted(balances: readonly Balance[], behind: number): void;
  /** The first limit with nothing remaining refused it. Nothing was charged. */
  rejected(balances: readonly Balance[]): void;
  /** A precondition failed. Nothing was charged. */
  stale(): void;
  unavailable(): void;
}

export interface Decision {
  readonly granted: number;
  readonly balances: readonly Balance[];
}
