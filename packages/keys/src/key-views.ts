// A key as a list or a read shows it: its record, its use, and what the gateway makes of it.
import { inSlices, mapSteps } from '@conclave/core';
import { readableSchemes } from './imported/schemes.ts';
import { servedApisOf } from './native/api-set.ts';
import type { KeyContext } from './native/context.ts';
import { effectiveStatusOf } from './native/effective-status.ts';
import { missingApisOf, oncePerRights, opensAny } from './native/reach.ts';
import type { KeyRecord } from './native/record.ts';
import { grantOf } from './native/resolved-key.ts';
import { readSpend } from './native/spend.ts';
import { describeKey, type KeyView, readLimits } from './native/view.ts';
import { isoOf } from './storage/fields.ts';
import { IMPORT_FORMATS, ofTenant, tenantName } from './storage/names.ts';
import { RecordCache } from './storage/record-cache.ts';
import { parseOwner, parseTenant, type Tenant } from './storage/tenants.ts';

async function canReadImportSecret({ store, vault }: KeyContext, keys: readonly KeyRecord[]): Promise<boolean> {
  if (!keys.some(({ proof }) => proof.kind === 'imported' && proof.format === 'hmac-sha256')) return false;
  const [entry] = await store.read([IMPORT_FORMATS]);
  return readableSchemes(vault, entry?.value).some(({ format }) => format === 'hmac-sha256');
}

export async function viewKeys(
  context: KeyContext,
  keys: readonly KeyRecord[],
  isSelfService = false,
): Promise<KeyView[]> {
  if (keys.length === 0) return [];
  const { store, plans } = context;
  const [tenants, owners] = [new RecordCache(store, parseTenant), new RecordCache(store, parseOwner)];
  const [uses, hasImportSecret] = await Promise.all([
    store.read(keys.flatMap(({ tenant, id }) => [ofTenant.uses(tenant, id), ofTenant.lastUse(tenant, id)])),
    canReadImportSecret(context, keys),
    tenants.load(keys.map(({ tenant }) => tenantName(tenant))),
    owners.load(keys.flatMap(({ tenant, owner }) => (owner === undefined ? [] : [ofTenant.owner(tenant, owner)]))),
  ]);
  // The gateway admits no key whose tenant's record the store has lost.
  const tenantOf = ({ tenant: id }: KeyRecord): Tenant =>
    tenants.get(tenantName(id)) ?? { format: 1, id, name: id, disabled: true, created_at: 0 };
  const grants = keys.map((key) => grantOf(context, key, tenantOf(key)));
  const [limits, spend] = await Promise.all([
    readLimits(
      store,
      grants.map((grant) => grant.limits),
    ),
    readSpend(
      store,
      grants.map(({ metering }) => metering?.limits ?? []),
    ),
  ]);
  const opensAnyApi = oncePerRights((key, tenant) => opensAny(context, key, tenant, servedApisOf(plans)));
  const missingOf = oncePerRights((key, tenant) => missingApisOf(plans, key, tenant));

  function view(key: KeyRecord, at: number): KeyView {
    const tenant = tenantOf(key);
    const owner = key.owner === undefined ? undefined : owners.get(ofTenant.owner(key.tenant, key.owner));
    const [lastTime, lastAddress] = uses[2 * at + 1]?.value.split(' ') ?? [];
    return {
      ...describeKey(key, store.now(), isSelfService),
      effective_status: effectiveStatusOf(context, key, { tenant, owner, hasImportSecret, opensAnyApi }),
      effective_plan: key.plan ?? tenant.plan ?? null,
      missing_apis: missingOf(key, tenant),
      tenant_name: tenant.name,
      owner_name: owner?.name ?? null,
      last_used_at: isoOf(lastTime === undefined ? undefined : Number(lastTime)),
      last_ip: lastAddress || null,
      use_count: Number(uses[2 * at]?.value ?? 0),
      limits: limits[at] ?? [],
      spend: spend[at] ?? [],
    };
  }
  return inSlices(mapSteps(keys, view));
}
