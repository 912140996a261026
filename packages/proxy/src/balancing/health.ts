import type { Clock } from '@conclave/core';

export interface Ejection {
  /** Requests in a row that got no response. 0 turns ejection off. */
  readonly afterFailures: number;
  readonly forMs: number;
}

export const defaultEjection: Ejection = { afterFailures: 3, forMs: 10_000 };

/** One target's health, from traffic and from active checks. It survives a reload of the definition. */
export class Health {
  /** The verdict of active checks. */
  down = false;
  ejection: Ejection = defaultEjection;
  readonly #clock: Clock;
  #failures = 0;
  #ejectedUntil: number | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  get ejected(): boolean {
    return this.#ejectedUntil !== undefined && this.#clock.monotonic() < this.#ejectedUntil;
  }

  responded(): void {
    this.#failures = 0;
    this.#ejectedUntil = undefined;
  }

  /** The count is kept after an ejection, so a target that returns and fails once is ejected again. */
  failed(): void {
    const { afterFailures, forMs } = this.ejection;
    if (++this.#failures >= afterFailures && afterFailures > 0) this.#ejectedUntil = this.#clock.monotonic() + forMs;
  }
}
