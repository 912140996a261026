// Which definitions a tenant may use. A definition of no organisation needs `isNamed`: an operator has named it on the
// key.
import type { Api, Policy } from '@conclave/definitions';
import type { Tenant } from '../storage/tenants.ts';

export function mayUsePlan(tenant: Tenant, plan: Pick<Policy, 'id' | 'orgId' | 'shared'>, isNamed: boolean): boolean {
  if (plan.orgId === tenant.id || plan.shared || plan.id === tenant.plan) return true;
  return (isNamed && plan.orgId === '') || (tenant.shared_plans?.includes(plan.id) ?? false);
}

export function mayUseApi(
  tenant: Tenant,
  plan: Policy | undefined,
  api: Pick<Api, 'id' | 'orgId' | 'shared'>,
  isNamed: boolean,
): boolean {
  if (api.orgId === tenant.id || api.shared || (isNamed && api.orgId === '')) return true;
  // A plan opens its APIs if it has no organisation or the same one. Any plan opens an API of no organisation.
  const isInPlan = plan?.gives.access && plan.rights.has(api.id) && [api.orgId, ''].includes(api.orgId && plan.orgId);
  return isInPlan || (tenant.shared_apis?.includes(api.id) ?? false);
}
