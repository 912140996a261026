// What the sections of the traffic store have in common.
import { type BackupSection, ConclaveError, type RestoreOutcome, validate } from '@conclave/core';
import type { Entry, Store } from '@conclave/store';
import { z } from 'zod';
import type { Transaction } from '../storage/transaction.ts';
import type { Transactions } from '../storage/transactions.ts';
import { type Belonging, refusalsOfPredecessors } from './predecessors.ts';

const ITEMS_PER_COMMIT = 100;

/** A moment, not a span, so that a quota renews when it would have, however long the backup lay. */
export const expiryField = z.number().optional();

export interface SectionRules<Item> {
  readonly type: string;
  readonly schema: z.ZodType<Item>;
  export(): AsyncIterable<readonly Item[]>;
  /** The names that `add` reads, which are fetched together beforehand. */
  namesOf(item: Item): string[];
  /** For what a later tenant with the same id must not get. */
  belongingOf?(item: Item): Belonging | undefined;
  /** Whether it added the item. It refuses by throwing, before it has written anything. */
  add(transaction: Transaction, item: Item): Promise<boolean>;
}

export function refusalIn(error: unknown): ConclaveError {
  if (error instanceof ConclaveError && error.code !== 'store_unavailable') return error;
  throw error;
}

export function transactionalSection<Item extends object>(
  ledger: Transactions,
  rules: SectionRules<Item>,
): BackupSection {
  async function addAll(transaction: Transaction, items: readonly Item[], madeAt: number): Promise<RestoreOutcome[]> {
    const refusals = await refusalsOfPredecessors(
      ledger.store,
      items.map((item) => rules.belongingOf?.(item)),
      madeAt,
    );
    await Promise.all(items.flatMap(rules.namesOf).map((name) => transaction.read(name)));
    const outcomes: RestoreOutcome[] = [];
    for (const [at, item] of items.entries())
      outcomes.push(
        refusals[at] ?? (await rules.add(transaction, item).then((isNew) => (isNew ? 'added' : 'kept'), refusalIn)),
      );
    const added = outcomes.filter((outcome) => outcome === 'added').length;
    if (added > 0) transaction.audit({ action: 'backup.import', object: rules.type, detail: { added } });
    return outcomes;
  }
  return {
    type: rules.type,
    export: rules.export,
    async restore(written, author, _warn, madeAt = 0) {
      const items = written.map((item) => validate(rules.schema, item, 'invalid_backup'));
      const outcomes: RestoreOutcome[] = [];
      while (items.length > 0) {
        const batch = items.splice(0, ITEMS_PER_COMMIT);
        const [anchor = ''] = batch.flatMap(rules.namesOf);
        outcomes.push(
          ...(await ledger.transact(author, anchor, (transaction) => addAll(transaction, batch, madeAt))).result,
        );
      }
      return outcomes;
    },
  };
}

export interface Held {
  readonly name: string;
  readonly value: string;
  readonly expires_at?: number | undefined;
}

export function heldOf(store: Store, name: string, { value, ttlMs }: Entry): Held {
  return { name, value, expires_at: ttlMs === undefined ? undefined : store.now() + ttlMs };
}

/** The values whose names start with `prefix` and fit `pattern`, a page at a time. */
export async function* valuesUnder(store: Store, prefix: string, pattern = /^/): AsyncIterable<Held[]> {
  for await (const page of store.scan(prefix)) {
    const names = page.filter((name) => pattern.test(name));
    const entries = names.length > 0 ? await store.read(names) : [];
    yield entries.flatMap((entry, at) => (entry ? [heldOf(store, names[at] as string, entry)] : []));
  }
}

export async function* mapPages<From, To>(
  pages: AsyncIterable<readonly From[]>,
  change: (item: From) => To | Promise<To>,
): AsyncIterable<To[]> {
  for await (const page of pages) yield await Promise.all(page.map(change));
}

export async function setIfAbsent(transaction: Transaction, { name, value, expires_at }: Held): Promise<boolean> {
  const ttlMs = expires_at === undefined ? undefined : expires_at - transaction.now;
  if ((ttlMs ?? 1) <= 0 || (await transaction.read(name)) !== undefined) return false;
  transaction.set(name, value, ttlMs);
  return true;
}

/** Values that go from store to store as they are. `pattern` keeps an import from writing any other name. */
export function valueSection(
  ledger: Transactions,
  type: string,
  prefix: string,
  pattern: RegExp,
  belongingOf?: SectionRules<Held>['belongingOf'],
): BackupSection {
  return transactionalSection<Held>(ledger, {
    type,
    belongingOf,
    schema: z.object({
      name: z.string().startsWith(prefix).regex(pattern),
      value: z.string(),
      expires_at: expiryField,
    }),
    export: () => valuesUnder(ledger.store, prefix, pattern),
    namesOf: ({ name }) => [name],
    add: setIfAbsent,
  });
}
