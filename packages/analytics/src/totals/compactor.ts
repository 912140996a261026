import { randomInt } from 'node:crypto';
import type { Pause } from '@conclave/core';
import type { Check, Store, Write } from '@conclave/store';
import { compactedKey, pendingLog, rollupKey } from '../names.ts';
import {
  API_SHARDS,
  addRow,
  deltaIn,
  KEY_SHARDS,
  labelsOf,
  nameOf,
  type Rollup,
  rollupIn,
  TARGET_SHARDS,
} from './layout.ts';
import { expiryOf, RESOLUTIONS, type Retention, startOf } from './periods.ts';
import type { Sums } from './sums.ts';

/** Stands for the keys, or targets, that a full rollup has no row for. */
export const OTHER_KEYS = '{other}';
const MAX_ROLLUP_ROWS = 20_000;
const SHARDS = [...API_SHARDS, ...KEY_SHARDS, ...TARGET_SHARDS];
const SHARDS_PER_PURGE = 2;
const DELTAS_PER_COMPACTION = 64;

type Rows = Map<string, Sums>;

/** Compacts the shards in turn, so a rollup is rewritten once for about twenty deltas. */
export class Compactor {
  readonly #store: Store;
  readonly #retention: Retention;
  /** Random, so that short-lived masters do not all compact the same shards. */
  #turn = randomInt(SHARDS.length);

  constructor(store: Store, retention: Retention) {
    this.#store = store;
    this.#retention = retention;
  }

  async compactSome(fence: Check, pause: Pause): Promise<void> {
    for (let count = 0; count < SHARDS_PER_PURGE; count++) {
      await this.#compact(SHARDS[this.#turn++ % SHARDS.length] as string, fence, pause);
    }
  }

  async #compact(shard: string, fence: Check, pause: Pause): Promise<void> {
    const store = this.#store;
    const key = compactedKey(shard);
    const [compacted] = await store.read([key]);
    const deltas = await store.readLog(pendingLog(shard), { limit: DELTAS_PER_COMPACTION });
    const through = deltas.at(-1)?.position;
    if (through === undefined) return;

    const minutes = new Map<number, Rows>();
    for (const delta of deltas) {
      for (const [minute, added] of deltaIn(delta).minutes) {
        const rows = minutes.get(minute) ?? new Map();
        for (const [name, sums] of added) addRow(rows, name, sums);
        minutes.set(minute, rows);
      }
      await pause();
    }

    const writes: Write[] = [
      { op: 'trim', key: pendingLog(shard), through },
      { op: 'set', key, value: through },
    ];
    for (const resolution of RESOLUTIONS) {
      for (const start of new Set([...minutes.keys()].map((minute) => startOf(minute, resolution)))) {
        const ttlMs = expiryOf(start, resolution, this.#retention) - store.now();
        if (ttlMs <= 0) continue;
        const name = rollupKey(shard, resolution, start);
        const rows: Rows = new Map(rollupIn((await store.read([name]))[0]).rows);
        for (const [minute, added] of minutes) if (startOf(minute, resolution) === start) addBounded(rows, added);
        const rollup: Rollup = { format: 1, through, rows: [...rows] };
        writes.push({ op: 'set', key: name, value: JSON.stringify(rollup), ttlMs });
      }
    }
    await store.commit({ checks: [fence, { key, value: compacted?.value }], writes });
  }
}

function addBounded(rows: Rows, added: Rows): void {
  for (const [name, sums] of added) {
    const labels = rows.size < MAX_ROLLUP_ROWS || rows.has(name) ? undefined : labelsOf(name);
    addRow(rows, labels?.key ? nameOf({ ...labels, key: OTHER_KEYS }) : name, sums);
  }
}
