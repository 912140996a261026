import { appendToLog, readLog } from './logs.ts';
import type { Tables } from './tables.ts';

const LOG = 'conclave.messages';
const KEEP = 1000;
const POLL_MS = 10;

type Listener = (message?: string) => void;

/** Runs inside a write transaction. */
export function postMessage(tables: Tables, channel: string, message: string): void {
  appendToLog(tables, LOG, JSON.stringify([channel, message]), KEEP);
}

/** Processes cannot wake each other through LMDB, so subscribers poll a short log of messages. */
export class Subscriptions {
  readonly #tables: Tables;
  readonly #listeners: [channel: string, listener: Listener][] = [];
  #position: string | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(tables: Tables) {
    this.#tables = tables;
  }

  add(channel: string, listener: Listener): void {
    if (!this.#timer) {
      this.#tables.root.resetReadTxn();
      this.#position = readLog(this.#tables, LOG, { limit: 1, reverse: true })[0]?.position;
      this.#timer = setInterval(() => this.#poll(), POLL_MS).unref();
    }
    this.#listeners.push([channel, listener]);
    queueMicrotask(listener);
  }

  close(): void {
    clearInterval(this.#timer);
  }

  #poll(): void {
    this.#tables.root.resetReadTxn();
    for (const { position, value } of readLog(this.#tables, LOG, { after: this.#position, limit: KEEP })) {
      this.#position = position;
      const [channel, message] = JSON.parse(value) as [string, string];
      for (const [wanted, listener] of this.#listeners) if (wanted === channel) listener(message);
    }
  }
}
