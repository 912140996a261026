import type { Clock } from '@conclave/core';
import { Window } from './window.ts';

/** Allowed in each window whatever the traffic, so that a quiet API can retry too. */
const FLOOR = 10;

/** Keeps the retries of the last ten seconds within a share of their requests. */
export class RetryBudget {
  readonly #window: Window;

  constructor(clock: Clock) {
    this.#window = new Window(clock);
  }

  countRequest(): void {
    this.#window.current().requests++;
  }

  /** False if there is no room for a retry. */
  spend(share: number): boolean {
    const current = this.#window.current();
    const left = this.#window.buckets.reduce((sum, { requests, events }) => sum + requests * share - events, FLOOR);
    if (left < 1) return false;
    current.events++;
    return true;
  }
}
