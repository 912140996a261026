import { type AuditAction, type Author, pace } from '@conclave/core';
import { type AuditEntry, auditWrites, DEFINITIONS_AUDIT, type Store } from '@conclave/store';
import { auditLogsOf, DENIALS_AUDIT, importedLog } from './names.ts';
import { badCursor, fromCursor, type Page, type Paging, toCursor } from './pages.ts';
import { MAX_EXAMINED } from './scan.ts';
import { generationOf } from './tenants.ts';

const READ_AT_ONCE = 250;
const POSITIONS = /^[\d-]*( [\d-]*){5}$/;

export interface AuditStores {
  readonly coordination: Store;
  readonly traffic: Store;
}

export interface AuditFilter {
  readonly tenant?: string;
  readonly actor?: string;
  readonly object?: string;
  readonly outcome?: AuditEntry['outcome'];
  /** Also the entries of deleted tenants that had the same id. */
  readonly includeDeleted?: boolean;
  /** Unix milliseconds. */
  readonly since?: number;
  readonly until?: number;
  /** A further test, of entries that pass the rest. */
  accepts?(entry: AuditEntry): boolean;
  /** Gets each batch of entries before `accepts` does, to read what that needs. */
  prepare?(entries: readonly AuditEntry[]): Promise<void>;
}

/** Reads one log backwards. */
class Reader {
  /** The log position of the last entry taken. */
  position: string;
  readonly #store: Store;
  readonly #log: string;
  readonly #onRead: (entries: AuditEntry[]) => Promise<void>;
  #ahead: { position: string; entry: AuditEntry }[] = [];
  #hasMore = true;

  constructor(store: Store, log: string, position: string, onRead: (entries: AuditEntry[]) => Promise<void>) {
    this.#onRead = onRead;
    this.#store = store;
    this.#log = log;
    this.position = position;
  }

  async peek(): Promise<AuditEntry | undefined> {
    if (this.#ahead.length === 0 && this.#hasMore) {
      const range = { after: this.position || undefined, limit: READ_AT_ONCE, reverse: true };
      const rows = await this.#store.readLog(this.#log, range);
      this.#ahead = rows.map(({ position, value }) => ({ position, entry: JSON.parse(value) })).reverse();
      this.#hasMore = rows.length === READ_AT_ONCE;
      await this.#onRead(this.#ahead.map(({ entry }) => entry));
    }
    return this.#ahead.at(-1)?.entry;
  }

  take(): void {
    this.position = this.#ahead.pop()?.position ?? this.position;
  }
}

function fits(entry: AuditEntry, { tenant, actor, object, outcome, until = Infinity }: AuditFilter): boolean {
  return (
    (tenant === undefined || entry.tenant === tenant) &&
    (actor === undefined || entry.actor === actor) &&
    (object === undefined || entry.object === object) &&
    (outcome === undefined || entry.outcome === outcome) &&
    Date.parse(entry.time) <= until
  );
}

/** Merges the audit logs of definitions, keys and denials, including entries imported from backups. */
export class AuditLog {
  readonly #stores: AuditStores;

  constructor(stores: AuditStores) {
    this.#stores = stores;
  }

  async recordDenial(author: Author, action: AuditAction): Promise<void> {
    const writes = auditWrites([DENIALS_AUDIT], author, { ...action, denied: true }, this.#stores.traffic.now());
    await this.#stores.traffic.commit({ writes });
  }

  /** Newest first. */
  async page(filter: AuditFilter, { limit, cursor }: Paging): Promise<Page<AuditEntry>> {
    const positions = fromCursor(cursor) ?? '     ';
    if (!POSITIONS.test(positions)) throw badCursor();
    const generation = filter.includeDeleted ? undefined : await generationOf(this.#stores.traffic, filter.tenant);
    const since = Math.max(filter.since ?? 0, generation ?? 0);
    const starts = positions.split(' ');
    const logs = [
      [this.#stores.traffic, auditLogsOf(filter.tenant)[0] as string],
      [this.#stores.coordination, DEFINITIONS_AUDIT],
      [this.#stores.traffic, DENIALS_AUDIT],
    ] as const;
    const pause = pace();
    async function onRead(entries: AuditEntry[]): Promise<void> {
      await filter.prepare?.(entries.filter((entry) => fits(entry, filter)));
      if (entries.length === READ_AT_ONCE) await pause();
    }
    const readers = logs.flatMap(([store, log]) =>
      [log, importedLog(log)].map((name) => new Reader(store, name, starts.shift() ?? '', onRead)),
    );
    // A backup that is imported into its own cluster brings entries which the live logs have too.
    const seen = new Set<string>();
    const items: AuditEntry[] = [];
    for (let examined = 0; examined < MAX_EXAMINED; examined++) {
      const heads = await Promise.all(readers.map((reader) => reader.peek()));
      const newest = heads.reduce((best, head) => (head && (!best || head.id > best.id) ? head : best));
      if (!newest || Date.parse(newest.time) < since) return { items, next_cursor: null };
      if (fits(newest, filter) && !seen.has(newest.id) && (filter.accepts?.(newest) ?? true)) {
        if (items.length === limit) break;
        items.push(newest);
        seen.add(newest.id);
      }
      readers[heads.indexOf(newest)]?.take();
    }
    return { items, next_cursor: toCursor(readers.map(({ position }) => position).join(' ')) };
  }
}
