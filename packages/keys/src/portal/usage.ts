// The response of `/v1/me`: the portal user, their plan, and what is left of its limits.
import { isLimiting, type Policy } from '@conclave/definitions';
import type { Limit } from '@conclave/store';
import { z } from 'zod';
import type { KeyContext } from '../native/context.ts';
import { poolOf } from '../native/counters.ts';
import { readDailyUses } from '../native/meter.ts';
import { grantOf } from '../native/resolved-key.ts';
import { planOf } from '../native/rules.ts';
import { readSpend, sharedLimitsOf, spendSchema } from '../native/spend.ts';
import { mayUseApi } from '../native/tenant-access.ts';
import { limitViewSchema, readLimits } from '../native/view.ts';
import { ofTenant } from '../storage/names.ts';
import type { Tenant } from '../storage/tenants.ts';
import { describePlan, planViewSchema } from '../tenants/plans.ts';
import { catalogueSchema } from '../tenants/view.ts';
import type { PortalUser } from './users.ts';

const named = z.object({ id: z.string(), name: z.string().nullable() });

export const usageSchema = z.array(z.object({ date: z.iso.date(), requests: z.number() }));

export const portalUserViewSchema = z.object({
  tenant: named,
  user: named.extend({ manages_tenant: z.boolean() }).nullable(),
  key_id: z.string().nullable().describe('Where the caller is a key'),
  plan: planViewSchema.omit({ tenant: true, shared: true }).nullable(),
  active_keys: z.number().describe("The tenant's"),
  limits: z.array(limitViewSchema).describe("Those of the calling key, or else those that the tenant's keys pool"),
  spend: z
    .array(spendSchema)
    .describe('Budgets, credit and limits in flight, of the calling key or else of the tenant'),
  apis: catalogueSchema.shape.apis,
  usage: usageSchema.describe("The tenant's requests on each of the last 30 days, in UTC"),
});

function pooledLimitsOf(tenant: Tenant, plan: Policy | undefined): Limit[] {
  if (!plan?.plan?.pooled) return [];
  const pool = poolOf(tenant, plan.id);
  return (['rate', 'quota'] as const).flatMap((kind) => {
    const size = plan.allowance[kind];
    return plan.gives[kind] && isLimiting(size) ? [{ kind, key: pool[kind](undefined), ...size }] : [];
  });
}

/** The APIs that the calling key opens, or that a new key of this user would open. */
function apisOf(
  context: KeyContext,
  { tenant, key }: PortalUser,
  plan: Policy | undefined,
): z.output<typeof catalogueSchema>['apis'] {
  const grant = key && grantOf(context, key, tenant);
  const isOnPlan = (id: string): boolean =>
    plan ? !plan.gives.access || plan.rights.has(id) : tenant.plan === undefined;
  return context.plans
    .apis()
    .filter((api) => (grant ? grant.accessTo(api) : mayUseApi(tenant, plan, api, false) && isOnPlan(api.id)))
    .map(({ id, name }) => ({ id, name }));
}

export async function describePortalUser(
  context: KeyContext,
  portalUser: PortalUser,
): Promise<z.output<typeof portalUserViewSchema>> {
  const { store, plans } = context;
  const { tenant, owner, key } = portalUser;
  const plan = planOf(plans, tenant, key ?? {});
  const grant = key && grantOf(context, key, tenant);
  const metered = grant
    ? (grant.metering?.limits ?? [])
    : sharedLimitsOf(tenant, plan).filter(({ kind }) => kind !== 'quota');
  const [[active], [limits = []], [spend = []], usage] = await Promise.all([
    store.read([ofTenant.active(tenant.id)]),
    readLimits(store, [grant?.limits ?? pooledLimitsOf(tenant, plan)]),
    readSpend(store, [metered]),
    readDailyUses(store, tenant.id, tenant.generation),
  ]);
  return {
    tenant: { id: tenant.id, name: tenant.name },
    user:
      owner && !key ? { id: owner.id, name: owner.name ?? null, manages_tenant: owner.manages_tenant ?? false } : null,
    key_id: key?.id ?? null,
    plan: plan ? portalUserViewSchema.shape.plan.parse(describePlan(plan)) : null,
    active_keys: Number(active?.value ?? 0),
    limits,
    spend,
    apis: apisOf(context, portalUser, plan),
    usage,
  };
}
