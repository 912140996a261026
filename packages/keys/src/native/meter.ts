import { Attachment, hasCode, type Logger, pace } from '@conclave/core';
import type { Store, Write } from '@conclave/store';
import type { Grant } from '../grant/grant.ts';
import { ofTenant } from '../storage/names.ts';

const FLUSH_MS = 1000;
/** A flush writes a fifth of the keys that are due, within these bounds. So with many in use, each is written less often. */
const [LEAST_PER_FLUSH, MOST_PER_FLUSH, FLUSHES_PER_ROUND] = [200, 2000, 5];
/** Requests wait behind a commit, in this process and in the store. */
const KEYS_PER_COMMIT = 20;
const MAX_KEYS_WAITING = 200_000;
export const DAY_MS = 86_400_000;
export const DAYS_KEPT = 30;

interface KeyUsage {
  readonly id: string;
  readonly tenant: string;
  readonly generation: number | undefined;
  /** The requests that are not yet written to the store. */
  count: number;
  time: number;
  address: string;
}

export const dayOf = (moment: number): string => new Date(moment).toISOString().slice(0, 10);

const dayName = (tenant: string, generation: number | undefined, day: number): string =>
  ofTenant.dailyUses(tenant, generation ? `${day}.${generation}` : String(day));

/** Counts the requests that native keys get through, and writes the counts in batches, apart from the records. */
export class UsageMeter {
  readonly #store: Store;
  readonly #logger: Logger;
  readonly #timer: NodeJS.Timeout;
  /** A key keeps its entry, since a new object each second would survive into V8's old generation. */
  readonly #usages = new Attachment<KeyUsage>();
  /** The entries with unwritten counts, the longest waiting first. */
  #due: KeyUsage[] = [];
  #flushing: Promise<void> | undefined;

  constructor(store: Store, logger: Logger) {
    this.#store = store;
    this.#logger = logger;
    this.#timer = setInterval(() => void this.#flush(this.#share), FLUSH_MS).unref();
  }

  count({ key, id, orgId: tenant, keyOwner }: Grant, address: string): void {
    let usage = this.#usages.get(key);
    if (!usage?.count && this.#due.length >= MAX_KEYS_WAITING) return;
    if (!usage) {
      usage = { id, tenant, generation: keyOwner?.generation, count: 0, time: 0, address };
      this.#usages.set(key, usage);
    }
    this.#add(usage, 1);
    usage.time = this.#store.now();
    usage.address = address;
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#flushing;
    await this.#flush(Infinity);
  }

  get #share(): number {
    return Math.min(MOST_PER_FLUSH, Math.max(LEAST_PER_FLUSH, Math.ceil(this.#due.length / FLUSHES_PER_ROUND)));
  }

  #add(usage: KeyUsage, count: number): void {
    if (usage.count === 0) this.#due.push(usage);
    usage.count += count;
  }

  #flush(maxKeys: number): Promise<void> {
    this.#flushing ??= this.#write(maxKeys).finally(() => {
      this.#flushing = undefined;
    });
    return this.#flushing;
  }

  async #write(maxKeys: number): Promise<void> {
    const due = this.#due.splice(0, maxKeys);
    if (this.#store.isSharded) due.sort((a, b) => Number(a.tenant > b.tenant) - Number(a.tenant < b.tenant));
    const pause = pace();
    for (let start = 0; start < due.length; start += KEYS_PER_COMMIT) {
      if (start > 0) await pause();
      const batches = this.#bySlot(due.slice(start, start + KEYS_PER_COMMIT));
      if ((await Promise.all(batches.map((batch) => this.#commit(batch)))).includes(true)) continue;
      this.#due = due.slice(start + KEYS_PER_COMMIT).concat(this.#due);
      return;
    }
  }

  /** A commit across slots could succeed in part, and its repeat would count twice. */
  #bySlot(usages: KeyUsage[]): KeyUsage[][] {
    if (!this.#store.isSharded) return [usages];
    const batches = new Map<string, KeyUsage[]>();
    for (const usage of usages) if (!batches.get(usage.tenant)?.push(usage)) batches.set(usage.tenant, [usage]);
    return [...batches.values()];
  }

  /** Returns false if the commit fails, and queues the counts again. */
  async #commit(batch: readonly KeyUsage[]): Promise<boolean> {
    const writes = writesOf(batch);
    const counts = batch.map(({ count }) => count);
    for (const usage of batch) usage.count = 0;
    try {
      await this.#store.commit({ writes });
      return true;
    } catch (error) {
      for (const [at, usage] of batch.entries()) this.#add(usage, counts[at] as number);
      if (!hasCode(error, 'store_unavailable'))
        this.#logger.error({ err: error }, 'Cannot write the usage counters of keys');
      return false;
    }
  }
}

function writesOf(batch: readonly KeyUsage[]): Write[] {
  const writes: Write[] = [];
  const days = new Map<string, number>();
  for (const { id, tenant, generation, count, time, address } of batch) {
    writes.push({ op: 'add', key: ofTenant.uses(tenant, id), amount: count });
    writes.push({ op: 'set', key: ofTenant.lastUse(tenant, id), value: `${time} ${address}` });
    const day = dayName(tenant, generation, Math.floor(time / DAY_MS));
    days.set(day, (days.get(day) ?? 0) + count);
  }
  for (const [key, amount] of days) writes.push({ op: 'add', key, amount, ttlMs: (DAYS_KEPT + 2) * DAY_MS });
  return writes;
}

/** A tenant's requests on each of the last days, in UTC, the oldest first. */
export async function readDailyUses(
  store: Store,
  tenant: string,
  generation?: number,
): Promise<{ date: string; requests: number }[]> {
  const today = Math.floor(store.now() / DAY_MS);
  const days = Array.from({ length: DAYS_KEPT }, (_, at) => today - DAYS_KEPT + 1 + at);
  const counts = await store.read(days.map((day) => dayName(tenant, generation, day)));
  return days.map((day, at) => ({ date: dayOf(day * DAY_MS), requests: Number(counts[at]?.value ?? 0) }));
}
