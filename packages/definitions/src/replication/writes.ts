import { type Steps, stringifyJson } from '@conclave/core';
import type { Write } from '@conclave/store';
import { nameOf } from '../kinds.ts';
import {
  CHANGE_TTL_MS,
  CHANGES_KEPT,
  type Change,
  changeKey,
  type DefinitionRecord,
  HEAD_KEY,
  type Head,
  HISTORY_KEPT,
  historyKey,
  INDEX_KEY,
  recordKey,
  versionOf,
} from './layout.ts';
import { toStored } from './stored-form.ts';

export function* recordWrites(records: readonly DefinitionRecord[]): Steps<Write[]> {
  const writes: Write[] = [];
  for (const record of records) {
    const name = nameOf(record);
    writes.push(
      yield* valueWrite(record),
      { op: 'index', key: INDEX_KEY, member: name },
      {
        op: 'append',
        key: historyKey(name),
        value: yield* stringifyJson(versionOf(toStored(record))),
        keep: HISTORY_KEPT,
      },
    );
    yield;
  }
  return writes;
}

export function* valueWrite(record: DefinitionRecord): Steps<Write> {
  return { op: 'set', key: recordKey(nameOf(record)), value: yield* stringifyJson(toStored(record)) };
}

export function forgettingWrites(name: string): Write[] {
  return [
    { op: 'delete', key: recordKey(name) },
    { op: 'delete', key: historyKey(name) },
    { op: 'unindex', key: INDEX_KEY, member: name },
  ];
}

export function* changeWrites(change: Change): Steps<Write[]> {
  const { revision } = change.to;
  const stored = { ...change, records: change.records.map(toStored) };
  return [
    { op: 'set', key: changeKey(revision), value: yield* stringifyJson(stored), ttlMs: CHANGE_TTL_MS },
    { op: 'delete', key: changeKey(revision - CHANGES_KEPT) },
  ];
}

export function headWrite(head: Head): Write {
  return { op: 'set', key: HEAD_KEY, value: JSON.stringify(head) };
}
