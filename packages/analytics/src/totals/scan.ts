import { setImmediate as nextTurn } from 'node:timers/promises';
import { ConclaveError } from '@conclave/core';
import type { LogEntry, Store } from '@conclave/store';
import { pendingLog, rollupKey } from '../names.ts';
import { deltaIn, lacks, type Row, rollupIn } from './layout.ts';
import { type Resolution, startOf } from './periods.ts';

export interface Scan {
  readonly shards: readonly string[];
  readonly resolution: Resolution;
  readonly starts: readonly number[];
  visit(start: number, row: Row): void;
}

const MAX_SCAN_BYTES = 256 * 1024 * 1024;
const BYTES_PER_TURN = 256 * 1024;
const ROLLUPS_PER_READ = 32;
export const MAX_DELTAS = 10_000;

/** Visits every row of some periods, whether it has been compacted or not. */
export async function scanRows(store: Store, { shards, resolution, starts, visit }: Scan): Promise<void> {
  let [bytes, lastPause] = [0, 0];
  async function spend(text: string = ''): Promise<void> {
    bytes += text.length;
    if (bytes > MAX_SCAN_BYTES)
      throw new ConclaveError('invalid_request', 'that is too much to read; shorten the range or take longer periods');
    if (bytes - lastPause < BYTES_PER_TURN) return;
    lastPause = bytes;
    await nextTurn();
  }

  for (const shard of shards) {
    // Deltas are read first: if they are compacted meanwhile, each rollup's `through` shows that.
    const deltas: LogEntry[] = await store.readLog(pendingLog(shard), { limit: MAX_DELTAS });
    const compacted = new Map<number, string | undefined>();
    for (let at = 0; at < starts.length; at += ROLLUPS_PER_READ) {
      const some = starts.slice(at, at + ROLLUPS_PER_READ);
      const entries = await store.read(some.map((start) => rollupKey(shard, resolution, start)));
      for (const [index, start] of some.entries()) {
        await spend(entries[index]?.value);
        const { through, rows } = rollupIn(entries[index]);
        compacted.set(start, through);
        for (const row of rows) visit(start, row);
      }
    }
    for (const delta of deltas) {
      await spend(delta.value);
      for (const [minute, rows] of deltaIn(delta).minutes) {
        const start = startOf(minute, resolution);
        if (compacted.has(start) && lacks(compacted.get(start), delta)) for (const row of rows) visit(start, row);
      }
    }
  }
}
