// What the sections of the traffic store have in common.
import { type BackupSection, ConclaveError, type RestoreOutcome, validate } from '@conclave/core';
import type { Entry, Store } from '@conclave/store';
import { z } from 'zod';
import type { Transaction } from '../storage/transaction.ts';
import type { Transactions } from '../storage/transactions.ts';
import { deletedTenantErrors, type TenantRef } from './deleted-tenants.ts';

const ITEMS_PER_COMMIT = 100;

/** An absolute time, so that a quota renews on schedule however old the backup is. */
export const expiryField = z.number().optional();

export interface SectionRules<Item> {
  readonly type: string;
  readonly schema: z.ZodType<Item>;
  export(): AsyncIterable<readonly Item[]>;
  /** The names that `add` reads, which are fetched together beforehand. */
  namesOf(item: Item): string[];
  /** The item's tenant, for items that a later tenant with the same id must not inherit. */
  tenantOf?(item: Item): TenantRef | undefined;
  /** Returns whether the item was added. To reject the item, throw before writing anything. */
  add(transaction: Transaction, item: Item): Promise<boolean>;
}

export function rejectionIn(error: unknown): ConclaveError {
  if (error instanceof ConclaveError && error.code !== 'store_unavailable') return error;
  throw error;
}

export function transactionalSection<Item extends object>(
  transactions: Transactions,
  rules: SectionRules<Item>,
): BackupSection {
  async function addAll(transaction: Transaction, items: readonly Item[], madeAt: number): Promise<RestoreOutcome[]> {
    const rejections = await deletedTenantErrors(
      transactions.store,
      items.map((item) => rules.tenantOf?.(item)),
      madeAt,
    );
    await Promise.all(items.flatMap(rules.namesOf).map((name) => transaction.read(name)));
    const outcomes: RestoreOutcome[] = [];
    for (const [at, item] of items.entries())
      outcomes.push(
        rejections[at] ?? (await rules.add(transaction, item).then((isNew) => (isNew ? 'added' : 'kept'), rejectionIn)),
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
          ...(await transactions.transact(author, anchor, (transaction) => addAll(transaction, batch, madeAt))).result,
        );
      }
      return outcomes;
    },
  };
}

export interface StoredValue {
  readonly name: string;
  readonly value: string;
  readonly expires_at?: number | undefined;
}

export function storedValueOf(store: Store, name: string, { value, ttlMs }: Entry): StoredValue {
  return { name, value, expires_at: ttlMs === undefined ? undefined : store.now() + ttlMs };
}

/** The values whose names start with `prefix` and fit `pattern`, a page at a time. */
export async function* valuesUnder(store: Store, prefix: string, pattern = /^/): AsyncIterable<StoredValue[]> {
  for await (const page of store.scan(prefix)) {
    const names = page.filter((name) => pattern.test(name));
    const entries = names.length > 0 ? await store.read(names) : [];
    yield entries.flatMap((entry, at) => (entry ? [storedValueOf(store, names[at] as string, entry)] : []));
  }
}

export async function* mapPages<From, To>(
  pages: AsyncIterable<readonly From[]>,
  change: (item: From) => To | Promise<To>,
): AsyncIterable<To[]> {
  for await (const page of pages) yield await Promise.all(page.map(change));
}

export async function setIfAbsent(
  transaction: Transaction,
  { name, value, expires_at }: StoredValue,
): Promise<boolean> {
  const ttlMs = expires_at === undefined ? undefined : expires_at - transaction.now;
  if ((ttlMs ?? 1) <= 0 || (await transaction.read(name)) !== undefined) return false;
  transaction.set(name, value, ttlMs);
  return true;
}

/** Values that go from store to store as they are. `pattern` keeps an import from writing any other name. */
export function valueSection(
  transactions: Transactions,
  type: string,
  prefix: string,
  pattern: RegExp,
  tenantOf?: SectionRules<StoredValue>['tenantOf'],
): BackupSection {
  return transactionalSection<StoredValue>(transactions, {
    type,
    tenantOf,
    schema: z.object({
      name: z.string().startsWith(prefix).regex(pattern),
      value: z.string(),
      expires_at: expiryField,
    }),
    export: () => valuesUnder(transactions.store, prefix, pattern),
    namesOf: ({ name }) => [name],
    add: setIfAbsent,
  });
}
