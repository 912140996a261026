// A store can lose single records, as Redis does when it evicts. The head still counts them, and the nodes have them.

import { inSlices, isSamePosition, type Logger, type Position, type Steps } from '@conclave/core';
import { parseVersioned, type Store, type Write } from '@conclave/store';
import { nameOf } from '../kinds.ts';
import type { Catalogue } from './catalogue.ts';
import { fetchNames } from './fetch.ts';
import { type DefinitionRecord, HEAD_KEY, type Head, INDEX_KEY, parseHead, REPAIR_KEY, recordKey } from './layout.ts';
import { valueWrite } from './writes.ts';

/** The latest time that a node put records back. */
export interface Repair {
  readonly format: 1;
  readonly at: string;
  readonly count: number;
}

const RECORDS_PER_STEP = 250;
const REPAIR_TTL_MS = 24 * 60 * 60_000;

export async function latestRepair(store: Store): Promise<Repair | undefined> {
  const [stored] = await store.read([REPAIR_KEY]);
  return stored && parseVersioned<Repair>(stored.value, 1, REPAIR_KEY);
}

/**
 * Puts back the records that the store lacks or does not list. It needs no master and makes no revision: it writes only
 * while the store's head is the catalogue's position, and every node at that position has the same records.
 */
export async function repairStore(store: Store, catalogue: Catalogue, logger: Logger): Promise<void> {
  const [position, records] = [catalogue.position, catalogue.records()];
  const [head] = await store.read([HEAD_KEY]);
  if (!head || !holdsRecordsOf(parseHead(head), position)) return;
  const listed = new Set<string>();
  for await (const names of fetchNames(store)) for (const name of names) listed.add(name);

  let count = 0;
  for (let start = 0; start < records.length; start += RECORDS_PER_STEP) {
    const some = records.slice(start, start + RECORDS_PER_STEP);
    const isStored = await store.has(some.map((record) => recordKey(nameOf(record))));
    const lost = some.filter((_, at) => !isStored[at]);
    const affected = some.filter((record, at) => !isStored[at] || !listed.has(nameOf(record)));
    if (affected.length === 0) continue;
    const repair: Repair = { format: 1, at: new Date(store.now()).toISOString(), count: count + affected.length };
    const writes: Write[] = [
      ...(await inSlices(valueWrites(lost))),
      ...affected.map((record): Write => ({ op: 'index', key: INDEX_KEY, member: nameOf(record) })),
      { op: 'set', key: REPAIR_KEY, value: JSON.stringify(repair), ttlMs: REPAIR_TTL_MS },
    ];
    if (!(await store.commit({ checks: [{ key: HEAD_KEY, value: head.value }], writes })).ok) break;
    count = repair.count;
  }
  if (count > 0) logger.error({ count }, describeRepair(count));
}

function holdsRecordsOf({ position: stored, restored }: Head, position: Position): boolean {
  if (isSamePosition(stored, position)) return true;
  return restored !== undefined && isSamePosition(stored, restored.to) && isSamePosition(restored.from, position);
}

export function describeRepair(count: number): string {
  return `The store had lost ${count} of the definitions, and they were put back. It may have lost keys and history too; Redis does so unless maxmemory-policy is noeviction`;
}

function* valueWrites(records: readonly DefinitionRecord[]): Steps<Write[]> {
  const writes: Write[] = [];
  for (const record of records) {
    writes.push(yield* valueWrite(record));
    yield;
  }
  return writes;
}
