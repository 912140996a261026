import { type Check, isAfter, type Store } from '@conclave/store';
import { APPENDED_BYTES, APPENDED_RECORDS, FLOOR } from '../names.ts';
import { cursorOffset, offsetIn, removalThrough } from './offset.ts';

export interface Backlog {
  readonly bytes: number;
  /** The records that each cursor has yet to pass. */
  readonly records: readonly number[];
}

export async function readBacklog(store: Store, cursors: readonly string[]): Promise<Backlog> {
  const [bytes, records, stored, ...indexes] = await store.read([APPENDED_BYTES, APPENDED_RECORDS, FLOOR, ...cursors]);
  const floor = offsetIn(stored);
  return {
    bytes: Number(bytes?.value ?? 0) - floor.bytes,
    records: indexes.map((cursor) => Number(records?.value ?? 0) - cursorOffset(cursor, floor).records),
  };
}

/** Removes the batches that every one of `cursors` has passed. */
export async function removePassed(store: Store, cursors: readonly string[], fence: Check): Promise<void> {
  const [stored, ...indexes] = await store.read([FLOOR, ...cursors]);
  const floor = offsetIn(stored);
  const slowest = indexes
    .map((cursor) => cursorOffset(cursor, floor))
    .reduce((least, offset) => (isAfter(least.position, offset.position) ? offset : least));
  if (slowest === floor) return;
  await store.commit({ checks: [fence, { key: FLOOR, value: stored?.value }], writes: removalThrough(slowest) });
}
