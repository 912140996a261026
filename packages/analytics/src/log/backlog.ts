import { type Check, isAfter, type Store } from '@conclave/store';
import { APPENDED_BYTES, APPENDED_RECORDS, FLOOR } from '../names.ts';
import { markIn, placeOf, removalThrough } from './mark.ts';

export interface Backlog {
  readonly bytes: number;
  /** The records that each cursor has yet to pass. */
  readonly records: readonly number[];
}

export async function readBacklog(store: Store, cursors: readonly string[]): Promise<Backlog> {
  const [bytes, records, stored, ...places] = await store.read([APPENDED_BYTES, APPENDED_RECORDS, FLOOR, ...cursors]);
  const floor = markIn(stored);
  return {
    bytes: Number(bytes?.value ?? 0) - floor.bytes,
    records: places.map((cursor) => Number(records?.value ?? 0) - placeOf(cursor, floor).records),
  };
}

/** Removes the batches that every one of `cursors` has passed. */
export async function removePassed(store: Store, cursors: readonly string[], fence: Check): Promise<void> {
  const [stored, ...places] = await store.read([FLOOR, ...cursors]);
  const floor = markIn(stored);
  const hindmost = places
    .map((cursor) => placeOf(cursor, floor))
    .reduce((least, mark) => (isAfter(least.position, mark.position) ? mark : least));
  if (hindmost === floor) return;
  await store.commit({ checks: [fence, { key: FLOOR, value: stored?.value }], writes: removalThrough(hindmost) });
}
