// Tenants and owners as the admin and self-service APIs show them.
import { z } from 'zod';
import type { KeyContext } from '../native/context.ts';
import { planOf } from '../native/rules.ts';
import { mayUseApi, mayUsePlan } from '../native/tenant-access.ts';
import { type Owner, subjectOf, type Tenant } from '../storage/tenants.ts';

const texts = z.array(z.string()).readonly();

export const tenantViewSchema = z.object({
  id: z.string(),
  name: z.string(),
  plan: z.string().nullable(),
  disabled: z.boolean(),
  permissions: texts.nullable(),
  shared_apis: texts,
  shared_plans: texts,
  keys_manage_keys: z.boolean(),
  identity_provider: z.object({ issuer: z.string(), audience: z.string() }).nullable(),
  new_user_permissions: texts.nullable(),
  metadata: z.record(z.string(), z.unknown()),
  active_keys: z.number(),
  created_at: z.iso.datetime(),
});

export const ownerViewSchema = z.object({
  id: z.string(),
  type: z.enum(['user', 'group']),
  name: z.string().nullable(),
  permissions: texts,
  disabled: z.boolean(),
  subject: z.string().optional(),
  manages_tenant: z.boolean().optional(),
  members: texts.optional(),
  created_at: z.iso.datetime(),
});

const named = z.array(z.object({ id: z.string(), name: z.string() }));

export const catalogueSchema = z.object({ apis: named, plans: named });

export function describeTenant(tenant: Tenant, activeKeys: number): z.output<typeof tenantViewSchema> {
  return {
    id: tenant.id,
    name: tenant.name,
    plan: tenant.plan ?? null,
    disabled: tenant.disabled ?? false,
    permissions: tenant.permissions ?? null,
    shared_apis: tenant.shared_apis ?? [],
    shared_plans: tenant.shared_plans ?? [],
    keys_manage_keys: tenant.keys_manage_keys ?? false,
    identity_provider: tenant.identity_provider ?? null,
    new_user_permissions: tenant.new_user_permissions ?? null,
    metadata: tenant.metadata ?? {},
    active_keys: activeKeys,
    created_at: new Date(tenant.created_at).toISOString(),
  };
}

export function describeOwner(owner: Owner): z.output<typeof ownerViewSchema> {
  const { id, type, permissions, disabled = false, manages_tenant = false, members = [] } = owner;
  const particulars = type === 'user' ? { subject: subjectOf(owner), manages_tenant } : { members };
  const created_at = new Date(owner.created_at).toISOString();
  return { id, type, name: owner.name ?? null, permissions, disabled, ...particulars, created_at };
}

/** What the keys of a tenant may name. */
export function catalogueOf(
  { plans }: KeyContext,
  tenant: Tenant,
  isOperator: boolean,
): z.output<typeof catalogueSchema> {
  const plan = planOf(plans, tenant, {});
  const apis = plans.apis().filter((api) => mayUseApi(tenant, plan, api, isOperator));
  const offered = plans.policies().filter((policy) => mayUsePlan(tenant, policy, isOperator));
  return { apis: apis.map(({ id, name }) => ({ id, name })), plans: offered.map(({ id, name }) => ({ id, name })) };
}
