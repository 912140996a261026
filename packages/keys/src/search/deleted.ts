// What was deleted is known only to the audit log. That covers the deletions of every release, and those in a backup.
import { coalesce, lruLimit, pace } from '@conclave/core';
import { type AuditEntry, type Store, TRAFFIC_AUDIT } from '@conclave/store';
import { LRUCache } from 'lru-cache';
import { importedLog } from '../storage/names.ts';

const MAX_REMEMBERED = 100_000;
const READ_AT_ONCE = 1000;

export interface Deleted {
  readonly name: string | undefined;
  readonly tenant: string | undefined;
  /** A key's public start. */
  readonly prefix: string | undefined;
  readonly at: number;
}

/** An owner's id is unique only within its tenant. */
const nameOf = (kind: string, id: string, tenant: string | null | undefined): string =>
  `${kind} ${kind === 'owner' ? tenant : ''} ${id}`;

/** Deleted keys, tokens, owners and tenants. A node reads the log when it first needs one, and then only what is new. */
export class DeletedObjects {
  readonly #store: Store;
  readonly #objects = new LRUCache<string, Deleted>(lruLimit(MAX_REMEMBERED));
  readonly #positions = new Map<string, string>();

  /** Call before `get`. */
  readonly refresh = coalesce(async () => {
    for (const log of [importedLog(TRAFFIC_AUDIT), TRAFFIC_AUDIT]) await this.#read(log);
  });

  constructor(store: Store) {
    this.#store = store;
  }

  get(kind: string, id: string, tenant?: string | null): Deleted | undefined {
    return this.#objects.get(nameOf(kind, id, tenant));
  }

  async #read(log: string): Promise<void> {
    const pause = pace();
    for (;;) {
      const rows = await this.#store.readLog(log, { after: this.#positions.get(log), limit: READ_AT_ONCE });
      for (const { value, position } of rows) {
        if (value.includes('.delete"')) this.#note(JSON.parse(value));
        this.#positions.set(log, position);
      }
      if (rows.length < READ_AT_ONCE) return;
      await pause();
    }
  }

  #note({ action, object, tenant, key_prefix, detail, time }: AuditEntry): void {
    const [kind = '', verb] = action.split('.');
    const at = Date.parse(time);
    if (verb !== 'delete' || at < (this.get(kind, object, tenant)?.at ?? 0)) return;
    const name = typeof detail.name === 'string' ? detail.name : undefined;
    const deleted = { name, tenant: tenant ?? undefined, prefix: key_prefix ?? undefined, at };
    this.#objects.set(nameOf(kind, object, tenant), deleted);
  }
}
