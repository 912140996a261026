// Moves the log into the rollups. Any process may do so: a rollup knows how much of the log it includes.
import { pace } from '@conclave/core';
import { parseVersioned, type Store } from '@conclave/store';
import { type Batch, COMPACTION_LOCK, shardOf, USAGE_LOG } from './layout.ts';
import { PendingRows } from './pending-rows.ts';
import { Rollup } from './rollup.ts';

const LOCK_MS = 25_000;
const ENTRIES_PER_READ = 20;
const ROWS_PER_PASS = 200_000;
const ROWS_WORTH_A_PAUSE = 100;

export interface Pending {
  /** By month, and then by shard. */
  readonly months: Map<string, Map<number, PendingRows>>;
  readonly through: string | undefined;
  readonly isWhole: boolean;
}

/** Read this before the rollups: what is trimmed from the log meanwhile is in them by then. */
export async function readPending(store: Store): Promise<Pending> {
  const months: Pending['months'] = new Map();
  const pause = pace();
  let [through, count]: [string | undefined, number] = [undefined, 0];
  while (count < ROWS_PER_PASS) {
    const entries = await store.readLog(USAGE_LOG, { after: through, limit: ENTRIES_PER_READ });
    for (const { position, value } of entries) {
      const { month, rows } = parseVersioned<Batch>(value, 1, USAGE_LOG);
      const shards = months.get(month) ?? new Map<number, PendingRows>();
      months.set(month, shards);
      for (const row of rows) {
        const shard = shardOf(row[0]);
        const pending = shards.get(shard) ?? new PendingRows();
        shards.set(shard, pending);
        pending.add(position, row);
      }
      [through, count] = [position, count + rows.length];
      if (rows.length > ROWS_WORTH_A_PAUSE) await pause();
    }
    if (entries.length < ENTRIES_PER_READ) return { months, through, isWhole: true };
    await pause();
  }
  return { months, through, isWhole: false };
}

export async function compact(store: Store): Promise<void> {
  const { months, through, isWhole } = await readPending(store);
  const pause = pace();
  for (const [month, shards] of months) {
    for (const [shard, rows] of shards) {
      for (let isWritten = false; !isWritten; await pause())
        isWritten = await (await Rollup.read(store, month, shard, rows)).write();
    }
  }
  if (through) await store.commit({ writes: [{ op: 'trim', key: USAGE_LOG, through }] });
  if (!isWhole) await compact(store);
}

/** The lock only saves work. */
export async function compactIfDue(store: Store): Promise<void> {
  const { ok } = await store.commit({
    checks: [{ key: COMPACTION_LOCK, value: undefined }],
    writes: [{ op: 'set', key: COMPACTION_LOCK, value: '1', ttlMs: LOCK_MS }],
  });
  if (ok) await compact(store);
}
