import { randomUUID } from 'node:crypto';
import { inSlices, type Steps, stringifyJson } from '@conclave/core';
import { isAfter, parseVersionedInSteps, type Store } from '@conclave/store';
import { addFigures, MONTHS_KEPT, type Names, OTHER, type Row, rollupName, startOf, versionName } from './layout.ts';
import type { PendingEntry, PendingRows } from './pending-rows.ts';

/** In one shard of a month. Further rows lose their key and their model. */
const MAX_ROWS = 20_000;
const ROWS_PER_STEP = 500;

interface Stored {
  readonly format: 1;
  /** Names the rows that were counted in this store. Those of other origins came from backups. */
  readonly origin: string;
  /** The last entry of the log that it includes. */
  readonly through?: string | undefined;
  readonly rows: Readonly<Record<string, readonly Row[]>>;
}

/** One shard of one month's use. */
export class Rollup {
  origin: string = randomUUID();
  /** By origin, and then by name. */
  readonly rows = new Map<string, Map<string, number[]>>();
  readonly #store: Store;
  readonly #month: string;
  readonly #name: string;
  #through: string | undefined;
  #version: string | undefined;

  private constructor(store: Store, month: string, shard: number) {
    this.#store = store;
    this.#month = month;
    this.#name = rollupName(month, shard);
  }

  /** With those of the `pending` rows that it lacks. */
  static async read(store: Store, month: string, shard: number, pending?: PendingRows): Promise<Rollup> {
    const rollup = new Rollup(store, month, shard);
    const [entry, version] = await store.read([rollup.#name, versionName(rollup.#name)]);
    rollup.#version = version?.value;
    if (entry) await inSlices(rollup.#parse(entry.value));
    await inSlices(rollup.#add(pending?.entries() ?? []));
    return rollup;
  }

  rowsOf(origin: string): Map<string, number[]> {
    const rows = this.rows.get(origin) ?? new Map<string, number[]>();
    this.rows.set(origin, rows);
    return rows;
  }

  /** False if it has been changed since it was read. */
  async write(): Promise<boolean> {
    const ttlMs = startOf(this.#month, MONTHS_KEPT + 1) - this.#store.now();
    if (ttlMs <= 0) return true;
    const rows = [...this.rows].map(([origin, own]) => [origin, [...own].map(([name, figures]) => [name, ...figures])]);
    const stored: Stored = { format: 1, origin: this.origin, through: this.#through, rows: Object.fromEntries(rows) };
    const key = versionName(this.#name);
    const { ok } = await this.#store.commit({
      checks: [{ key, value: this.#version }],
      writes: [
        { op: 'set', key, value: randomUUID(), ttlMs },
        { op: 'set', key: this.#name, value: await inSlices(stringifyJson(stored)), ttlMs },
      ],
    });
    return ok;
  }

  *#parse(text: string): Steps<void> {
    const { origin, through, rows } = yield* parseVersionedInSteps<Stored>(text, 1, this.#name);
    this.origin = origin;
    this.#through = through;
    for (const [each, list] of Object.entries(rows)) {
      const own = this.rowsOf(each);
      for (const [name, ...figures] of list) if (own.set(name, figures).size % ROWS_PER_STEP === 0) yield;
    }
  }

  *#add(pending: Iterable<PendingEntry>): Steps<void> {
    const own = this.rowsOf(this.origin);
    for (const { position, rows } of pending) {
      if (!isAfter(position, this.#through)) continue;
      for (const row of rows) {
        const name = own.size < MAX_ROWS || own.has(row[0]) ? row[0] : coarse(row[0]);
        const [sums, figures] = [own.get(name), row.slice(1) as number[]];
        if (sums) addFigures(sums, figures);
        else own.set(name, figures);
      }
      this.#through = position;
      yield;
    }
  }
}

function coarse(name: string): string {
  const [tenant, generation, api] = JSON.parse(name) as Names;
  return JSON.stringify([tenant, generation, api, OTHER, OTHER]);
}
