import { UNITS } from '@conclave/core';
import {
  planOf,
  readSpend,
  type Spend,
  sharedLimitsOf,
  spendSchema,
  type Tenant,
  topUpSchema,
  topUpWarnings,
} from '@conclave/keys';
import { z } from 'zod';
import { type Route, route, SMALL_BODY_BYTES } from '../../route.ts';
import { managerOf, noticesField, noticesOf } from './common.ts';
import type { TenantRouteOptions } from './tenants.ts';

const PATH = '/tyk/v1/tenants/:tenant';

export function spendRoutes({ context, tenants }: Pick<TenantRouteOptions, 'context' | 'tenants'>): Route[] {
  const { store, plans } = context;
  async function spendOf(tenant: Tenant): Promise<Spend[]> {
    return (await readSpend(store, [sharedLimitsOf(tenant, planOf(plans, tenant, {}))]))[0] ?? [];
  }
  return [
    route({
      method: 'GET',
      path: `${PATH}/spend`,
      operationId: 'getTenantSpend',
      summary: "What is spent of the quota, the budgets and the credit that the tenant's keys share",
      tenantAware: true,
      response: z.object({ items: z.array(spendSchema) }),
      errors: ['tenant_not_found'],
      handle: async (call) => ({ items: await spendOf(await tenants.get(managerOf(call), call.param('tenant'))) }),
    }),
    route({
      method: 'POST',
      path: `${PATH}/top-up`,
      operationId: 'topUpTenant',
      retry: 'once_path',
      summary: 'Give a tenant credit, which its keys use once a quota or a budget is used up',
      body: topUpSchema,
      maxBodyBytes: SMALL_BODY_BYTES,
      response: z.object({
        tenant: z.string(),
        unit: z.enum(UNITS),
        amount: z.number(),
        credit: z.number().nullable().describe('What is left now in this unit; null if that could not be read'),
        ...noticesField,
      }),
      errors: ['tenant_not_found', 'format_not_supported'],
      async handle(call) {
        const { unit, amount } = call.body;
        const key = call.request.headers.get('idempotency-key') || undefined;
        const change = await tenants.topUp(managerOf(call), call.param('tenant'), call.body, key);
        const tenant = change.result;
        // The top-up is made, and an error now would invite a second one.
        const spend = await spendOf(tenant).catch(() => undefined);
        const credit = spend
          ? (spend.find((each) => each.kind === 'credit' && each.unit === unit)?.remaining ?? 0)
          : null;
        const warnings = amount > 0 ? topUpWarnings(tenant, planOf(plans, tenant, {}), unit) : [];
        return {
          tenant: tenant.id,
          unit,
          amount,
          credit,
          ...(await noticesOf(managerOf(call), change, undefined, warnings)),
        };
      },
    }),
  ];
}
