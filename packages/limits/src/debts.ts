import { randomUUID } from 'node:crypto';
import type { Clock } from '@conclave/core';
import type { Store } from '@conclave/store';
import { RECEIPT_LIFE_MS, type Receipt } from './receipts.ts';
import type { Judgement, LimitCheck } from './ticket.ts';

const MAX_DEBTS = 200_000;
const SETTLED_AT_ONCE = 1000;

interface Debt {
  readonly name: string;
  readonly counter: string;
  /** When the quota renews, after which nothing is owed. */
  readonly lapsesAt: number;
  /** Of the batch that may have charged this already. */
  readonly doubt: Receipt | undefined;
  amount: number;
  /** Set once it has been sent, from when on its amount must not change. */
  receipt?: string;
}

/** Quota that was used while the store did not answer. Rates are not owed: they refill by themselves. */
export class Debts {
  readonly #store: Store;
  readonly #clock: Clock;
  readonly #all = new Set<Debt>();
  readonly #growing = new Map<string, Debt>();

  constructor(store: Store, clock: Clock) {
    this.#store = store;
    this.#clock = clock;
  }

  get size(): number {
    return this.#all.size;
  }

  get full(): boolean {
    return this.#all.size >= MAX_DEBTS;
  }

  add({ limits }: LimitCheck, { granted, balances }: Judgement, doubt: Receipt | undefined): void {
    const now = this.#clock.monotonic();
    limits.forEach(({ kind, key }, at) => {
      if (kind !== 'quota' || granted === 0) return;
      const name = doubt ? `${key} ${doubt.key} ${doubt.number}` : key;
      let debt = this.#growing.get(name);
      if (debt && debt.lapsesAt <= now) this.#all.delete(debt);
      if (!debt || debt.lapsesAt <= now) {
        const resetMs = balances[at]?.resetMs ?? -1;
        debt = { name, counter: key, lapsesAt: resetMs < 0 ? Infinity : now + resetMs, doubt, amount: 0 };
        this.#growing.set(name, debt);
        this.#all.add(debt);
      }
      debt.amount += granted;
    });
  }

  /** Pays the oldest debts. One that fails goes to the back and is sent again under the same receipt. */
  async settleSome(): Promise<void> {
    const due: Debt[] = [];
    for (const debt of this.#all) if (due.push(debt) === SETTLED_AT_ONCE) break;
    for (const debt of due) this.#all.delete(debt);
    await Promise.all(due.map((debt) => this.#settle(debt).catch(() => this.#all.add(debt))));
  }

  async #settle(debt: Debt): Promise<void> {
    if (this.#growing.get(debt.name) === debt) this.#growing.delete(debt.name);
    debt.receipt ??= this.#store.beside(debt.counter, `conclave.receipt.${randomUUID()}`);
    const { counter, amount, doubt, receipt } = debt;
    if (doubt && Number((await this.#store.read([doubt.key]))[0]?.value) >= doubt.number) return;
    const leftMs = Math.ceil(debt.lapsesAt - this.#clock.monotonic());
    if (leftMs <= 0) return;
    await this.#store.commit({
      checks: [{ key: receipt, value: undefined }],
      writes: [
        { op: 'set', key: receipt, value: '1', ttlMs: RECEIPT_LIFE_MS },
        { op: 'add', key: counter, amount, ttlMs: leftMs === Infinity ? undefined : leftMs },
      ],
    });
  }
}
