import { ConclaveError, messageOf } from '@conclave/core';
import { requireFittingNames } from '../names.ts';
import { PartialCommitError } from '../partial-commit.ts';
import type {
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
import { admitAcrossSlots } from './admit-across-slots.ts';
import { ShardAdmitter } from './admit-by-shard.ts';
import { SlotAdmitter } from './admit-by-slot.ts';
import { RedisClock } from './clock.ts';
import { commitInSlot } from './commit.ts';
import { inspectRedis } from './inspect.ts';
import { LogChecks } from './log-checks.ts';
import { MovedCounters } from './moved-counters.ts';
import { DEFAULT_TIMEOUT_MS, describeRedis, type RedisOptions } from './options.ts';
import { pageOfIndex, pageOfLog } from './ranges.ts';
import { hasKeys, readKeys } from './read.ts';
import { type Servers, singleServer, type Work } from './servers.ts';
import { Shards } from './shards.ts';
import { clusterSlot, groupBySlot, inSlotOf, perSlot } from './slots.ts';
import { Subscriptions } from './subscriptions.ts';

const SCAN_STEP = 1000;

/** Returns at once and connects in the background, again and again if need be. */
export function openRedisStore(options: RedisOptions): Store {
  return new RedisStore(options);
}

class RedisStore implements Store {
  readonly address: string;
  readonly isSharded: boolean;
  readonly #options: RedisOptions;
  readonly #timeoutMs: number;
  readonly #prefix: string;
  readonly #servers: Servers;
  readonly #clock: RedisClock;
  readonly #admitter: LogChecks;
  #subscriptions: Subscriptions | undefined;

  constructor(options: RedisOptions) {
    this.address = describeRedis(options);
    this.#options = options;
    this.#timeoutMs = options.timeoutMs ?? DEFAULT_TIMEOUT_MS;
    this.#prefix = options.cluster && options.tag ? `{${options.tag}}` : '';
    this.isSharded = options.cluster === true && !options.tag;
    const shards = options.cluster ? new Shards(options, this.address) : undefined;
    this.#servers = shards ?? singleServer(options, this.address);
    this.#clock = new RedisClock(this.address, this.#timeoutMs);
    const bySlot = new SlotAdmitter(this.#servers, this.#clock, (anchor, key) => this.beside(anchor, key));
    const byShard = shards && new ShardAdmitter(shards, this.#clock, bySlot, options.crossSlotScripts ?? true);
    const onCluster = byShard && new MovedCounters(shards, this.#clock, (claims) => admitAcrossSlots(claims, byShard));
    this.#admitter = new LogChecks(this, (claims) => (onCluster ?? bySlot).admit(claims));
  }

  get deliversMessages(): boolean {
    return !this.#subscriptions?.isDenied;
  }

  now(): number {
    return this.#clock.now();
  }

  read(keys: readonly string[]): Promise<(Entry | undefined)[]> {
    const inSlot = (names: readonly string[]): Promise<(Entry | undefined)[]> =>
      this.#clock.timed(
        this.#servers.run(this.#prefix + (names[0] ?? ''), (client) =>
          readKeys(client, this.#prefix ? names.map((name) => this.#prefix + name) : names),
        ),
      );
    return this.isSharded ? perSlot(keys, clusterSlot, inSlot) : inSlot(keys);
  }

  has(keys: readonly string[]): Promise<boolean[]> {
    const inSlot = (names: readonly string[]): Promise<boolean[]> =>
      this.#servers.run(this.#prefix + (names[0] ?? ''), (client) =>
        hasKeys(
          client,
          names.map((name) => this.#prefix + name),
        ),
      );
    return this.isSharded ? perSlot(keys, clusterSlot, inSlot) : inSlot(keys);
  }

  page(index: string, range: PageRange): Promise<string[]> {
    return this.#servers.run(this.#prefix + index, (client) => pageOfIndex(client, this.#prefix + index, range));
  }

  async *scan(prefix: string): AsyncIterable<string[]> {
    const pattern = `${(this.#prefix + prefix).replace(/[\\*?[\]]/g, '\\$&')}*`;
    for (const server of this.#servers.all()) {
      let cursor = '0';
      do {
        const [next, keys] = await server.run((client) =>
          client.scan(cursor, 'MATCH', pattern, 'COUNT', SCAN_STEP, 'TYPE', 'string'),
        );
        yield keys.map((key) => key.slice(this.#prefix.length));
        cursor = next;
      } while (cursor !== '0');
    }
  }

  readLog(log: string, range: LogRange): Promise<LogEntry[]> {
    return this.#servers.run(this.#prefix + log, (client) => pageOfLog(client, this.#prefix + log, range));
  }

  async commit({ checks = [], writes, durable }: Commit): Promise<CommitResult> {
    requireFittingNames(writes);
    const anchor = (checks[0] ?? writes[0])?.key ?? '';
    const isUrgent = writes.some((write) => write.op === 'append' && write.urgent);
    const [first, ...others] = this.isSharded ? writesBySlot(anchor, writes) : [writes];
    const commitFirst: Work<CommitResult> = async (client, { replicas }) => {
      const failed = await commitInSlot(client, this.#prefix, checks, first, isUrgent);
      return failed
        ? { ok: false, failed }
        : { ok: true, unreplicated: !!durable && (await replicas.isUnreplicated(client)) };
    };
    const result = await this.#servers.run(this.#prefix + anchor, commitFirst, durable);
    const commitOther = (some: Write[]): Promise<unknown> =>
      this.#servers.run((some[0] as Write).key, (client) => commitInSlot(client, '', [], some, isUrgent), durable);
    if (!result.ok || others.length === 0) return result;
    const steps = await Promise.allSettled(others.map(commitOther));
    const cause: unknown = steps.find((step) => step.status === 'rejected')?.reason;
    if (cause === undefined) return result;
    if (first.length === 0) throw cause;
    const unconfirmed = others.filter((_, at) => steps[at]?.status === 'rejected').flat();
    const error = new PartialCommitError(
      writes,
      unconfirmed,
      (cause instanceof ConclaveError && cause.detail) || messageOf(cause),
    );
    for (const entry of error.unconfirmedAudit)
      this.#options.logger?.error({ entry }, 'A change was made, and its entry may be missing from the audit log');
    throw error;
  }

  async admit(claims: readonly Claim[]): Promise<Verdict[]> {
    if (claims.length === 0) return [];
    const verdicts = await this.#admitter.admit(claims);
    const isAnyUp =
      verdicts.some(({ outcome }) => outcome !== 'unavailable') || this.#servers.all().some(({ isUp }) => isUp);
    if (isAnyUp) return verdicts;
    throw new ConclaveError('store_unavailable', `${this.address}: no shard responds`);
  }

  /** Any shard passes a message on to all, so the next shard is tried if one fails. */
  async publish(channel: string, message: string): Promise<void> {
    const servers = this.#servers.all();
    for (const [at, server] of servers.entries()) {
      try {
        return void (await server.run((client) => client.publish(channel, message)));
      } catch (error) {
        if (at === servers.length - 1) throw error;
      }
    }
  }

  subscribe(channel: string, listener: (message?: string) => void): void {
    this.#subscriptions ??= new Subscriptions(this.#options, this.address, this.#timeoutMs);
    this.#subscriptions.add(channel, listener);
  }

  beside(anchor: string, key: string): string {
    return this.isSharded ? inSlotOf(anchor, key) : key;
  }

  connected(): Promise<void> {
    return this.#servers.connected();
  }

  inspect(): Promise<StoreReport> {
    return inspectRedis(this.#servers.all());
  }

  async close(): Promise<void> {
    this.#servers.close();
    this.#subscriptions?.close();
  }
}

/** The writes in the slot of `anchor`, of which there may be none, and then those of each other slot. */
function writesBySlot(anchor: string, writes: readonly Write[]): [readonly Write[], ...Write[][]] {
  const groups = groupBySlot(writes, ({ key }) => clusterSlot(key));
  const writesIn = (slot: number): Write[] => groups.get(slot)?.map(([, write]) => write) ?? [];
  const home = clusterSlot(anchor);
  return [writesIn(home), ...[...groups.keys()].filter((slot) => slot !== home).map(writesIn)];
}
