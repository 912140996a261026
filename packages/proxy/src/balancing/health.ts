import type { Clock } from '@conclave/core';

export interface Ejection {
  /** Failures in a row. 0 turns ejection off. */
  readonly afterFailures: number;
  readonly forMs: number;
  /** The statuses that count as failures, beside no response. */
  readonly statuses: readonly number[];
}

export const defaultEjection: Ejection = { afterFailures: 3, forMs: 10_000, statuses: [] };

/** One target's health, from traffic and from active checks. It survives a reload of the definition. */
export class Health {
  /** The verdict of active checks. */
  down = false;
  /** The requests that this process has at the target, or in its queue. */
  active = 0;
  ejection: Ejection = defaultEjection;
  /** Of the latest try, or 0 if it got no response. */
  lastStatus = 0;
  /** When that try ended, on the clock of `performance.now`; negative before the first. */
  lastTryAt = -1;
  readonly #clock: Clock;
  #failures = 0;
  #ejectedUntil: number | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  get ejected(): boolean {
    return this.#ejectedUntil !== undefined && this.#clock.monotonic() < this.#ejectedUntil;
  }

  /** The latest try was a failure. */
  get isFailing(): boolean {
    return this.#failures > 0;
  }

  noteTry(status: number, now: number): void {
    this.lastStatus = status;
    this.lastTryAt = now;
  }

  /** True if this ejects the target. */
  responded(status: number): boolean {
    if (status >= 500 && this.ejection.statuses.includes(status)) return this.failed();
    this.recovered();
    return false;
  }

  recovered(): void {
    this.#failures = 0;
    this.#ejectedUntil = undefined;
  }

  /**
   * True if this ejects the target. The count is kept after an ejection, so a target that returns and fails once is
   * ejected again.
   */
  failed(): boolean {
    const { afterFailures, forMs } = this.ejection;
    if (++this.#failures < afterFailures || afterFailures === 0) return false;
    const wasEjected = this.ejected;
    this.#ejectedUntil = this.#clock.monotonic() + forMs;
    return !wasEjected;
  }
}
