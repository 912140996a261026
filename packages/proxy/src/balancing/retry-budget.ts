import type { Clock } from '@conclave/core';

/** Allowed in each window whatever the traffic, so that a quiet API can retry too. */
const FLOOR = 10;
const BUCKET_MS = 1000;
const BUCKETS = 10;

interface Bucket {
  readonly number: number;
  requests: number;
  retries: number;
}

/** Keeps the retries of the last ten seconds within a share of their requests. */
export class RetryBudget {
  readonly #clock: Clock;
  #buckets: Bucket[] = [];

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  countRequest(): void {
    this.#current().requests++;
  }

  /** False if there is no room for a retry. */
  spend(share: number): boolean {
    const current = this.#current();
    const left = this.#buckets.reduce((sum, { requests, retries }) => sum + requests * share - retries, FLOOR);
    if (left < 1) return false;
    current.retries++;
    return true;
  }

  #current(): Bucket {
    const number = Math.floor(this.#clock.monotonic() / BUCKET_MS);
    const last = this.#buckets.at(-1);
    if (last?.number === number) return last;
    const bucket = { number, requests: 0, retries: 0 };
    this.#buckets = [...this.#buckets.filter((old) => old.number > number - BUCKETS), bucket];
    return bucket;
  }
}
