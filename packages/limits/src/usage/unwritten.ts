import { type Cost, NO_COST, UNITS, type Unit } from '@conclave/core';
import type { Store } from '@conclave/store';
import type { Gap } from './layout.ts';
import { gapWrites } from './log.ts';

const LEAST_REQUESTS = 16;

/**
 * Keeps in the store a bound on the use that this process has admitted and not yet written, so that a report can say
 * how much a killed process took with it. The bound doubles when it is reached, before the request goes upstream.
 */
export class Unwritten {
  readonly amount: Record<Unit, number> = { ...NO_COST };
  readonly #store: Store;
  readonly #run: string;
  readonly #node: () => string;
  #bound = NO_COST;
  #from: number | undefined;

  constructor(store: Store, run: string, node: () => string) {
    this.#store = store;
    this.#run = run;
    this.#node = node;
  }

  /** The store has a bound, or may have. */
  get isStated(): boolean {
    return this.#from !== undefined;
  }

  addRequests(count: number): void {
    this.amount.requests += count;
    if (this.amount.requests > this.#bound.requests) this.#raise();
  }

  add(cost: Cost, times: 1 | -1 = 1): void {
    for (const unit of UNITS) this.amount[unit] += times * cost[unit];
    if (UNITS.some((unit) => this.amount[unit] > this.#bound[unit])) this.#raise();
  }

  /** Lowers the bound to what is unwritten now. `writtenUpTo` is set if all that had ended by then is written. */
  async restate(writtenUpTo: number | undefined): Promise<void> {
    this.#from = writtenUpTo ?? this.#from;
    if (UNITS.some((unit) => this.amount[unit] > 0)) return this.#state();
    this.#bound = NO_COST;
    await this.#store.commit({ writes: gapWrites(this.#run, undefined) });
    if (this.#bound === NO_COST) this.#from = undefined;
  }

  /** If it fails, the next round of the writer states the bound again. */
  #raise(): void {
    this.#state().catch(() => {});
  }

  async #state(): Promise<void> {
    const { requests, tokens, usd } = this.amount;
    const to = this.#store.now();
    this.#bound = { requests: Math.max(LEAST_REQUESTS, 2 * requests), tokens: 2 * tokens, usd: 2 * usd };
    this.#from ??= to;
    const gap: Gap = { format: 1, node: this.#node(), from: this.#from, to, most: this.#bound };
    await this.#store.commit({ writes: gapWrites(this.#run, gap) });
  }
}
