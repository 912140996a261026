import { type Client, serverClient } from './clients.ts';
import { Link } from './link.ts';
import type { RedisOptions } from './options.ts';

type Listener = (message?: string) => void;

/** The connection that listens. On Redis Cluster any node will do, since messages reach them all. */
export class Subscriptions {
  readonly #listeners = new Map<string, Listener[]>();
  readonly #link: Link;
  #client: Client | undefined;

  constructor(options: RedisOptions, address: string, timeoutMs: number) {
    this.#link = new Link({
      address,
      timeoutMs,
      makeClient: (attempt) => serverClient(options, attempt),
      prepare: async (client) => {
        this.#client = client;
        client.on('message', (channel: string, text: string) => this.#deliver(channel, text));
        await Promise.all([...this.#listeners.keys()].map((channel) => this.#subscribe(client, channel)));
      },
    });
  }

  add(channel: string, listener: Listener): void {
    this.#listeners.set(channel, [...(this.#listeners.get(channel) ?? []), listener]);
    // Where this fails the connection is gone, and the next one subscribes to everything.
    if (this.#client) this.#subscribe(this.#client, channel).catch(() => {});
  }

  close(): void {
    this.#link.close();
  }

  async #subscribe(client: Client, channel: string): Promise<void> {
    await client.subscribe(channel);
    for (const listener of this.#listeners.get(channel) ?? []) listener();
  }

  #deliver(channel: string, text: string): void {
    for (const listener of this.#listeners.get(channel) ?? []) listener(text);
  }
}
