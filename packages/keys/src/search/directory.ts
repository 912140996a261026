// Searches tenants and owners. Their names have no index, so these are bounded scans.
import type { Store } from '@conclave/store';
import type { Manager } from '../native/manager.ts';
import { ofTenant, TENANTS, tenantName } from '../storage/names.ts';
import { type Page, type Paging, readRecords } from '../storage/pages.ts';
import { type Budget, scanOfIndex, scanPage } from '../storage/scan.ts';
import { type Owner, parseOwner, parseTenant, type Tenant } from '../storage/tenants.ts';

/** With more tenants than this, a search finds all owners only within one tenant. */
export const MAX_TENANTS_FOR_OWNERS = 100;

/** A picker has no next page, so its search goes much further than a list's. */
export const MAX_TENANTS_SEARCHED = 100_000;

export interface DirectoryQuery extends Paging {
  /** The start of an id. */
  readonly id?: string;
}

/** In order of id. */
export async function scanTenants(
  store: Store,
  { tenant }: Pick<Manager, 'tenant'>,
  accepts: (tenant: Tenant) => boolean,
  { id = '', ...paging }: DirectoryQuery,
  budget?: Budget,
): Promise<Page<Tenant>> {
  if (tenant === undefined)
    return scanPage(scanOfIndex(store, TENANTS, id, tenantName, parseTenant), accepts, paging, budget);
  const own = tenant.startsWith(id) ? await readRecords(store, [tenantName(tenant)], parseTenant) : [];
  return { items: own.filter(accepts), next_cursor: null };
}

/** In order of id. The caller must have checked that the tenant may be seen. */
export function scanOwners(
  store: Store,
  tenant: string,
  accepts: (owner: Owner) => boolean,
  { id = '', ...paging }: DirectoryQuery,
  budget?: Budget,
): Promise<Page<Owner>> {
  const scan = scanOfIndex(store, ofTenant.owners(tenant), id, (each) => ofTenant.owner(tenant, each), parseOwner);
  return scanPage(scan, accepts, paging, budget);
}
