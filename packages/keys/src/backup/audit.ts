// Imported entries go into a separate log beside each live log, since they may be older than its entries.
import { type BackupSection, ConclaveError, type RestoreOutcome, validate } from '@conclave/core';
import { AUDIT_KEPT, type AuditEntry, DEFINITIONS_AUDIT, type Store, TRAFFIC_AUDIT } from '@conclave/store';
import { z } from 'zod';
import type { AuditStores } from '../storage/audit-log.ts';
import { auditLogsOf, DENIALS_AUDIT, importedLog, TENANTS } from '../storage/names.ts';

const PAGE = 1000;
const MAX_ATTEMPTS = 10;

const itemSchema = z.object({
  log: z.enum(['changes', 'definitions', 'denials', 'tenant']),
  entry: z.looseObject({ format: z.literal(1), id: z.ulid(), time: z.string(), tenant: z.string().nullable() }),
});

type Item = z.output<typeof itemSchema>;
type LogLocation = readonly [store: Store, name: string];

function locationOfLog({ coordination, traffic }: AuditStores, log: Item['log'], tenant: string | null): LogLocation {
  if (log === 'definitions') return [coordination, DEFINITIONS_AUDIT];
  if (log === 'tenant') return [traffic, auditLogsOf(tenant ?? undefined)[0] as string];
  return [traffic, log === 'denials' ? DENIALS_AUDIT : TRAFFIC_AUDIT];
}

/**
 * Sorted by id, which a log is only roughly. So one log, of at most twice `AUDIT_KEPT` entries, is in memory at a time.
 */
async function* entriesOf([store, name]: LogLocation): AsyncIterable<AuditEntry[]> {
  const texts = new Map<string, string>();
  for (const log of [importedLog(name), name]) {
    let after: string | undefined;
    do {
      const rows = await store.readLog(log, { after, limit: PAGE });
      for (const { value } of rows) texts.set((JSON.parse(value) as AuditEntry).id, value);
      after = rows[PAGE - 1]?.position;
    } while (after);
  }
  const ids = [...texts.keys()].sort().slice(-AUDIT_KEPT);
  while (ids.length > 0) yield ids.splice(0, PAGE).map((id) => JSON.parse(texts.get(id) as string));
}

async function tenantIds(store: Store): Promise<Set<string>> {
  const ids = new Set<string>();
  let after: string | undefined;
  do {
    const page = await store.page(TENANTS, { after, limit: PAGE });
    for (const id of page) ids.add(id);
    after = page[PAGE - 1];
  } while (after);
  return ids;
}

/** Takes the entries that are newer than the last one imported, which makes a second run harmless. */
async function append([store, name]: LogLocation, entries: readonly Item['entry'][]): Promise<RestoreOutcome[]> {
  const key = importedLog(name);
  const newestKey = store.beside(key, `${key}.newest`);
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const [before] = await store.read([newestKey]);
    let newest = before?.value ?? '';
    const fresh = new Set<Item['entry']>();
    for (const entry of entries) {
      if (entry.id <= newest) continue;
      fresh.add(entry);
      newest = entry.id;
    }
    const appends = [...fresh].map(
      (entry) => ({ op: 'append', key, value: JSON.stringify(entry), keep: AUDIT_KEPT }) as const,
    );
    const writes = [...appends, { op: 'set', key: newestKey, value: newest } as const];
    if (
      fresh.size === 0 ||
      (await store.commit({ checks: [{ key: newestKey, value: before?.value }], writes, durable: true })).ok
    )
      return entries.map((entry) => (fresh.has(entry) ? 'added' : 'kept'));
  }
  throw new ConclaveError('key_contended');
}

export function auditSection(stores: AuditStores): BackupSection {
  return {
    type: 'audit',
    async *export() {
      // An organisation with only Tyk-format keys has its own log without being a tenant.
      const tenants = await tenantIds(stores.traffic);
      for (const log of ['definitions', 'denials', 'changes'] as const) {
        for await (const entries of entriesOf(locationOfLog(stores, log, null))) {
          for (const { tenant } of entries) if (tenant && auditLogsOf(tenant).length > 1) tenants.add(tenant);
          yield entries.map((entry) => ({ log, entry }));
        }
      }
      for (const tenant of tenants)
        for await (const entries of entriesOf(locationOfLog(stores, 'tenant', tenant)))
          yield entries.map((entry) => ({ log: 'tenant', entry }));
    },
    async restore(written) {
      const items = written.map((item) => validate(itemSchema, item, 'invalid_backup'));
      const locations = items.map(({ log, entry }) => locationOfLog(stores, log, entry.tenant));
      const outcomes: RestoreOutcome[] = [];
      for (let start = 0, end = 0; start < items.length; start = end) {
        while (locations[end]?.[1] === locations[start]?.[1]) end++;
        const entries = items.slice(start, end).map(({ entry }) => entry);
        outcomes.push(...(await append(locations[start] as LogLocation, entries)));
      }
      return outcomes;
    },
  };
}
