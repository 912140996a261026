import type { Clock } from '@conclave/core';
import { Breaker, type BreakerChange, type BreakerSettings } from './breaker.ts';
import type { Target } from './target.ts';

type Changed = (change: BreakerChange, label: string) => void;

/** The breakers of one rule: one for each target, made at the target's first request. */
export class TargetBreakers {
  readonly #settings: BreakerSettings;
  readonly #clock: Clock;
  readonly #changed: Changed;
  readonly #byTarget = new Map<string, { readonly label: string; readonly breaker: Breaker }>();

  constructor(settings: BreakerSettings, clock: Clock, changed: Changed) {
    this.#settings = settings;
    this.#clock = clock;
    this.#changed = changed;
  }

  /** The labels of the targets whose breakers are open. */
  get open(): string[] {
    return [...this.#byTarget.values()].flatMap(({ label, breaker }) => (breaker.isOpen ? label : []));
  }

  wouldAdmit({ stateKey }: Target): boolean {
    return this.#byTarget.get(stateKey)?.breaker.wouldAdmit ?? true;
  }

  of({ stateKey, label }: Target): Breaker {
    const known = this.#byTarget.get(stateKey)?.breaker;
    if (known) return known;
    const breaker = new Breaker(this.#settings, this.#clock, (change) => this.#changed(change, label));
    this.#byTarget.set(stateKey, { label, breaker });
    return breaker;
  }

  keepOnly(isKept: (stateKey: string) => boolean): void {
    for (const stateKey of this.#byTarget.keys()) if (!isKept(stateKey)) this.#byTarget.delete(stateKey);
  }
}
