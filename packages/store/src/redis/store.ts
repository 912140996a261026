import { performance } from 'node:perf_hooks';
import { ConclaveError } from '@conclave/core';
import { requireFittingNames } from '../names.ts';
import type {
  Check,
  Claim,
  Commit,
  CommitResult,
  Entry,
  LogEntry,
  LogRange,
  PageRange,
  Store,
  StoreReport,
  Verdict,
  Write,
} from '../port.ts';
import { admitInSlot } from './admit.ts';
import { admitAcrossSlots } from './admit-across-slots.ts';
import { type Client, commandClient } from './clients.ts';
import { commitInSlot } from './commit.ts';
import { inspectRedis } from './inspect.ts';
import { Link } from './link.ts';
import { DEFAULT_TIMEOUT_MS, describeRedis, type RedisOptions } from './options.ts';
import { pageOfIndex, pageOfLog } from './ranges.ts';
import { readKeys } from './read.ts';
import { ReplicaWatch } from './replicas.ts';
import { primariesOf, primaryFor } from './servers.ts';
import { clusterSlot, groupBySlot, inSlotOf, perSlot } from './slots.ts';
import { Subscriptions } from './subscriptions.ts';

const SCAN_STEP = 1000;
/** A durable commit may hold thousands of definitions, and waits for a replica besides. */
const DURABLE_PATIENCE = 3;

/** Returns at once and connects in the background, again and again if need be. */
export function openRedisStore(options: RedisOptions): Store {
  return new RedisStore(options);
}

class RedisStore implements Store {
  readonly address: string;
  readonly #options: RedisOptions;
  readonly #timeoutMs: number;
  readonly #prefix: string;
  /** Keys lie in many slots. */
  readonly #sharded: boolean;
  readonly #main: Link;
  readonly #durable: Link;
  readonly #replicas: ReplicaWatch;
  #subscriptions: Subscriptions | undefined;
  #clockOffset = Date.now() - performance.now();

  constructor(options: RedisOptions) {
    this.address = describeRedis(options);
    this.#options = options;
    this.#timeoutMs = options.timeoutMs ?? DEFAULT_TIMEOUT_MS;
    this.#prefix = options.cluster && options.tag ? `{${options.tag}}` : '';
    this.#sharded = options.cluster === true && !options.tag;
    const makeClient = (attempt: number): Client => commandClient(options, attempt);
    this.#main = new Link({ address: this.address, timeoutMs: this.#timeoutMs, makeClient });
    this.#durable = new Link({ address: this.address, timeoutMs: this.#timeoutMs, makeClient });
    this.#replicas = new ReplicaWatch(options.masterName !== undefined);
  }

  now(): number {
    return Math.floor(performance.now() + this.#clockOffset);
  }

  read(keys: readonly string[]): Promise<(Entry | undefined)[]> {
    const inSlot = (names: readonly string[]): Promise<(Entry | undefined)[]> =>
      this.#timed((client) => readKeys(client, this.#prefix ? names.map((name) => this.#prefix + name) : names));
    return this.#sharded ? perSlot(keys, clusterSlot, inSlot) : inSlot(keys);
  }

  page(index: string, range: PageRange): Promise<string[]> {
    return this.#main.run((client) => pageOfIndex(client, this.#prefix + index, range));
  }

  async *scan(prefix: string): AsyncIterable<string[]> {
    const pattern = `${(this.#prefix + prefix).replace(/[\\*?[\]]/g, '\\$&')}*`;
    for (const server of await this.#main.run(async (client) => primariesOf(client))) {
      let cursor = '0';
      do {
        const [next, keys] = await this.#main.run(() =>
          server.scan(cursor, 'MATCH', pattern, 'COUNT', SCAN_STEP, 'TYPE', 'string'),
        );
        yield keys.map((key) => key.slice(this.#prefix.length));
        cursor = next;
      } while (cursor !== '0');
    }
  }

  readLog(log: string, range: LogRange): Promise<LogEntry[]> {
    return this.#main.run((client) => pageOfLog(client, this.#prefix + log, range));
  }

  async commit({ checks = [], writes, durable }: Commit): Promise<CommitResult> {
    requireFittingNames(writes);
    const anchor = (checks[0] ?? writes[0])?.key ?? '';
    const work = async (client: Client): Promise<CommitResult> => {
      const failed = await this.#commitBySlot(client, anchor, checks, writes);
      if (failed) return { ok: false, failed };
      const server = durable ? primaryFor(client, this.#prefix + anchor) : undefined;
      return { ok: true, unreplicated: server !== undefined && (await this.#replicas.isUnreplicated(server)) };
    };
    return durable ? this.#durable.run(work, this.#timeoutMs * DURABLE_PATIENCE) : this.#main.run(work);
  }

  async admit(claims: readonly Claim[]): Promise<Verdict[]> {
    if (claims.length === 0) return [];
    if (!this.#options.cluster) return this.#admitInSlot(claims);
    const verdicts = await admitAcrossSlots(claims, (some) => this.#admitInSlot(some));
    if (verdicts.some(({ outcome }) => outcome !== 'unavailable')) return verdicts;
    throw new ConclaveError('store_unavailable', `${this.address}: a shard did not answer`);
  }

  async publish(channel: string, message: string): Promise<void> {
    await this.#main.run((client) => client.publish(channel, message));
  }

  subscribe(channel: string, listener: (message?: string) => void): void {
    this.#subscriptions ??= new Subscriptions(this.#options, this.address, this.#timeoutMs);
    this.#subscriptions.add(channel, listener);
  }

  beside(anchor: string, key: string): string {
    return this.#sharded ? inSlotOf(anchor, key) : key;
  }

  async connected(): Promise<void> {
    await Promise.all([this.#main.connected(), this.#durable.connected()]);
  }

  inspect(): Promise<StoreReport> {
    return this.#main.run(inspectRedis);
  }

  async close(): Promise<void> {
    this.#main.close();
    this.#durable.close();
    this.#subscriptions?.close();
  }

  async #commitBySlot(
    client: Client,
    anchor: string,
    checks: readonly Check[],
    writes: readonly Write[],
  ): Promise<Check | undefined> {
    if (!this.#sharded) return commitInSlot(client, this.#prefix, checks, writes);
    const groups = groupBySlot(writes, ({ key }) => clusterSlot(key));
    const writesIn = (slot: number): Write[] => groups.get(slot)?.map(([, write]) => write) ?? [];
    const failed = await commitInSlot(client, '', checks, writesIn(clusterSlot(anchor)));
    if (failed) return failed;
    groups.delete(clusterSlot(anchor));
    await Promise.all([...groups.keys()].map((slot) => commitInSlot(client, '', [], writesIn(slot))));
    return undefined;
  }

  async #admitInSlot(claims: readonly Claim[]): Promise<Verdict[]> {
    const attempt = (): Promise<Verdict[] | undefined> =>
      this.#timed((client) => admitInSlot(client, claims, this.now() + this.#timeoutMs));
    // To hear "too late" while still waiting means that our idea of Redis's clock was off, and that nothing was charged.
    const verdicts = (await attempt()) ?? (await attempt());
    if (verdicts) return verdicts;
    throw new ConclaveError('store_unavailable', `${this.address}: no answer in time`);
  }

  /** Runs a script that also tells the time. */
  async #timed<Result>(work: (client: Client) => Promise<[now: number, Result]>): Promise<Result> {
    const sentAt = performance.now();
    const [now, result] = await this.#main.run(work);
    this.#clockOffset = now - sentAt;
    return result;
  }
}
