import { ConclaveError, type Indexed, IndexedSet, messageOf } from '@conclave/core';
import type { Client } from './clients.ts';

export interface ConnectionSettings {
  readonly address: string;
  readonly timeoutMs: number;
  makeClient(attempt: number): Client;
  /** Runs on each new connection before anyone else may use it. */
  prepare?(client: Client): Promise<void>;
}

/** Deadlines count ticks, not time: a stall of this process is one tick, and is not blamed on Redis. */
const TICK_MS = 100;
const IDLE_TICKS_BEFORE_PING = 15;
const RECONNECT_MS = 100;
const MAX_PENDING = 50_000;

/** The server has become a replica, or is not yet fit to serve. */
const WRONG_SERVER = /\b(READONLY|LOADING|MASTERDOWN)\b/;
const WRONG_SETTINGS = /^(WRONGPASS|NOAUTH|NOPERM|ERR (invalid password|DB index|SELECT is not allowed))/;

interface PendingCall extends Indexed {
  readonly deadline: number;
  reject(error: ConclaveError): void;
}

/**
 * One connection to Redis, kept alive. A call is sent once or fails at once. An overdue call drops the connection, so
 * nothing queues behind a frozen server or a half-open socket.
 */
export class Connection {
  readonly #options: ConnectionSettings;
  readonly #pending = new IndexedSet<PendingCall>();
  readonly #ticker: NodeJS.Timeout;
  readonly #firstAttempt: Promise<void>;
  #client: Client | undefined;
  #error: ConclaveError | undefined;
  #reconnect: NodeJS.Timeout | undefined;
  #attempts = 0;
  #tick = 0;
  #lastUse = 0;
  #isRetired = false;
  #closed = false;

  constructor(options: ConnectionSettings) {
    this.#options = options;
    this.#error = this.#errorFrom('not connected yet');
    this.#ticker = setInterval(() => this.#watch(), TICK_MS);
    this.#firstAttempt = this.#connect();
  }

  get isUp(): boolean {
    return this.#error === undefined;
  }

  async connected(): Promise<void> {
    await this.#firstAttempt;
    if (this.#error) throw this.#error;
  }

  run<Result>(work: (client: Client) => Promise<Result>, timeoutMs: number = this.#options.timeoutMs): Promise<Result> {
    if (this.#error || !this.#client) return Promise.reject(this.#unavailable());
    if (this.#pending.size >= MAX_PENDING) return Promise.reject(this.#errorFrom('too many commands are waiting'));
    return this.#send(this.#client, work, timeoutMs);
  }

  /** Lets the calls that are under way end first. */
  closeWhenIdle(): void {
    this.#isRetired = true;
  }

  close(): void {
    this.#closed = true;
    clearInterval(this.#ticker);
    clearTimeout(this.#reconnect);
    this.#drop(this.#client, 'the connection was closed by this node');
  }

  #send<Result>(client: Client, work: (client: Client) => Promise<Result>, timeoutMs: number): Promise<Result> {
    return new Promise((resolve, reject) => {
      const call = { index: -1, deadline: this.#tick + Math.ceil(timeoutMs / TICK_MS), reject };
      this.#pending.add(call);
      this.#lastUse = this.#tick;
      work(client).then(
        (result) => {
          this.#pending.delete(call);
          resolve(result);
        },
        (error: unknown) => {
          this.#pending.delete(call);
          if (this.#error || WRONG_SERVER.test(messageOf(error))) this.#drop(client, error);
          reject(new ConclaveError('store_unavailable', this.#errorFrom(error).detail));
        },
      );
    });
  }

  async #connect(): Promise<void> {
    const client = this.#options.makeClient(this.#attempts++);
    this.#client = client;
    // A failed SELECT is only an event, after which ioredis would carry on in database 0.
    client.on('error', (error: Error) => this.#drop(client, error));
    client.on('close', () => this.#drop(client, 'the connection was closed'));
    const handshake = async (): Promise<void> => {
      await client.connect();
      await client.ping();
      await this.#options.prepare?.(client);
    };
    try {
      await this.#send(client, handshake, this.#options.timeoutMs * 3);
      if (client === this.#client) this.#error = undefined;
    } catch {
      // `#drop` has kept the cause and set up the next attempt.
    }
  }

  #watch(): void {
    this.#tick++;
    if (this.#pending.items.some(({ deadline }) => deadline < this.#tick))
      this.#drop(this.#client, 'no response in time');
    if (this.#isRetired && this.#pending.size === 0) this.close();
    else if (this.#tick - this.#lastUse >= IDLE_TICKS_BEFORE_PING) this.run((client) => client.ping()).catch(() => {});
  }

  #drop(client: Client | undefined, cause: unknown): void {
    if (!client || client !== this.#client) return;
    this.#client = undefined;
    this.#error = this.#errorFrom(cause);
    client.disconnect();
    const error = this.#unavailable();
    for (const { reject } of this.#pending.takeAll()) reject(error);
    if (!this.#closed) this.#reconnect = setTimeout(() => void this.#connect(), RECONNECT_MS);
  }

  /** Only `connected` reports wrong settings as such. To a running request they are an outage. */
  #unavailable(): ConclaveError {
    return this.#error?.code === 'store_unavailable'
      ? this.#error
      : new ConclaveError('store_unavailable', this.#error?.detail);
  }

  #errorFrom(cause: unknown): ConclaveError {
    const reason = messageOf(cause).replace(/ script: [0-9a-f]{40}.*/, '');
    const code = WRONG_SETTINGS.test(reason) ? 'store_rejected' : 'store_unavailable';
    return new ConclaveError(code, `${this.#options.address}: ${reason}`);
  }
}
