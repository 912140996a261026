// `ctx.store`, on the cluster's traffic store.
import { hash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { counterIn, MAX_TTL_MS, type StoreBackend } from '@conclave/plugin/runtime';
import type { Store } from '@conclave/store';

/** With the version of its layout. */
const PREFIX = 'conclave.plugin-store.1';
/** An entry counts for at least this much, which is about what its name and its expiry take. */
const UNIT_BYTES = 256;
/** Room comes back as entries expire, so those that live about as long share one allowance. */
const LIFETIMES_MS = [1000, 10_000, 60_000, 600_000, 3_600_000, 86_400_000, MAX_TTL_MS];
const MAX_TRIES = 200;
const MAX_PAUSE_MS = 10;

interface Increment {
  readonly amount: number;
  readonly ttlMs: number;
  resolve(sum: number): void;
  reject(error: unknown): void;
}

const unitsOf = (text: string | undefined): number =>
  text === undefined ? 0 : Math.ceil(Buffer.byteLength(text) / UNIT_BYTES);

export class ClusterStore implements StoreBackend {
  readonly #store: Store;
  readonly #prefix: string;
  readonly #maxBytes: number;
  /** By name, while one is being written: those that go into the next write. */
  readonly #increments = new Map<string, Increment[]>();

  constructor(store: Store, plugin: string, maxBytes: number) {
    this.#store = store;
    this.#prefix = `${PREFIX}.${plugin}`;
    this.#maxBytes = maxBytes;
  }

  get(key: string): Promise<string | undefined> {
    return this.#read(this.#nameOf(key));
  }

  async set(key: string, value: string, ttlMs: number, ifAbsent: boolean): Promise<boolean> {
    const name = this.#nameOf(key);
    const before = await this.#read(name);
    if (ifAbsent && before !== undefined) return false;
    await this.#takeRoom(unitsOf(value) - unitsOf(before), ttlMs);
    const checks = ifAbsent ? [{ key: name, value: undefined }] : [];
    return (await this.#store.commit({ checks, writes: [{ op: 'set', key: name, value, ttlMs }] })).ok;
  }

  increment(key: string, amount: number, ttlMs: number): Promise<number> {
    const name = this.#nameOf(key);
    return new Promise((resolve, reject) => {
      const increment = { amount, ttlMs, resolve, reject };
      if (this.#increments.get(name)?.push(increment)) return;
      this.#increments.set(name, [increment]);
      void this.#writeIncrements(name);
    });
  }

  async delete(key: string): Promise<void> {
    await this.#store.commit({ writes: [{ op: 'delete', key: this.#nameOf(key) }] });
  }

  /** A key may be a token, and may hold braces, which choose a slot of a Redis Cluster. */
  #nameOf(key: string): string {
    return `${this.#prefix}.key.${hash('sha256', key, 'base64url')}`;
  }

  async #read(name: string): Promise<string | undefined> {
    return (await this.#store.read([name]))[0]?.value;
  }

  async #takeRoom(count: number, ttlMs: number): Promise<void> {
    if (count <= 0) return;
    const periodMs = LIFETIMES_MS.find((ms) => ms >= ttlMs) as number;
    const key = `${this.#prefix}.room.${periodMs}`;
    const limit = { kind: 'rate', key, max: Math.ceil(this.#maxBytes / UNIT_BYTES), periodMs } as const;
    const [verdict] = await this.#store.admit([{ preconditions: [], limits: [limit], count }]);
    if (verdict?.outcome !== 'judged') throw new Error('The store is not available');
    if (verdict.granted < count) throw new RangeError("The plugin's store is full; see plugins.store_bytes");
  }

  /** One write for all that have come meanwhile, so that only processes compete for a key, and not requests. */
  async #writeIncrements(name: string): Promise<void> {
    const queue = this.#increments.get(name) as Increment[];
    for (let batch = queue.splice(0); batch.length > 0; batch = queue.splice(0)) {
      try {
        const total = batch.reduce((sum, { amount }) => sum + amount, 0);
        let sum = await this.#add(name, total, (batch[0] as Increment).ttlMs);
        for (const { amount, resolve } of batch) {
          sum += amount;
          resolve(sum);
        }
      } catch (error) {
        for (const { reject } of batch) reject(error);
      }
    }
    this.#increments.delete(name);
  }

  /** Gives the number from before. */
  async #add(key: string, amount: number, ttlMs: number): Promise<number> {
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const value = await this.#read(key);
      const before = counterIn(value);
      if (value === undefined) await this.#takeRoom(1, ttlMs);
      const commit = { checks: [{ key, value }], writes: [{ op: 'add', key, amount, ttlMs } as const] };
      if ((await this.#store.commit(commit)).ok) return before;
      await sleep(Math.random() * Math.min(tries, MAX_PAUSE_MS));
    }
    throw new Error('Too many processes are incrementing this key at once');
  }
}
