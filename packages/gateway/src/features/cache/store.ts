import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { coalesce, type Logger, messageOf } from '@conclave/core';
import type { Store, Write } from '@conclave/store';

export interface CacheLookup {
  readonly value: string | undefined;
  /** Stores a value under the name, if there is room. A flush or an invalidation since the lookup voids the entry. */
  fill(value: string, ttlMs: number): void;
}

const PREFIX = 'conclave.cache.v1.';
/** `<bytes in use> <a random id for each commit>`. */
const SIZE_COUNTER = `${PREFIX}ledger`;
/** A member `<expiry> <bytes> <key>` for each entry that the size counter counts, the soonest to expire first. */
const INDEX = `${PREFIX}index`;
const entryKey = (name: string): string => `${PREFIX}entry.${name}`;
const generationKey = (group: string): string => `${PREFIX}generation.${group}`;
/** Resources hash into this many generation keys, which bounds what writes to ever new URLs leave in the store. */
const RESOURCE_GENERATIONS = 65_536;
const resourceKey = (group: string, resource: string): string =>
  `${PREFIX}resource.${crc32(`${group} ${resource}`) % RESOURCE_GENERATIONS}`;

/** The store's overhead for an entry's key, expiry and index member. */
const OVERHEAD_BYTES = 512;
const EXPIRY_DIGITS = 15;
const MAX_TTL_MS = 30 * 24 * 3_600_000;
const MAX_WAITING_BYTES = 8 * 1024 * 1024;
const PAGE = 256;
const ATTEMPTS = 8;
const BACK_OFF_MS = 5;

interface PendingEntry {
  readonly value: string;
  readonly ttlMs: number;
  readonly bytes: number;
}

/**
 * A cache that all nodes share, within a byte budget: each commit checks the size counter, and evicts the entries that
 * would expire soonest. A flush starts a new generation, which older entries do not match.
 */
export class SharedCache {
  readonly #store: Store;
  readonly #maxBytes: number;
  readonly #logger: Logger;
  #waiting = new Map<string, PendingEntry>();
  #waitingBytes = 0;
  /** Invalidations in flight, by key. A lookup waits for them, so a client reads its own write. */
  readonly #invalidations = new Map<string, Promise<void>>();

  /** Writes what is waiting. Never rejects: an entry that is not written is only a miss. */
  readonly writePending = coalesce(async () => {
    const batch = this.#waiting;
    this.#waiting = new Map();
    this.#waitingBytes = 0;
    try {
      for (let attempt = 1; batch.size > 0 && attempt <= ATTEMPTS && !(await this.#write(batch)); attempt++)
        await sleep(Math.random() * BACK_OFF_MS * attempt);
    } catch (error) {
      this.#logger.debug({ cause: messageOf(error) }, 'Responses could not be cached');
    }
  });

  constructor(store: Store, maxBytes: number, logger: Logger) {
    this.#store = store;
    this.#maxBytes = maxBytes;
    this.#logger = logger;
  }

  /** `name` is unique among all groups, and holds no space. `invalidate` knows the entry by `resource`. */
  async lookup(group: string, name: string, resource?: string): Promise<CacheLookup> {
    const key = entryKey(name);
    const generations = [generationKey(group), ...(resource === undefined ? [] : [resourceKey(group, resource)])];
    const invalidation = this.#invalidations.get(generations[1] ?? '');
    if (invalidation) await invalidation;
    const [entry, ...current] = await this.#store.read([key, ...generations]);
    const version = `${current.map((generation) => generation?.value ?? '').join('/')} `;
    return {
      value: entry?.value.startsWith(version) ? entry.value.slice(version.length) : undefined,
      fill: (value, ttlMs) => this.#offer(key, version + value, Math.min(Math.ceil(ttlMs), MAX_TTL_MS)),
    };
  }

  invalidate(group: string, resource: string): Promise<void> {
    const key = resourceKey(group, resource);
    const invalidation = this.#renew(key).finally(() => {
      if (this.#invalidations.get(key) === invalidation) this.#invalidations.delete(key);
    });
    this.#invalidations.set(key, invalidation);
    return invalidation;
  }

  flush(group: string): Promise<void> {
    return this.#renew(generationKey(group));
  }

  async #renew(key: string): Promise<void> {
    // The generation outlives every earlier entry, and can then expire.
    const ttlMs = MAX_TTL_MS * 2;
    await this.#store.commit({ writes: [{ op: 'set', key, value: randomUUID(), ttlMs }] });
  }

  #offer(key: string, value: string, ttlMs: number): void {
    const bytes = Buffer.byteLength(value) + OVERHEAD_BYTES;
    const hasRoom = this.#waitingBytes < MAX_WAITING_BYTES && this.#waitingBytes + bytes <= this.#maxBytes;
    if (!hasRoom || this.#waiting.has(key)) return;
    this.#waiting.set(key, { value, ttlMs, bytes });
    this.#waitingBytes += bytes;
    void this.writePending();
  }

  /** False if another node wrote meanwhile. */
  async #write(batch: ReadonlyMap<string, PendingEntry>): Promise<boolean> {
    const [counter] = await this.#store.read([SIZE_COUNTER]);
    const added = [...batch.values()].reduce((sum, { bytes }) => sum + bytes, 0);
    const [writes, used] = await this.#makeRoom(Number.parseInt(counter?.value ?? '0', 10), this.#maxBytes - added);
    const mark = randomUUID();
    for (const [key, { value, ttlMs, bytes }] of batch) {
      const expiry = String(Math.ceil(this.#store.now()) + ttlMs).padStart(EXPIRY_DIGITS, '0');
      writes.push({ op: 'set', key, value, ttlMs }, { op: 'index', key: INDEX, member: `${expiry} ${bytes} ${key}` });
    }
    writes.push({ op: 'set', key: SIZE_COUNTER, value: `${used + added} ${mark}` });
    return (await this.#store.commit({ checks: [{ key: SIZE_COUNTER, value: counter?.value }], writes })).ok;
  }

  /** Drops up to a page of expired entries, and evicts more until the size is down to `allowed`. */
  async #makeRoom(before: number, allowed: number): Promise<[writes: Write[], used: number]> {
    const writes: Write[] = [];
    let used = before;
    let after: string | undefined;
    do {
      const members = await this.#store.page(INDEX, { after, limit: PAGE });
      for (const member of members) {
        const [expiry, bytes, key = ''] = member.split(' ');
        const hasExpired = Number(expiry) <= this.#store.now();
        if (!hasExpired && used <= allowed) return [writes, used];
        writes.push({ op: 'unindex', key: INDEX, member });
        // The store has already removed an expired entry, and its key may hold a newer entry.
        if (!hasExpired) writes.push({ op: 'delete', key });
        used = Math.max(0, used - Number(bytes));
      }
      if (members.length < PAGE) return [writes, 0];
      after = members.at(-1);
    } while (used > allowed);
    return [writes, used];
  }
}
