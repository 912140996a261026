import { hasCode, type Logger } from '@conclave/core';
import type { Store, Write } from '@conclave/store';
import { ofTenant } from '../ledger/names.ts';

const FLUSH_MS = 1000;
/** With more keys in use, each is written less often. */
const KEYS_PER_FLUSH = 2000;
/** Requests wait behind a commit, in this process and in the store. */
const KEYS_PER_COMMIT = 40;
const MAX_KEYS_WAITING = 200_000;
export const DAY_MS = 86_400_000;
export const DAYS_KEPT = 30;

interface Tally {
  readonly tenant: string;
  count: number;
  time: number;
  address: string;
}

export const dayOf = (moment: number): string => new Date(moment).toISOString().slice(0, 10);

/** Counts the requests that native keys get through, and writes the counts in batches, apart from the records. */
export class Meter {
  readonly #store: Store;
  readonly #logger: Logger;
  readonly #timer: NodeJS.Timeout;
  /** By key id, the longest waiting first. */
  readonly #tallies = new Map<string, Tally>();
  #flushing: Promise<void> | undefined;

  constructor(store: Store, logger: Logger) {
    this.#store = store;
    this.#logger = logger;
    this.#timer = setInterval(() => void this.#flush(KEYS_PER_FLUSH), FLUSH_MS).unref();
  }

  count(id: string, tenant: string, address: string): void {
    this.#add(id, tenant, 1, this.#store.now(), address);
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#flushing;
    await this.#flush(Infinity);
  }

  #add(id: string, tenant: string, count: number, time: number, address: string): void {
    const tally = this.#tallies.get(id);
    if (!tally) {
      if (this.#tallies.size < MAX_KEYS_WAITING) this.#tallies.set(id, { tenant, count, time, address });
      return;
    }
    tally.count += count;
    if (time < tally.time) return;
    tally.time = time;
    tally.address = address;
  }

  #flush(maxKeys: number): Promise<void> {
    this.#flushing ??= this.#write(Math.min(maxKeys, this.#tallies.size)).finally(() => {
      this.#flushing = undefined;
    });
    return this.#flushing;
  }

  async #write(keys: number): Promise<void> {
    for (let left = keys; left > 0; left -= KEYS_PER_COMMIT) {
      const batch = this.#take(Math.min(left, KEYS_PER_COMMIT));
      try {
        await this.#store.commit({ writes: writesOf(batch) });
      } catch (error) {
        for (const [id, { tenant, count, time, address }] of batch) this.#add(id, tenant, count, time, address);
        if (!hasCode(error, 'store_unavailable')) this.#logger.error({ err: error }, 'Cannot write the use of keys');
        return;
      }
    }
  }

  #take(count: number): [string, Tally][] {
    const batch: [string, Tally][] = [];
    for (const entry of this.#tallies) {
      this.#tallies.delete(entry[0]);
      if (batch.push(entry) === count) break;
    }
    return batch;
  }
}

function writesOf(batch: readonly [string, Tally][]): Write[] {
  const writes: Write[] = [];
  const days = new Map<string, number>();
  for (const [id, { tenant, count, time, address }] of batch) {
    writes.push({ op: 'add', key: ofTenant.uses(tenant, id), amount: count });
    writes.push({ op: 'set', key: ofTenant.lastUse(tenant, id), value: `${time} ${address}` });
    const day = ofTenant.dailyUses(tenant, String(Math.floor(time / DAY_MS)));
    days.set(day, (days.get(day) ?? 0) + count);
  }
  for (const [key, amount] of days) writes.push({ op: 'add', key, amount, ttlMs: (DAYS_KEPT + 2) * DAY_MS });
  return writes;
}

/** A tenant's requests on each of the last days, in UTC, the oldest first. */
export async function readDailyUses(store: Store, tenant: string): Promise<{ date: string; requests: number }[]> {
  const today = Math.floor(store.now() / DAY_MS);
  const days = Array.from({ length: DAYS_KEPT }, (_, at) => today - DAYS_KEPT + 1 + at);
  const counts = await store.read(days.map((day) => ofTenant.dailyUses(tenant, String(day))));
  return days.map((day, at) => ({ date: dayOf(day * DAY_MS), requests: Number(counts[at]?.value ?? 0) }));
}
