import { appendToLog, readLog } from './logs.ts';
import type { Tables } from './tables.ts';

const LOG = 'conclave.messages';
const KEEP = 1000;
const POLL_MS = 10;

type Listener = (message?: string) => void;
/** Runs a read on a fresh snapshot, and names the store in any error. */
type ReadTransaction = <Result>(work: () => Result) => Result;

/** Runs inside a write transaction. */
export function postMessage(tables: Tables, channel: string, message: string): void {
  appendToLog(tables, LOG, JSON.stringify([channel, message]), KEEP);
}

/** Processes cannot wake each other through LMDB, so subscribers poll a short log of messages. */
export class Subscriptions {
  readonly #tables: Tables;
  readonly #reading: ReadTransaction;
  readonly #listeners: [channel: string, listener: Listener][] = [];
  #position: string | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(tables: Tables, reading: ReadTransaction) {
    this.#reading = reading;
    this.#tables = tables;
  }

  add(channel: string, listener: Listener): void {
    if (!this.#timer) {
      this.#position = this.#reading(() => readLog(this.#tables, LOG, { limit: 1, reverse: true }))[0]?.position;
      this.#timer = setInterval(() => this.#poll(), POLL_MS).unref();
    }
    this.#listeners.push([channel, listener]);
    queueMicrotask(listener);
  }

  close(): void {
    clearInterval(this.#timer);
  }

  #poll(): void {
    const range = { after: this.#position, limit: KEEP };
    for (const { position, value } of this.#reading(() => readLog(this.#tables, LOG, range))) {
      this.#position = position;
      const [channel, message] = JSON.parse(value) as [string, string];
      for (const [wanted, listener] of this.#listeners) if (wanted === channel) listener(message);
    }
  }
}
