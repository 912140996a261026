import type { Clock } from '@conclave/core';

const BUCKET_MS = 1000;
const BUCKETS = 10;

interface Bucket {
  readonly number: number;
  requests: number;
  /** Failures for a breaker, and retries for a budget. */
  events: number;
}

/** The counts of the last ten seconds. */
export class Window {
  readonly #clock: Clock;
  #buckets: Bucket[] = [];

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** As of the latest call of `current`. */
  get buckets(): readonly Readonly<Bucket>[] {
    return this.#buckets;
  }

  /** The bucket of this second. Those that are too old are dropped. */
  current(): Bucket {
    const number = Math.floor(this.#clock.monotonic() / BUCKET_MS);
    const last = this.#buckets.at(-1);
    if (last?.number === number) return last;
    const bucket = { number, requests: 0, events: 0 };
    this.#buckets = [...this.#buckets.filter((old) => old.number > number - BUCKETS), bucket];
    return bucket;
  }

  clear(): void {
    this.#buckets = [];
  }
}
