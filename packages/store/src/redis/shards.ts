// Routing on Redis Cluster: https://redis.io/docs/latest/operate/oss_and_stack/reference/cluster-spec/
import { setTimeout as sleep } from 'node:timers/promises';
import { ConclaveError, messageOf } from '@conclave/core';
import type { Client } from './clients.ts';
import { DEFAULT_TIMEOUT_MS, type Endpoint, type RedisOptions } from './options.ts';
import { Server, type Servers, type Work } from './servers.ts';
import { SlotMoves } from './slot-moves.ts';
import { clusterSlot, SLOTS } from './slots.ts';

/** While a shard is down, the slot map is refreshed this often. */
const REFRESH_MS = 250;
const MAX_REDIRECTS = 16;
const MIGRATION_PAUSE_MS = 50;
/** Each of these proves that the command did not run. */
const REDIRECT = /: (?:(MOVED|ASK) \d+ (\S*):(\d+)|TRYAGAIN)\b/;

type SlotRange = [first: number, last: number, primary: [host: string | null, port: number]];

interface Shard extends Endpoint {
  readonly server: Server;
  /** Set until the shard's first attempt to connect has ended. */
  connecting: Promise<void> | undefined;
}

/** A slot that is being imported serves only a command that comes straight after ASKING. */
function asking(client: Client): Client {
  const sendCommand: Client['sendCommand'] = (command) => {
    client.asking().catch(() => {});
    return client.sendCommand(command);
  };
  return Object.create(client, { sendCommand: { value: sendCommand } });
}

/** The first success, or the first attempt's error if all fail. */
function firstOf<Result>(attempts: Promise<Result>[]): Promise<Result> {
  return Promise.any(attempts).catch(({ errors }: AggregateError) => Promise.reject(errors[0]));
}

/** Each shard has its own connections and deadlines, so a frozen shard affects only its own slots. */
export class Shards implements Servers {
  readonly #options: RedisOptions;
  readonly #address: string;
  readonly #shards = new Map<string, Shard>();
  readonly #moves: SlotMoves;
  readonly #firstRefresh: Promise<void>;
  readonly #timer: NodeJS.Timeout;
  #owners: (Shard | undefined)[] = [];
  #isStale = true;
  #refreshing: Promise<void> | undefined;
  #error: unknown;
  #isClosed = false;

  constructor(options: RedisOptions, address: string) {
    this.#options = options;
    this.#address = address;
    this.#moves = new SlotMoves(options.timeoutMs ?? DEFAULT_TIMEOUT_MS);
    this.#firstRefresh = this.#refresh();
    this.#timer = setInterval(() => {
      if (this.#isStale || this.all().some(({ isUp }) => !isUp)) void this.#refresh();
    }, REFRESH_MS);
  }

  all(): Server[] {
    return [...this.#shards.values()].map(({ server }) => server);
  }

  /** The primary of a slot, as last known. */
  serverOf(slot: number): Server | undefined {
    return this.#owners[slot]?.server;
  }

  async run<Result>(key: string, work: Work<Result>, isDurable?: boolean): Promise<Result> {
    const slot = clusterSlot(key);
    let [shard, attempt] = [this.#ownerOf(slot), work];
    for (let redirects = 0; ; redirects++) {
      try {
        if (shard.connecting) await shard.connecting;
        return await shard.server.run(attempt, isDurable);
      } catch (error) {
        const [isRedirect, kind, host, port] = REDIRECT.exec(messageOf(error)) ?? [];
        if (!isRedirect || redirects === MAX_REDIRECTS || this.#isClosed) throw error;
        if (!kind) {
          if (!this.#moves.isWorthWaiting(slot))
            throw new ConclaveError(
              'store_unavailable',
              `${this.#address}: slot ${slot} is being moved to another shard`,
            );
          await sleep(MIGRATION_PAUSE_MS);
          redirects = 0;
        }
        shard = kind ? this.#shardAt({ host: host || shard.host, port: Number(port) }) : this.#ownerOf(slot);
        attempt = kind === 'ASK' ? (client, server) => work(asking(client), server) : work;
        if (kind !== 'MOVED') continue;
        this.#owners[slot] = shard;
        this.#isStale = true;
      }
    }
  }

  /** With a tag, waits for that tag's shard. Otherwise any shard will do, as the others fail only their own keys. */
  async connected(): Promise<void> {
    await this.#firstRefresh;
    if (this.#owners.length === 0) throw this.#error;
    const { tag } = this.#options;
    const needed = tag ? [this.#ownerOf(clusterSlot(`{${tag}}`)).server] : this.all();
    await firstOf(needed.map((server) => server.connected()));
  }

  close(): void {
    this.#isClosed = true;
    clearInterval(this.#timer);
    for (const server of this.all()) server.close();
  }

  #ownerOf(slot: number): Shard {
    const owner = this.#owners[slot];
    if (owner) return owner;
    this.#isStale = true;
    throw new ConclaveError('store_unavailable', `${this.#address}: no shard is known for slot ${slot}`);
  }

  #shardAt({ host, port }: Endpoint): Shard {
    const name = `${host}:${port}`;
    const known = this.#shards.get(name);
    if (known) return known;
    const server = new Server({ ...this.#options, endpoints: [{ host, port }] }, `${this.#address}, shard ${name}`);
    const shard: Shard = { host, port, server, connecting: undefined };
    const settle = (): void => {
      shard.connecting = undefined;
    };
    shard.connecting = server.connected().then(settle, settle);
    this.#shards.set(name, shard);
    return shard;
  }

  #refresh(): Promise<void> {
    this.#refreshing ??= this.#askForSlots()
      .catch((error: unknown) => {
        this.#error = error;
      })
      .finally(() => {
        this.#refreshing = undefined;
      });
    return this.#refreshing;
  }

  async #askForSlots(): Promise<void> {
    // All the shards that we knew may have been replaced.
    if (!this.all().some(({ isUp }) => isUp)) for (const seed of this.#options.endpoints) this.#shardAt(seed);
    const ask = async ({ host, server }: Shard): Promise<[string, SlotRange[]]> => {
      await server.connected();
      const ranges = (await server.run((client) => client.cluster('SLOTS'))) as unknown as SlotRange[];
      if (ranges.length > 0) return [host, ranges];
      throw new ConclaveError('store_unavailable', `${this.#address}: no slots are assigned`);
    };
    const [askedHost, ranges] = await firstOf([...this.#shards.values()].map(ask));
    if (this.#isClosed) return;
    this.#isStale = false;
    this.#owners = new Array(SLOTS);
    const primaries = new Set<Shard>();
    for (const [first, last, [host, port]] of ranges) {
      const shard = this.#shardAt({ host: host || askedHost, port });
      this.#owners.fill(shard, first, last + 1);
      primaries.add(shard);
    }
    for (const [name, shard] of this.#shards) {
      if (primaries.has(shard)) continue;
      this.#shards.delete(name);
      shard.server.closeWhenIdle();
    }
  }
}
