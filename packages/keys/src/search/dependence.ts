// Whether a key depends on some APIs and plans. The key list's filters and the count of dependents must agree.
import { type ApiIdentity, ApiSet } from '../native/api-set.ts';
import type { KeyContext } from '../native/context.ts';
import { oncePerRights, opensAny } from '../native/reach.ts';
import type { KeyRecord } from '../native/record.ts';
import type { Tenant } from '../storage/tenants.ts';
import type { SearchDeps } from './deps.ts';

export type KeyTest = (key: KeyRecord, tenant: Tenant) => boolean;

/** A deleted API as it last was. Of one that is forgotten, only the keys and plans that name it can be found. */
export async function apiIdentityOf({ context, deletedDefinitions }: SearchDeps, id: string): Promise<ApiIdentity> {
  return context.plans.apiOf(id) ?? (await deletedDefinitions.get('api', id)) ?? { id, name: id, orgId: '' };
}

export function opening(context: KeyContext, apis: Iterable<ApiIdentity>): KeyTest {
  const set = new ApiSet(apis);
  return set.byId.size === 0 ? () => false : oncePerRights((key, tenant) => opensAny(context, key, tenant, set));
}

export function holding(planIds: Iterable<string>): KeyTest {
  const ids = new Set<string | undefined>(planIds);
  return (key, tenant) => ids.has(key.plan ?? tenant.plan);
}
