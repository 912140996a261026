import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { coalesce, type EventDraft, hasCode } from '@conclave/core';
import type { LogEntry, Store, Write } from '@conclave/store';
import { decodeTime, monotonicFactory } from 'ulid';
import { EVENT_LOG, HINT_CHANNEL } from '../names.ts';

export interface ClusterEvent extends EventDraft {
  /** A ULID. */
  readonly id: string;
  readonly timestamp: string;
}

export interface LoggedEvent {
  readonly position: string;
  readonly event: ClusterEvent;
}

const EVENTS_KEPT = 10_000;
const FORMAT = 1;
const PAGE = 200;
const RETRY_MS = 200;

/** The writes that record events. They belong in the same commit as the change that the events report. */
export function eventWrites(drafts: readonly EventDraft[], now: number): Write[] {
  const nextId = monotonicFactory();
  return drafts.map(({ type, data }) => {
    const event: ClusterEvent = { id: nextId(now), type, timestamp: new Date(now).toISOString(), data };
    return { op: 'append', key: EVENT_LOG, value: JSON.stringify({ format: FORMAT, event }), keep: EVENTS_KEPT };
  });
}

/** Reads the cluster's events. Each reader has its own position, so a slow reader blocks no other. */
export class EventLog {
  readonly #store: Store;
  readonly #signals = new EventEmitter<{ grown: [] }>().setMaxListeners(0);
  #newest: string | undefined;

  /** Wakes the readers if the log has grown. Never rejects. */
  readonly poll = coalesce(async () => {
    const newest = await this.end().catch(() => this.#newest);
    if (newest === this.#newest) return;
    this.#newest = newest;
    this.#signals.emit('grown');
  });

  constructor(store: Store) {
    this.#store = store;
    store.subscribe(HINT_CHANNEL, () => void this.poll());
  }

  /** The position of the newest event. */
  async end(): Promise<string | undefined> {
    return (await this.#store.readLog(EVENT_LOG, { limit: 1, reverse: true }))[0]?.position;
  }

  /** The position of an event or, if it has been trimmed, of the last event that is older. */
  async locate(id: string): Promise<string | undefined> {
    const time = decodeTime(id);
    let lastOlder: string | undefined;
    let after: string | undefined;
    do {
      const entries = await this.#store.readLog(EVENT_LOG, { after, limit: PAGE, reverse: true });
      for (const { position, event } of entries.flatMap(decode)) {
        if (event.id === id) return position;
        if (decodeTime(event.id) < time) lastOlder ??= position;
      }
      after = entries[PAGE - 1]?.position;
    } while (after);
    return lastOlder;
  }

  /** The last events of these types, or of any, the newest first. */
  async recent(types: readonly string[], limit: number): Promise<ClusterEvent[]> {
    const found: ClusterEvent[] = [];
    let after: string | undefined;
    do {
      const entries = await this.#store.readLog(EVENT_LOG, { after, limit: PAGE, reverse: true });
      const events = entries.flatMap(decode).map(({ event }) => event);
      found.push(...events.filter(({ type }) => types.length === 0 || types.includes(type)));
      after = entries[PAGE - 1]?.position;
    } while (after && found.length < limit);
    return found.slice(0, limit);
  }

  /** Yields the events after `position`, old and new, through store outages, until `signal` aborts. */
  async *follow(position: string | undefined, signal: AbortSignal): AsyncGenerator<LoggedEvent> {
    let after = position;
    while (!signal.aborted) {
      const newest = this.#newest;
      const entries = await this.#pageAfter(after, signal);
      yield* entries?.flatMap(decode) ?? [];
      after = entries?.at(-1)?.position ?? after;
      const isAtEnd = entries !== undefined && entries.length < PAGE && newest === this.#newest;
      if (isAtEnd) await once(this.#signals, 'grown', { signal }).catch(() => {});
    }
  }

  async #pageAfter(after: string | undefined, signal: AbortSignal): Promise<LogEntry[] | undefined> {
    try {
      return await this.#store.readLog(EVENT_LOG, { after, limit: PAGE });
    } catch (error) {
      if (!hasCode(error, 'store_unavailable')) throw error;
      await sleep(RETRY_MS, undefined, { signal }).catch(() => {});
      return undefined;
    }
  }
}

/** An entry in a later release's format is skipped. */
function decode({ position, value }: LogEntry): LoggedEvent[] {
  try {
    const { format, event } = JSON.parse(value) as { format: number; event: ClusterEvent };
    return format === FORMAT ? [{ position, event }] : [];
  } catch {
    return [];
  }
}
