import { type Client, serverClient } from './clients.ts';
import { Connection } from './connection.ts';
import type { RedisOptions } from './options.ts';
import { isDenial, mayPublish } from './permissions.ts';

type Listener = (message?: string) => void;

/** How often to retry when the Redis user is denied channels. */
const RETRY_MS = 2000;

/** The pub/sub connection. On Redis Cluster any node will do, since messages reach all nodes. */
export class Subscriptions {
  /** Redis denies channels to this user. The flag keeps its value through an outage. */
  isDenied = false;
  readonly #listeners = new Map<string, Listener[]>();
  readonly #connection: Connection;
  #client: Client | undefined;
  #retry: NodeJS.Timeout | undefined;

  constructor(options: RedisOptions, address: string, timeoutMs: number) {
    this.#connection = new Connection({
      address,
      timeoutMs,
      makeClient: (attempt) => serverClient(options, attempt),
      prepare: async (client) => {
        this.#client = undefined;
        clearTimeout(this.#retry);
        client.on('message', (channel: string, text: string) => this.#deliver(channel, text));
        // All nodes share this Redis user, so if it cannot publish, no node can notify another.
        const canPublish = await mayPublish(client);
        this.#client = client;
        const outcomes = await Promise.all([...this.#listeners.keys()].map((name) => this.#subscribe(client, name)));
        if (canPublish && !outcomes.includes(false)) this.isDenied = false;
        else this.#denied(client);
      },
    });
  }

  add(channel: string, listener: Listener): void {
    this.#listeners.set(channel, [...(this.#listeners.get(channel) ?? []), listener]);
    const client = this.#client;
    if (!client) return;
    this.#subscribe(client, channel).then(
      (isAllowed) => isAllowed || this.#denied(client),
      // The connection is gone, and the next one subscribes to everything.
      () => {},
    );
  }

  close(): void {
    clearTimeout(this.#retry);
    this.#connection.close();
  }

  async #subscribe(client: Client, channel: string): Promise<boolean> {
    try {
      await client.subscribe(channel);
    } catch (error) {
      if (isDenial(error)) return false;
      throw error;
    }
    for (const listener of this.#listeners.get(channel) ?? []) listener();
    return true;
  }

  #denied(client: Client): void {
    this.isDenied = true;
    clearTimeout(this.#retry);
    this.#retry = setTimeout(() => client.disconnect(), RETRY_MS).unref();
  }

  #deliver(channel: string, text: string): void {
    for (const listener of this.#listeners.get(channel) ?? []) listener(text);
  }
}
