import { randomUUID } from 'node:crypto';
import type { Clock } from '@conclave/core';
import type { Store } from '@conclave/store';
import { type BatchMarker, MARKER_TTL_MS } from './batch-markers.ts';
import type { Decision, LimitCheck } from './limit-check.ts';

const MAX_PENDING = 200_000;
const FLUSHED_AT_ONCE = 1000;

interface Usage {
  readonly name: string;
  readonly counter: string;
  /** When the quota renews, after which the usage no longer counts. */
  readonly expiresAt: number;
  /** The batch that may already have charged this usage. */
  readonly uncertainBatch: BatchMarker | undefined;
  amount: number;
  /** The idempotency key of the flush. Once it is set, `amount` must not change. */
  marker?: string;
}

/** Quota used during a store outage, to be charged later. Rates, fixed or not, are not charged afterwards. */
export class PendingUsage {
  readonly #store: Store;
  readonly #clock: Clock;
  readonly #all = new Set<Usage>();
  readonly #growing = new Map<string, Usage>();

  constructor(store: Store, clock: Clock) {
    this.#store = store;
    this.#clock = clock;
  }

  get size(): number {
    return this.#all.size;
  }

  get full(): boolean {
    return this.#all.size >= MAX_PENDING;
  }

  add(
    { limits, weight = 1 }: LimitCheck,
    { granted, balances }: Decision,
    uncertainBatch: BatchMarker | undefined,
  ): void {
    const now = this.#clock.monotonic();
    limits.forEach(({ kind, key }, at) => {
      if (kind !== 'quota' || granted === 0) return;
      const name = uncertainBatch ? `${key} ${uncertainBatch.key} ${uncertainBatch.number}` : key;
      let usage = this.#growing.get(name);
      if (usage && usage.expiresAt <= now) this.#all.delete(usage);
      if (!usage || usage.expiresAt <= now) {
        const resetMs = balances[at]?.resetMs ?? -1;
        usage = { name, counter: key, expiresAt: resetMs < 0 ? Infinity : now + resetMs, uncertainBatch, amount: 0 };
        this.#growing.set(name, usage);
        this.#all.add(usage);
      }
      usage.amount += granted * weight;
    });
  }

  /** Flushes the oldest entries. An entry that fails goes to the back, and is retried with the same marker. */
  async flushSome(): Promise<void> {
    const due: Usage[] = [];
    for (const usage of this.#all) if (due.push(usage) === FLUSHED_AT_ONCE) break;
    for (const usage of due) this.#all.delete(usage);
    await Promise.all(due.map((usage) => this.#flush(usage).catch(() => this.#all.add(usage))));
  }

  async #flush(usage: Usage): Promise<void> {
    if (this.#growing.get(usage.name) === usage) this.#growing.delete(usage.name);
    usage.marker ??= this.#store.beside(usage.counter, `conclave.receipt.${randomUUID()}`);
    const { counter, amount, uncertainBatch, marker } = usage;
    if (uncertainBatch && Number((await this.#store.read([uncertainBatch.key]))[0]?.value) >= uncertainBatch.number)
      return;
    const leftMs = Math.ceil(usage.expiresAt - this.#clock.monotonic());
    if (leftMs <= 0) return;
    await this.#store.commit({
      checks: [{ key: marker, value: undefined }],
      writes: [
        { op: 'set', key: marker, value: '1', ttlMs: MARKER_TTL_MS },
        { op: 'add', key: counter, amount, ttlMs: leftMs === Infinity ? undefined : leftMs },
      ],
    });
  }
}
