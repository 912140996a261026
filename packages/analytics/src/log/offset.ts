import { type Entry, isAfter, type LogEntry, parseVersioned, type Write } from '@conclave/store';
import { FLOOR, LOG } from '../names.ts';
import { countOf } from '../records/batch-reader.ts';

/** A position in the log, with the total size up to there, so the size of any range is a subtraction. */
export interface LogOffset {
  readonly format: 1;
  readonly position?: string | undefined;
  readonly records: number;
  readonly bytes: number;
}

export const PAGE_ENTRIES = 8;
/** The store's overhead for each entry. */
const ENTRY_OVERHEAD = 64;

export function bytesOf(batch: string): number {
  return Buffer.byteLength(batch) + ENTRY_OVERHEAD;
}

export function offsetIn(entry: Entry | undefined): LogOffset {
  return entry ? parseVersioned<LogOffset>(entry.value, 1, 'an analytics cursor') : { format: 1, records: 0, bytes: 0 };
}

export function offsetAfter({ records, bytes }: LogOffset, { position, value }: LogEntry): LogOffset {
  return { format: 1, position, records: records + countOf(value), bytes: bytes + bytesOf(value) };
}

/** A reader that is new, or whose entries have been trimmed, continues from the floor. */
export function cursorOffset(cursor: Entry | undefined, floor: LogOffset): LogOffset {
  const offset = offsetIn(cursor);
  return isAfter(offset.position, floor.position) ? offset : floor;
}

export function removalThrough(offset: LogOffset): Write[] {
  const floor: Write = { op: 'set', key: FLOOR, value: JSON.stringify(offset) };
  return offset.position === undefined ? [floor] : [floor, { op: 'trim', key: LOG, through: offset.position }];
}
