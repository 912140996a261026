// Reading definitions from the store.
import { inSlices, isSamePosition, type Logger, messageOf, type Position } from '@conclave/core';
import { parseVersionedInSteps, type Store } from '@conclave/store';
import { nameOf } from '../kinds.ts';
import type { EditIdempotencyRecord } from './idempotency.ts';
import { CHANGES_KEPT, type Change, changeKey, type DefinitionRecord, INDEX_KEY, recordKey } from './layout.ts';
import { fromStored } from './stored-form.ts';

/** By name; undefined where a record was dropped. */
export type Records = Map<string, DefinitionRecord | undefined>;

const RECORDS_PER_READ = 250;
const CHANGES_PER_READ = 50;

/** The net effect of a series of commits. */
export interface Changes {
  readonly records: Records;
  readonly receipts: EditIdempotencyRecord[];
}

/** What changed between two positions, or undefined where the change log does not lead from one to the other. */
export async function fetchChanges(store: Store, from: Position, to: Position): Promise<Changes | undefined> {
  if (from.epoch !== to.epoch || to.revision - from.revision > CHANGES_KEPT) return undefined;
  const changes = noChanges();
  let reached = from;
  while (reached.revision < to.revision) {
    const length = Math.min(CHANGES_PER_READ, to.revision - reached.revision);
    for (const stored of await store.read(Array.from({ length }, (_, at) => changeKey(reached.revision + 1 + at)))) {
      const change = stored && (await parseChange(stored.value));
      if (!change || !isSamePosition(change.from, reached)) return undefined;
      addChange(changes, change);
      reached = change.to;
    }
  }
  return isSamePosition(reached, to) ? changes : undefined;
}

export const noChanges = (): Changes => ({ records: new Map(), receipts: [] });

export function addChange(changes: Changes, change: Change): Changes {
  const { records, receipts } = changes;
  for (const name of change.forgotten) records.set(name, undefined);
  for (const record of change.records) records.set(nameOf(record), fromStored(record));
  if (change.receipt) receipts.push(change.receipt);
  return changes;
}

function parseChange(text: string): Promise<Change | undefined> {
  return inSlices(parseVersionedInSteps<Change>(text, 1, 'a change')).catch(() => undefined);
}

/** The names in the index, a page at a time. */
export async function* fetchNames(store: Store): AsyncGenerator<string[]> {
  let after: string | undefined;
  do {
    const names = await store.page(INDEX_KEY, { after, limit: RECORDS_PER_READ });
    yield names;
    after = names[RECORDS_PER_READ - 1];
  } while (after);
}

/** Every record in the store, not as an atomic snapshot. A damaged record is logged and replaced by `fallback`. */
export async function fetchAll(
  store: Store,
  logger: Logger,
  fallback: (name: string) => DefinitionRecord | undefined,
): Promise<Records> {
  const records: Records = new Map();
  for await (const names of fetchNames(store)) {
    const entries = await store.read(names.map(recordKey));
    for (const [at, name] of names.entries()) {
      const stored = entries[at];
      if (!stored) continue;
      try {
        const record = await inSlices(parseVersionedInSteps<DefinitionRecord>(stored.value, 1, recordKey(name)));
        records.set(name, fromStored(record));
      } catch (error) {
        logger.error({}, `${messageOf(error)}; this node keeps its previous version of that definition`);
        records.set(name, fallback(name));
      }
    }
  }
  return records;
}
