// A backup holds whole rollups with their deltas merged in, since log positions mean nothing in another store.
import { type BackupSection, type RestoreOutcome, validate } from '@conclave/core';
import type { Store } from '@conclave/store';
import { z } from 'zod';
import { pendingLog, rollupKey, TOTALS_PREFIX } from '../names.ts';
import { API_SHARDS, addRow, deltaIn, KEY_SHARDS, TARGET_SHARDS } from './layout.ts';
import { expiryOf, RESOLUTIONS, type Resolution, type Retention, startOf } from './periods.ts';
import { MAX_DELTAS, scanRows } from './scan.ts';
import type { Sums } from './sums.ts';

const ROLLUPS_PER_PAGE = 8;

const rollupSchema = z.object({
  resolution: z.enum(RESOLUTIONS),
  start: z.int(),
  rows: z.array(z.tuple([z.string(), z.array(z.number())])),
});

async function rowsOf(
  store: Store,
  shard: string,
  resolution: Resolution,
  starts: readonly number[],
): Promise<Map<number, Map<string, Sums>>> {
  const rollups = new Map<number, Map<string, Sums>>();
  await scanRows(store, {
    shards: [shard],
    resolution,
    starts,
    visit(start, [name, sums]) {
      const rows = rollups.get(start) ?? new Map();
      addRow(rows, name, sums);
      rollups.set(start, rows);
    },
  });
  return rollups;
}

/** The starts of the periods that have a rollup or a delta, by `<shard>.<resolution>`. */
async function periodsIn(store: Store, shards: readonly string[]): Promise<Map<string, Set<number>>> {
  const periods = new Map<string, Set<number>>();
  const add = (series: string, start: number): unknown =>
    periods.set(series, (periods.get(series) ?? new Set<number>()).add(start));
  // Deltas are read first: if they are compacted meanwhile, the scan finds their rollups.
  for (const shard of shards) {
    const deltas = await store.readLog(pendingLog(shard), { limit: MAX_DELTAS });
    for (const [minute] of deltas.flatMap((delta) => deltaIn(delta).minutes))
      for (const resolution of RESOLUTIONS) add(`${shard}.${resolution}`, startOf(minute, resolution));
  }
  for await (const names of store.scan(TOTALS_PREFIX)) {
    for (const name of names) {
      const [, series, seconds] = /(\w+\.\w+)\.(\d+)$/.exec(name) ?? [];
      if (series) add(series, Number(seconds) * 1000);
    }
  }
  return periods;
}

/** Targets have a section of their own, so that a release which knows none still imports the rest. */
export function totalsSections(store: Store, retention: Retention): BackupSection[] {
  return [
    sectionOf('totals', [...API_SHARDS, ...KEY_SHARDS], store, retention),
    sectionOf('target_totals', TARGET_SHARDS, store, retention),
  ];
}

function sectionOf(type: string, shards: readonly string[], store: Store, retention: Retention): BackupSection {
  const itemSchema = rollupSchema.extend({ shard: z.enum(shards) });
  /** Keeps the cluster's own rollup where it has one, since the backup may count the same requests. */
  async function add({ shard, resolution, start, rows }: z.output<typeof itemSchema>): Promise<RestoreOutcome> {
    const key = rollupKey(shard, resolution, start);
    const ttlMs = expiryOf(start, resolution, retention) - store.now();
    if (ttlMs <= 0 || (await rowsOf(store, shard, resolution, [start])).size > 0) return 'kept';
    const writes = [{ op: 'set', key, value: JSON.stringify({ format: 1, rows }), ttlMs } as const];
    return (await store.commit({ checks: [{ key, value: undefined }], writes })).ok ? 'added' : 'kept';
  }
  return {
    type,
    async *export() {
      const periods = await periodsIn(store, shards);
      for (const shard of shards) {
        for (const resolution of RESOLUTIONS) {
          const starts = [...(periods.get(`${shard}.${resolution}`) ?? [])];
          while (starts.length > 0) {
            const rollups = await rowsOf(store, shard, resolution, starts.splice(0, ROLLUPS_PER_PAGE));
            yield [...rollups].map(([start, rows]) => ({ shard, resolution, start, rows: [...rows] }));
          }
        }
      }
    },
    async restore(written) {
      const outcomes: RestoreOutcome[] = [];
      for (const item of written) outcomes.push(await add(validate(itemSchema, item, 'invalid_backup')));
      return outcomes;
    },
  };
}
