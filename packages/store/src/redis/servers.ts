import { type Client, serverClient } from './clients.ts';
import { Connection } from './connection.ts';
import { infoOf } from './info.ts';
import { DEFAULT_TIMEOUT_MS, type RedisOptions } from './options.ts';
import { ReplicaWatch } from './replicas.ts';

/** A durable commit may hold thousands of definitions, and waits for a replica besides. */
const DURABLE_TIMEOUT_FACTOR = 3;

export type Work<Result> = (client: Client, server: Server) => Promise<Result>;

/**
 * A sentinel may still name a primary that has since become a replica, which would serve old or no keys.
 * https://redis.io/docs/latest/develop/reference/sentinel-clients/
 */
async function requirePrimary(client: Client): Promise<void> {
  if ((await infoOf(client, 'replication')).get('role') === 'slave')
    throw new Error('the sentinel has named a replica');
}

/** The connections to one primary. */
export class Server {
  readonly replicas: ReplicaWatch;
  readonly #main: Connection;
  /** A connection of its own, since WAIT blocks a connection. */
  readonly #durable: Connection;
  readonly #timeoutMs: number;

  constructor(options: RedisOptions, address: string) {
    this.#timeoutMs = options.timeoutMs ?? DEFAULT_TIMEOUT_MS;
    const makeClient = (attempt: number): Client => serverClient(options, attempt);
    const settings = {
      address,
      timeoutMs: this.#timeoutMs,
      makeClient,
      ...(options.masterName && { prepare: requirePrimary }),
    };
    this.#main = new Connection(settings);
    this.#durable = new Connection(settings);
    this.replicas = new ReplicaWatch(options.masterName !== undefined);
  }

  get isUp(): boolean {
    return this.#main.isUp;
  }

  run<Result>(work: Work<Result>, isDurable?: boolean): Promise<Result> {
    const withClient = (client: Client): Promise<Result> => work(client, this);
    return isDurable
      ? this.#durable.run(withClient, this.#timeoutMs * DURABLE_TIMEOUT_FACTOR)
      : this.#main.run(withClient);
  }

  async connected(): Promise<void> {
    await Promise.all([this.#main.connected(), this.#durable.connected()]);
  }

  closeWhenIdle(): void {
    this.#main.closeWhenIdle();
    this.#durable.closeWhenIdle();
  }

  close(): void {
    this.#main.close();
    this.#durable.close();
  }
}

/** The primaries of a Redis: one, or the shards of a cluster. */
export interface Servers {
  all(): Server[];
  /** Runs `work` on the primary that holds `key`. */
  run<Result>(key: string, work: Work<Result>, isDurable?: boolean): Promise<Result>;
  connected(): Promise<void>;
  close(): void;
}

export function singleServer(options: RedisOptions, address: string): Servers {
  const server = new Server(options, address);
  return {
    all: () => [server],
    run: (_key, work, isDurable) => server.run(work, isDurable),
    connected: () => server.connected(),
    close: () => server.close(),
  };
}
