import { type Entry, isAfter, type LogEntry, parseVersioned, type Write } from '@conclave/store';
import { FLOOR, LOG } from '../names.ts';
import { countOf } from '../records/batch-reader.ts';

/** A place in the log, with the size of all that came up to it. So the size of any stretch is a subtraction. */
export interface Mark {
  readonly format: 1;
  readonly position?: string | undefined;
  readonly records: number;
  readonly bytes: number;
}

export const PAGE_ENTRIES = 8;
/** What a store spends on an entry beside its value. */
const ENTRY_OVERHEAD = 64;

export function bytesOf(batch: string): number {
  return Buffer.byteLength(batch) + ENTRY_OVERHEAD;
}

export function markIn(entry: Entry | undefined): Mark {
  return entry ? parseVersioned<Mark>(entry.value, 1, 'an analytics cursor') : { format: 1, records: 0, bytes: 0 };
}

export function past({ records, bytes }: Mark, { position, value }: LogEntry): Mark {
  return { format: 1, position, records: records + countOf(value), bytes: bytes + bytesOf(value) };
}

/** A reader that is new, or that the cap has overtaken, goes on from the floor. */
export function placeOf(cursor: Entry | undefined, floor: Mark): Mark {
  const mark = markIn(cursor);
  return isAfter(mark.position, floor.position) ? mark : floor;
}

export function removalThrough(mark: Mark): Write[] {
  const floor: Write = { op: 'set', key: FLOOR, value: JSON.stringify(mark) };
  return mark.position === undefined ? [floor] : [floor, { op: 'trim', key: LOG, through: mark.position }];
}
