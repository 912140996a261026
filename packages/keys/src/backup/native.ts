// Tenants, owners, native keys and admin tokens. Indexes and counts are made again from the records, so they are right
// although an export is no snapshot, and although the cluster may hold other records already.
import { type BackupSection, ConclaveError } from '@conclave/core';
import { z } from 'zod';
import { addScheme, openSchemes } from '../imported/schemes.ts';
import type { KeyContext } from '../native/context.ts';
import { isId } from '../native/format.ts';
import { membersOf } from '../native/listing.ts';
import { type KeyRecord, locationOf, parseKey, parseLocation, STATUSES } from '../native/record.ts';
import { noticesOf, readKey, saveKey } from '../native/repository.ts';
import { ownerIdField, tenantIdField } from '../storage/fields.ts';
import {
  ALL_KEYS,
  IMPORT_FORMATS,
  locators,
  ofTenant,
  PENDING_EXPIRY_EVENTS,
  SPREAD_COUNTERS,
  TENANTS,
  TOKEN_COUNT,
  TOKENS,
  tenantName,
  tokenName,
  unspreadName,
} from '../storage/names.ts';
import {
  type Owner,
  parseOwner,
  parseTenant,
  saveOwner,
  saveTenant,
  subjectName,
  subjectOf,
  type Tenant,
} from '../storage/tenants.ts';
import type { Transactions } from '../storage/transactions.ts';
import { type AdminToken, listTokens, ROLES } from '../tokens/admin-tokens.ts';
import { readTenants, type TenantRef } from './deleted-tenants.ts';
import { mapPages, type StoredValue, transactionalSection, valueSection, valuesUnder } from './section.ts';

const OF_TENANTS = 'conclave.tenant.{';
const part = (names: string): RegExp => new RegExp(`^[^}]+\\}\\.(${names})\\.`);
const idField = z.string().refine(isId, 'expected an id');

/** Checks the fields that names and indexes are made from, and carries the others along. */
function recordSchema<Value>(shape: z.ZodRawShape): z.ZodType<Value> {
  return z.looseObject({ format: z.literal(1), created_at: z.number(), ...shape }) as unknown as z.ZodType<Value>;
}

function tenantSection(transactions: Transactions): BackupSection {
  const schema = z.object({ record: recordSchema<Tenant>({ id: tenantIdField }) });
  const section = transactionalSection(transactions, {
    type: 'tenant',
    schema,
    tenantOf: ({ record }) => ({ tenant: record.id, createdAt: record.created_at }),
    export: () =>
      mapPages(valuesUnder(transactions.store, OF_TENANTS, /^[^}]+\}$/), ({ value }) => ({
        record: parseTenant(value),
      })),
    namesOf: ({ record }) => [tenantName(record.id)],
    async add(transaction, { record }) {
      const isNew = (await transaction.read(tenantName(record.id))) === undefined;
      if (isNew) saveTenant(transaction, record.id, undefined, record);
      // On Redis Cluster an import that was cut off may have written the record alone.
      else transaction.reindex(TENANTS, [], [record.id]);
      return isNew;
    },
  });
  return {
    ...section,
    async restore(items, author, warn, madeAt) {
      const outcomes = await section.restore(items, author, warn, madeAt);
      const kept = items.flatMap((item, at) => (outcomes[at] === 'kept' ? [schema.parse(item).record] : []));
      const present = await readTenants(
        transactions.store,
        kept.map(({ id }) => id),
      );
      for (const { id, created_at } of kept) {
        if (present.get(id)?.created_at !== created_at)
          warn?.(
            `The tenant ${id} here was made apart from the backup's. It keeps its settings, and gets that one's keys, owners and tokens`,
          );
      }
      return outcomes;
    },
  };
}

function ownerSection(transactions: Transactions): BackupSection {
  const namesOf = ({ tenant, record }: { tenant: string; record: Owner }): string[] => {
    const subject = subjectOf(record);
    return [ofTenant.owner(tenant, record.id), ...(subject === undefined ? [] : [subjectName(tenant, subject)])];
  };
  return transactionalSection(transactions, {
    type: 'owner',
    schema: z.object({ tenant: tenantIdField, record: recordSchema<Owner>({ id: ownerIdField }) }),
    export: () =>
      mapPages(valuesUnder(transactions.store, OF_TENANTS, part('owner')), ({ name, value }) => ({
        tenant: name.slice(OF_TENANTS.length, name.indexOf('}')),
        record: parseOwner(value),
      })),
    namesOf,
    tenantOf: ({ tenant, record }) => ({ tenant, createdAt: record.created_at }),
    async add(transaction, item) {
      const [present, keyOwner] = await Promise.all(namesOf(item).map((name) => transaction.read(name)));
      if (present !== undefined) return false;
      if (keyOwner !== undefined) throw new ConclaveError('invalid_backup', `the user ${keyOwner} has this subject`);
      saveOwner(transaction, item.tenant, undefined, item.record);
      return true;
    },
  });
}

function keySection(transactions: Transactions): BackupSection {
  const { store } = transactions;
  async function hasEmittedExpiry(record: KeyRecord): Promise<boolean> {
    const [notice] = noticesOf(record);
    return notice !== undefined && (await store.page(PENDING_EXPIRY_EVENTS, { prefix: notice, limit: 1 })).length === 0;
  }
  const record = recordSchema<KeyRecord>({
    id: idField,
    tenant: tenantIdField,
    name: z.string(),
    status: z.enum(STATUSES),
    proof: z.looseObject({ kind: z.string() }),
  });
  return transactionalSection(transactions, {
    type: 'key',
    schema: z.object({ record, expiry_announced: z.boolean() }),
    export: () =>
      mapPages(valuesUnder(store, OF_TENANTS, part('key')), async ({ value }) => {
        const key = parseKey(value);
        return { record: key, expiry_announced: await hasEmittedExpiry(key) };
      }),
    namesOf: ({ record: { tenant, id } }) => [ofTenant.key(tenant, id), locators.byId(id)],
    tenantOf: ({ record }) => ({ tenant: record.tenant, createdAt: record.created_at }),
    async add(transaction, { record: key, expiry_announced }) {
      const location = await transaction.read(locators.byId(key.id));
      if (location !== undefined && location !== locationOf(key))
        throw new ConclaveError('invalid_backup', `another key has the id ${key.id}`);
      const present = await readKey(transaction, key);
      if (!present) {
        saveKey(transaction, undefined, key);
        if (expiry_announced) transaction.reindex(PENDING_EXPIRY_EVENTS, noticesOf(key), []);
      } else {
        // On Redis Cluster these entries are in other slots than the record, so an interrupted import may have missed
        // them.
        if (location === undefined) transaction.set(locators.byId(key.id), locationOf(present));
        transaction.reindex(ALL_KEYS, [], membersOf(present, false));
      }
      return !present;
    },
  });
}

function tokenSection(transactions: Transactions): BackupSection {
  return transactionalSection(transactions, {
    type: 'token',
    schema: z.object({ record: recordSchema<AdminToken>({ id: idField, role: z.enum(ROLES), digest: z.string() }) }),
    async *export() {
      yield (await listTokens(transactions.store)).map((record) => ({ record }));
    },
    namesOf: ({ record }) => [tokenName(record.id)],
    tenantOf: ({ record: { tenant, created_at, revoked_at } }) =>
      tenant && !revoked_at ? { tenant, createdAt: created_at } : undefined,
    async add(transaction, { record }) {
      transaction.reindex(TOKENS, [], [record.id]);
      if ((await transaction.read(tokenName(record.id))) !== undefined) return false;
      transaction.set(tokenName(record.id), JSON.stringify(record));
      transaction.add(TOKEN_COUNT, 1);
      return true;
    },
  });
}

function schemeSection(transactions: Transactions, { vault, settings: { retiredPeppers } }: KeyContext): BackupSection {
  return transactionalSection(transactions, {
    type: 'import_formats',
    schema: z.object({ value: z.string() }),
    async *export() {
      const [entry] = await transactions.store.read([IMPORT_FORMATS]);
      yield entry ? [{ value: entry.value }] : [];
    },
    namesOf: () => [IMPORT_FORMATS],
    async add(transaction, { value }) {
      const before = await transaction.read(IMPORT_FORMATS);
      for (const scheme of openSchemes(vault, retiredPeppers, value))
        await addScheme(transaction, vault, retiredPeppers, scheme);
      return before !== (await transaction.read(IMPORT_FORMATS));
    },
  });
}

function tenantOfLocator({ value }: StoredValue): TenantRef {
  try {
    return { tenant: tenantIdField.parse(parseLocation(value).tenant) };
  } catch {
    throw new ConclaveError('invalid_backup', 'a locator names no tenant');
  }
}

/** A spread counter goes under its tenant's name, which any store and any release can take. It comes first, as the later one. */
function counterSection(transactions: Transactions): BackupSection {
  const section = valueSection(transactions, 'counter', OF_TENANTS, part('quota|uses|last-use|day|nonce|tombstone'));
  const { store } = transactions;
  return {
    ...section,
    async *export() {
      if (store.isSharded)
        yield* mapPages(valuesUnder(store, SPREAD_COUNTERS, /\}\.quota\./), (each) => ({
          ...each,
          name: unspreadName(each.name),
        }));
      yield* section.export();
    },
  };
}

/** Counters come before keys, so that no key works for a moment with its quota unspent. */
export function nativeSections(transactions: Transactions, context: KeyContext): BackupSection[] {
  return [
    tenantSection(transactions),
    ownerSection(transactions),
    counterSection(transactions),
    schemeSection(transactions, context),
    keySection(transactions),
    valueSection(transactions, 'locator', 'conclave.', /^conclave\.(imported|public-key)\./, tenantOfLocator),
    tokenSection(transactions),
  ];
}
