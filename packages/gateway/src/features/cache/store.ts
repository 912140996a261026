import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { coalesce, type Logger, messageOf } from '@conclave/core';
import type { Store, Write } from '@conclave/store';
import { MAX_TTL_MS } from './config.ts';
import { type EndFetch, type Ending, Fetches } from './fetches.ts';

export interface CacheLookup {
  readonly value: string | undefined;
  /** Stores a value under the name, if there is room. A flush or an invalidation since the lookup voids the entry. */
  fill(value: string, ttlMs: number): void;
  /** Empties the entry. */
  drop(): void;
}

const PREFIX = 'conclave.cache.v1.';
/** `<bytes in use> <a random id for each commit>`. */
const SIZE_COUNTER = `${PREFIX}ledger`;
/** A member `<expiry> <bytes> <key>` for each entry that the size counter counts, the soonest to expire first. */
const INDEX = `${PREFIX}index`;
const entryKey = (name: string): string => `${PREFIX}entry.${name}`;
const lockKey = (name: string): string => entryKey(`${name}.lock`);
/** `<the lock's holder> <how its fetch ended>`, unless that stored a response. */
const endingKey = (name: string): string => entryKey(`${name}.ending`);
const generationKey = (group: string): string => `${PREFIX}generation.${group}`;
/** Resources hash into this many generation keys, which bounds what writes to ever new URLs leave in the store. */
const RESOURCE_GENERATIONS = 65_536;
const resourceKey = (group: string, resource: string): string =>
  `${PREFIX}resource.${crc32(`${group} ${resource}`) % RESOURCE_GENERATIONS}`;

/** The store's overhead for an entry's key, expiry and index member. */
const OVERHEAD_BYTES = 512;
const EXPIRY_DIGITS = 15;
const MAX_WAITING_BYTES = 8 * 1024 * 1024;
const PAGE = 256;
const ATTEMPTS = 8;
const BACK_OFF_MS = 5;
/** Ten times the longest pause between a waiter's looks at a lock. */
const ENDING_TTL_MS = 1000;

interface PendingEntry {
  readonly value: string;
  readonly ttlMs: number;
  readonly bytes: number;
}

const memberOf = (expiry: string, bytes: number, key: string): string => `${expiry} ${bytes} ${key}`;
const bytesOf = (value: string): number => Buffer.byteLength(value) + OVERHEAD_BYTES;
/** A stored value ends with its expiry, from which a later write of its key finds its member of the index. */
const partsOf = (stored: string) => ({ value: stored.slice(0, -EXPIRY_DIGITS), expiry: stored.slice(-EXPIRY_DIGITS) });

/**
 * A cache that all nodes share, within a byte budget: each commit checks the size counter, and evicts the entries that
 * would expire soonest. A flush starts a new generation, which older entries do not match.
 */
export class SharedCache {
  readonly fetches = new Fetches();
  readonly #store: Store;
  readonly #maxBytes: number;
  readonly #logger: Logger;
  #waiting = new Map<string, PendingEntry>();
  #waitingBytes = 0;
  /** The latest write of each key that is waiting or under way. A lookup waits for it. */
  readonly #writes = new Map<string, Promise<void>>();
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
    const write = this.#writes.get(key);
    if (write) await write;
    const [entry, ...current] = await this.#store.read([key, ...generations]);
    const version = `${current.map((generation) => generation?.value ?? '').join('/')} `;
    return {
      value: entry?.value.startsWith(version) ? partsOf(entry.value).value.slice(version.length) : undefined,
      fill: (value, ttlMs) => this.#offer(key, version + value, Math.min(Math.ceil(ttlMs), MAX_TTL_MS)),
      drop: () => this.#offer(key, '', 1),
    };
  }

  /** Resolves when this process has no write of the entry left to make. */
  async written(name: string): Promise<void> {
    await this.#writes.get(entryKey(name));
  }

  /** Claims the filling of an entry, among all processes. Gives what ends the claim; undefined if another holds it. */
  async lock(name: string, ttlMs: number): Promise<EndFetch | undefined> {
    const [key, value] = [lockKey(name), randomUUID()];
    const writes = [{ op: 'set', key, value, ttlMs } as const];
    if (!(await this.#store.commit({ checks: [{ key, value: undefined }], writes })).ok) return undefined;
    return (ending) => {
      const note = { op: 'set', key: endingKey(name), value: `${value} ${ending}`, ttlMs: ENDING_TTL_MS } as const;
      const release: Write[] = [{ op: 'delete', key }, ...(ending === 'stored' ? [] : [note])];
      // A lock that cannot be removed expires.
      this.#store.commit({ checks: [{ key, value }], writes: release }).catch(() => {});
    };
  }

  async holderOf(name: string): Promise<string | undefined> {
    return (await this.#store.read([lockKey(name)]))[0]?.value;
  }

  /** Undefined while `holder` has the lock. */
  async endingOf(name: string, holder: string): Promise<Ending | undefined> {
    const [lock, note] = await this.#store.read([lockKey(name), endingKey(name)]);
    if (lock?.value === holder) return undefined;
    return note?.value.startsWith(holder) ? (note.value.slice(holder.length + 1) as Ending) : 'stored';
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
    const bytes = bytesOf(value);
    const others = this.#waitingBytes - (this.#waiting.get(key)?.bytes ?? 0);
    if (others >= MAX_WAITING_BYTES || others + bytes > this.#maxBytes) return;
    this.#waiting.set(key, { value, ttlMs, bytes });
    this.#waitingBytes = others + bytes;
    const write = this.writePending().then(() => {
      if (this.#writes.get(key) === write) this.#writes.delete(key);
    });
    this.#writes.set(key, write);
  }

  /** False if another node wrote meanwhile. */
  async #write(batch: ReadonlyMap<string, PendingEntry>): Promise<boolean> {
    const [counter] = await this.#store.read([SIZE_COUNTER]);
    const added = [...batch.values()].reduce((sum, { bytes }) => sum + bytes, 0);
    const replaced = await this.#membersOf([...batch.keys()]);
    const before = Number.parseInt(counter?.value ?? '0', 10);
    const [writes, used] = await this.#makeRoom(before, this.#maxBytes - added, replaced);
    const mark = randomUUID();
    for (const [key, { value, ttlMs, bytes }] of batch) {
      const expiry = String(Math.ceil(this.#store.now()) + ttlMs).padStart(EXPIRY_DIGITS, '0');
      const member = memberOf(expiry, bytes, key);
      writes.push({ op: 'set', key, value: value + expiry, ttlMs }, { op: 'index', key: INDEX, member });
    }
    writes.push({ op: 'set', key: SIZE_COUNTER, value: `${used + added} ${mark}` });
    return (await this.#store.commit({ checks: [{ key: SIZE_COUNTER, value: counter?.value }], writes })).ok;
  }

  /** The index's members for the entries that these keys hold now, with their sizes. */
  async #membersOf(keys: readonly string[]): Promise<Map<string, number>> {
    const members = new Map<string, number>();
    for (const [at, entry] of (await this.#store.read(keys)).entries()) {
      const { value, expiry } = partsOf(entry?.value ?? '');
      const bytes = bytesOf(value);
      if (Number(expiry) > this.#store.now()) members.set(memberOf(expiry, bytes, keys[at] as string), bytes);
    }
    return members;
  }

  /** Drops the `replaced` entries and up to a page of expired ones, and evicts more until the size is `allowed`. */
  async #makeRoom(
    before: number,
    allowed: number,
    replaced: ReadonlyMap<string, number>,
  ): Promise<[writes: Write[], used: number]> {
    const writes = [...replaced.keys()].map((member): Write => ({ op: 'unindex', key: INDEX, member }));
    let used = [...replaced.values()].reduce((rest, bytes) => Math.max(0, rest - bytes), before);
    let after: string | undefined;
    do {
      const members = await this.#store.page(INDEX, { after, limit: PAGE });
      for (const member of members) {
        if (replaced.has(member)) continue;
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
