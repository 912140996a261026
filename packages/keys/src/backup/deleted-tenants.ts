// A tenant that reuses a deleted tenant's id inherits nothing, not even from a backup. A tenant created after the store
// was lost has no generation, since no deletion is known, and so gets the backup's items.

import { ConclaveError } from '@conclave/core';
import type { Store } from '@conclave/store';
import { tenantName } from '../storage/names.ts';
import { readRecords } from '../storage/pages.ts';
import { parseTenant, type Tenant } from '../storage/tenants.ts';

export interface TenantRef {
  readonly tenant: string;
  /**
   * Identifies items of a tenant that was created during the export. An imported key may have any date, so it gives
   * none.
   */
  readonly createdAt?: number;
}

export async function readTenants(store: Store, ids: readonly string[]): Promise<Map<string, Tenant>> {
  const tenants = ids.length > 0 ? await readRecords(store, [...new Set(ids)].map(tenantName), parseTenant) : [];
  return new Map(tenants.map((tenant) => [tenant.id, tenant]));
}

/** For each item, an error if its tenant has been deleted and created again since the backup. */
export async function deletedTenantErrors(
  store: Store,
  items: readonly (TenantRef | undefined)[],
  madeAt: number,
): Promise<(ConclaveError | undefined)[]> {
  const tenants = await readTenants(
    store,
    items.flatMap((item) => item?.tenant ?? []),
  );
  return items.map((item) => {
    const generation = item && tenants.get(item.tenant)?.generation;
    if (!generation || generation <= Math.max(madeAt, item.createdAt ?? 0)) return undefined;
    return new ConclaveError(
      'invalid_backup',
      `it belongs to a deleted tenant, and the tenant ${item.tenant} here is another with that id. To bring the old one back, delete this one first`,
    );
  });
}
