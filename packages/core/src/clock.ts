import { performance } from 'node:perf_hooks';

/** Injected wherever time decides something, so that unit tests need not sleep. */
export interface Clock {
  /** Unix time in milliseconds. It may jump. */
  now(): number;
  /** Milliseconds since some fixed moment. It never goes back, so durations use it. */
  monotonic(): number;
}

export const systemClock: Clock = { now: () => Date.now(), monotonic: () => performance.now() };

/** A clock that moves only when told to. */
export class ManualClock implements Clock {
  readonly #start: number;
  #elapsed = 0;

  constructor(start: number = Date.UTC(2030, 0, 1)) {
    this.#start = start;
  }

  now(): number {
    return this.#start + this.#elapsed;
  }

  monotonic(): number {
    return this.#elapsed;
  }

  advance(ms: number): void {
    this.#elapsed += ms;
  }
}
