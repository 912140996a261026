import { isAfter, type Store } from '@conclave/store';
import type { Drops } from '../metrics/snapshot.ts';
import { APPENDED_BYTES, APPENDED_RECORDS, FLOOR, LOG, TOTALS_CURSOR, writerKey } from '../names.ts';
import {
  bytesOf,
  cursorOffset,
  type LogOffset,
  offsetAfter,
  offsetIn,
  PAGE_ENTRIES,
  removalThrough,
} from './offset.ts';

export interface SealedBatch {
  readonly run: string;
  readonly sequence: number;
  readonly count: number;
  readonly text: string;
}

/** The rest of the cap is for allocator overhead, and for batches that several nodes append at once. */
const FILL = 3 / 4;
const BATCHES_PER_CAP = 32;
const MAX_BATCH_BYTES = 256 * 1024;
/** No entry is smaller, so the store's own trimming acts only if the counters were lost. */
const MIN_ENTRY_BYTES = 128;
const WRITER_TTL_MS = 86_400_000;

export function largestBatch(maxLogBytes: number): number {
  return Math.min(MAX_BATCH_BYTES, maxLogBytes / BATCHES_PER_CAP);
}

/**
 * Appends a batch exactly once, however often it is retried: the commit stores the batch's number. The appending node
 * also trims the log, so the cap holds when there is no master.
 */
export async function appendBatch(store: Store, batch: SealedBatch, maxLogBytes: number, drops: Drops): Promise<void> {
  const key = writerKey(batch.run);
  const bytes = bytesOf(batch.text);
  for (;;) {
    const names = [key, APPENDED_BYTES, APPENDED_RECORDS, FLOOR, TOTALS_CURSOR];
    const [last, allBytes, allRecords, stored, counted] = await store.read(names);
    if (Number(last?.value) >= batch.sequence) return;
    const floor = offsetIn(stored);
    const end = { ...floor, bytes: Number(allBytes?.value ?? 0), records: Number(allRecords?.value ?? 0) };
    const excess = end.bytes - floor.bytes + bytes - maxLogBytes * FILL;

    if (excess > 0 && end.bytes > floor.bytes) {
      const raised = (await offsetBeyond(store, floor, excess + largestBatch(maxLogBytes))) ?? end;
      const checks = [{ key: FLOOR, value: stored?.value }];
      if (!(await store.commit({ checks, writes: removalThrough(raised) })).ok) continue;
      const totals = cursorOffset(counted, floor);
      drops.log += raised.records - floor.records;
      if (isAfter(raised.position, totals.position)) drops.uncounted += raised.records - totals.records;
      continue;
    }

    const { ok } = await store.commit({
      checks: [{ key, value: last?.value }],
      writes: [
        { op: 'append', key: LOG, value: batch.text, keep: Math.ceil(maxLogBytes / MIN_ENTRY_BYTES) },
        { op: 'add', key: APPENDED_RECORDS, amount: batch.count },
        { op: 'add', key: APPENDED_BYTES, amount: bytes },
        { op: 'set', key, value: String(batch.sequence), ttlMs: WRITER_TTL_MS },
      ],
    });
    if (ok) return;
  }
}

/** The offset at least `bytes` past the floor, but at most one page past. Undefined if the log is empty. */
async function offsetBeyond(store: Store, floor: LogOffset, bytes: number): Promise<LogOffset | undefined> {
  let offset: LogOffset | undefined;
  for (const entry of await store.readLog(LOG, { after: floor.position, limit: PAGE_ENTRIES })) {
    offset = offsetAfter(offset ?? floor, entry);
    if (offset.bytes - floor.bytes >= bytes) break;
  }
  return offset;
}
