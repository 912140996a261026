import type { Store, Write } from '@conclave/store';
import {
  BY_ID,
  batchKey,
  byTime,
  bytesKey,
  type IndexedBatch,
  idEntry,
  type OutcomeClass,
  parseTimeEntry,
  removalsKey,
  timeEntry,
} from './layout.ts';

export interface WindowBounds {
  readonly maxBytes: number;
  readonly successMs: number;
  readonly failureMs: number;
}

/** Redis's own cost of a key with an expiry, and of an entry in each index. */
export const BATCH_OVERHEAD_BYTES = 600;
/** Of `maxBytes`. The rest is for the allocator, which rounds a value's size up. */
const SHARES: Readonly<Record<OutcomeClass, number>> = { served: 0.4, rejected: 0.2, failed: 0.2 };
/** Room is made for a while ahead, so that not every batch needs a removal. */
const REFILL = 0.95;
const REMOVALS_PER_COMMIT = 100;
const SWEEP_MS = 60_000;

/** Adds batches to the store, and removes the oldest. Every process does so for itself, with or without a master. */
export class RecentWindow {
  readonly #store: Store;
  readonly #bounds: WindowBounds;
  readonly #sweptAt = new Map<OutcomeClass, number>();

  constructor(store: Store, bounds: WindowBounds) {
    this.#store = store;
    this.#bounds = bounds;
  }

  /** Safe to repeat after a failure. */
  async add(batch: IndexedBatch, text: string): Promise<void> {
    const { outcome, bytes } = batch;
    const key = batchKey(batch);
    // First, so that a Redis which is short of memory gets some back.
    await this.#makeRoom(outcome, bytes);
    await this.#store.commit({
      checks: [{ key, value: undefined }],
      writes: [
        { op: 'set', key, value: text, ttlMs: this.#lifetimeOf(outcome) },
        { op: 'index', key: byTime(outcome), member: timeEntry(batch) },
        { op: 'index', key: BY_ID, member: idEntry(batch) },
        { op: 'add', key: bytesKey(outcome), amount: bytes },
      ],
    });
  }

  #lifetimeOf(outcome: OutcomeClass): number {
    return outcome === 'served' ? this.#bounds.successMs : this.#bounds.failureMs;
  }

  async #makeRoom(outcome: OutcomeClass, needed: number): Promise<void> {
    const store = this.#store;
    const budget = this.#bounds.maxBytes * SHARES[outcome];
    let isSweeping = store.now() - (this.#sweptAt.get(outcome) ?? 0) > SWEEP_MS;
    for (;;) {
      const [counter, removals] = await store.read([bytesKey(outcome), removalsKey(outcome)]);
      const used = Number(counter?.value ?? 0);
      const isFull = used > 0 && used + needed > budget;
      if (!isFull && !isSweeping) return;
      const entries = await store.page(byTime(outcome), { limit: REMOVALS_PER_COMMIT });
      const expiry = store.now() - this.#lifetimeOf(outcome);
      const excess = isFull ? used + needed - budget * REFILL : 0;
      const writes: Write[] = [];
      // A counter whose index is lost has nothing left to count.
      let freed = entries.length === 0 ? used : 0;
      for (const batch of entries.map((entry) => parseTimeEntry(outcome, entry))) {
        if (freed >= excess && batch.lastTime > expiry) break;
        freed += batch.bytes;
        writes.push(...removalOf(batch));
      }
      this.#sweptAt.set(outcome, store.now());
      isSweeping = writes.length > 0 && parseTimeEntry(outcome, entries.at(-1) as string).lastTime <= expiry;
      if (freed === 0) return;
      await store.commit({
        checks: [{ key: removalsKey(outcome), value: removals?.value }],
        writes: [
          ...writes,
          { op: 'add', key: bytesKey(outcome), amount: -Math.min(freed, used) },
          { op: 'add', key: removalsKey(outcome), amount: 1 },
        ],
      });
    }
  }
}

function removalOf(batch: IndexedBatch): Write[] {
  return [
    { op: 'delete', key: batchKey(batch) },
    { op: 'unindex', key: byTime(batch.outcome), member: timeEntry(batch) },
    { op: 'unindex', key: BY_ID, member: idEntry(batch) },
  ];
}
