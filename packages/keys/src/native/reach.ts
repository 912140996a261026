// Whether a key opens any API. Its grant decides; this file only picks the few APIs that are worth asking about.

import { Grant } from '../grant/grant.ts';
import type { PolicyLookup, StoredKey } from '../grant/terms.ts';
import type { Tenant } from '../storage/tenants.ts';
import type { ApiSet } from './api-set.ts';
import type { KeyContext, PlanLookup } from './context.ts';
import type { KeyRecord } from './record.ts';
import { grantOf } from './resolved-key.ts';
import { planOf } from './rules.ts';

const MAX_MISSING_NAMED = 100;
const MAX_APIS_COMPARED = 10;
const MAX_REMEMBERED = 10_000;
/** So few APIs are quicker to ask about than those that a key names. */
const FEW = 2;

/** Gives one result for all of a tenant's keys that have the same plan and APIs, since they open the same. */
export function oncePerRights<Result>(
  work: (key: KeyRecord, tenant: Tenant) => Result,
): (key: KeyRecord, tenant: Tenant) => Result {
  const results = new Map<string, Result>();
  return (key, tenant) => {
    if (key.apis && key.apis.length > MAX_APIS_COMPARED) return work(key, tenant);
    const name = JSON.stringify([tenant.id, key.plan, key.apis]);
    if (results.size >= MAX_REMEMBERED) results.clear();
    if (!results.has(name)) results.set(name, work(key, tenant));
    return results.get(name) as Result;
  };
}

function opensOneOf(grant: Grant, apis: ApiSet, candidates: readonly Iterable<string>[]): boolean {
  for (const ids of candidates) {
    for (const id of ids) {
      const api = apis.byId.get(id);
      if (api && grant.accessTo(api)) return true;
    }
  }
  return false;
}

function namedApisOf(plans: PlanLookup, key: KeyRecord, tenant: Tenant): Iterable<string> | undefined {
  const plan = planOf(plans, tenant, key);
  return key.apis ?? (plan?.gives.access ? plan.rights.keys() : undefined);
}

/** Ignores the key's status. */
export function opensAny(context: KeyContext, key: KeyRecord, tenant: Tenant, apis: ApiSet): boolean {
  const grant = grantOf(context, key, tenant);
  if (apis.byId.size <= FEW) return opensOneOf(grant, apis, [apis.byId.keys()]);
  const named = namedApisOf(context.plans, key, tenant);
  return opensOneOf(
    grant,
    apis,
    named ? [named] : [apis.byTenant.get(tenant.id) ?? [], apis.shared, tenant.shared_apis ?? []],
  );
}

/** As `opensAny`, for a key of another format, which has no tenant's record. */
export function foreignOpensAny(policyOf: PolicyLookup, key: StoredKey, apis: ApiSet): boolean {
  const { rights, policyIds, opensEveryApi } = key.terms;
  const named = [rights.keys(), ...policyIds.map((id) => policyOf(id)?.rights.keys() ?? [])];
  return opensOneOf(
    new Grant(key, policyOf),
    apis,
    opensEveryApi || apis.byId.size <= FEW ? [apis.byId.keys()] : named,
  );
}

/** The deleted APIs among those that the key names or, if it names none, among its plan's. */
export function missingApisOf(plans: PlanLookup, key: KeyRecord, tenant: Tenant): string[] {
  return [...(namedApisOf(plans, key, tenant) ?? [])].filter((id) => !plans.apiOf(id)).slice(0, MAX_MISSING_NAMED);
}
