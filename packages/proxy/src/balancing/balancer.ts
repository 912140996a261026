import type { Target } from './target.ts';

interface WeightedTarget {
  readonly target: Target;
  credit: number;
}

/** Smooth weighted round robin: weights 3 and 1 give a a b a, not a a a b. */
export class Balancer {
  readonly #targets: readonly WeightedTarget[];

  constructor(targets: readonly Target[]) {
    this.#targets = targets.filter(({ weight }) => weight > 0).map((target) => ({ target, credit: 0 }));
  }

  /** Ejection is only a guess, so ejected targets are still tried when no other is left. */
  pick(except?: readonly Target[]): Target | undefined {
    return this.#pick(except, false) ?? this.#pick(except, true);
  }

  #pick(except: readonly Target[] | undefined, evenEjected: boolean): Target | undefined {
    let best: WeightedTarget | undefined;
    let total = 0;
    for (const seat of this.#targets) {
      const { health, weight } = seat.target;
      if (health.down || (!evenEjected && health.ejected) || except?.includes(seat.target)) continue;
      seat.credit += weight;
      total += weight;
      if (!best || seat.credit > best.credit) best = seat;
    }
    if (best) best.credit -= total;
    return best?.target;
  }
}
