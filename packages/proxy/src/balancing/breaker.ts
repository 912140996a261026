import type { Clock } from '@conclave/core';
import { Window } from './window.ts';

export interface BreakerSettings {
  /** The share of failures, from 0 to 1, at which the breaker opens. A failure is a 5xx, or no response. */
  readonly threshold: number;
  /** The fewest requests in the last ten seconds that can open the breaker. */
  readonly samples: number;
  /** How long the breaker stays open. */
  readonly openMs: number;
  /** How often an open breaker lets one request through; a success closes the breaker. By default, never. */
  readonly probeEveryMs?: number | undefined;
}

export type BreakerChange = 'tripped' | 'reset';

export class Breaker {
  readonly #settings: BreakerSettings;
  readonly #clock: Clock;
  readonly #changed: (change: BreakerChange) => void;
  readonly #window: Window;
  #openUntil: number | undefined;
  #nextProbeAt = 0;
  /** Rises with each state change and each probe, so that the result of an earlier, slow request is ignored. */
  #permit = 1;

  constructor(settings: BreakerSettings, clock: Clock, changed: (change: BreakerChange) => void) {
    this.#settings = settings;
    this.#clock = clock;
    this.#changed = changed;
    this.#window = new Window(clock);
  }

  get isOpen(): boolean {
    return this.#openUntil !== undefined && this.#clock.monotonic() < this.#openUntil;
  }

  /** `admit` would give a permit. */
  get wouldAdmit(): boolean {
    return this.#openUntil === undefined || this.#clock.monotonic() >= Math.min(this.#openUntil, this.#nextProbeAt);
  }

  /** A permit to `record` the result with, or undefined while the breaker is open. */
  admit(): number | undefined {
    if (this.#openUntil === undefined) return this.#permit;
    const now = this.#clock.monotonic();
    if (now >= this.#openUntil) this.#change('reset');
    else if (now < this.#nextProbeAt) return undefined;
    else {
      this.#nextProbeAt = Number.POSITIVE_INFINITY;
      this.#permit++;
    }
    return this.#permit;
  }

  record(permit: number, succeeded: boolean): void {
    if (permit !== this.#permit) return;
    if (this.#openUntil === undefined) this.#count(succeeded);
    else if (succeeded) this.#change('reset');
    else this.#planProbe();
  }

  /** The request ended without showing whether the upstream works. */
  withdraw(permit: number): void {
    if (permit === this.#permit && this.#openUntil !== undefined) this.#planProbe();
  }

  #count(succeeded: boolean): void {
    const bucket = this.#window.current();
    bucket.requests++;
    if (succeeded) return;
    bucket.events++;
    const total = this.#window.buckets.reduce((sum, each) => sum + each.requests, 0);
    const failed = this.#window.buckets.reduce((sum, each) => sum + each.events, 0);
    if (total >= this.#settings.samples && failed / total >= this.#settings.threshold) this.#change('tripped');
  }

  #change(change: BreakerChange): void {
    this.#permit++;
    this.#window.clear();
    this.#openUntil = change === 'tripped' ? this.#clock.monotonic() + this.#settings.openMs : undefined;
    this.#planProbe();
    this.#changed(change);
  }

  #planProbe(): void {
    this.#nextProbeAt = this.#clock.monotonic() + (this.#settings.probeEveryMs ?? Number.POSITIVE_INFINITY);
  }
}
