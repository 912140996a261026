// The short form of a plan, as the admin API reads and writes it.
import { isLimiting, keyPrefixField, meteringFields, type Policy } from '@conclave/definitions';
import { z } from 'zod';
import { apiListField, quotaField, rateField, windowField } from '../native/fields.ts';
import { describeMetering, meteringViewFields } from '../native/spend.ts';
import { quotaViewSchema } from '../native/view.ts';
import { definitionIdField, nameField, tenantIdField } from '../storage/fields.ts';

const maximum = z.int().min(1).max(1e9).nullish();

export const planSchema = z.strictObject({
  id: definitionIdField.optional(),
  name: nameField.nullish(),
  tenant: tenantIdField.nullish().describe('Whose plan it is; without one, an operator assigns it'),
  shared: z.boolean().default(false).describe('The keys of every tenant may name it'),
  apis: apiListField.nullish().describe('An empty list opens no API. Without a list, it leaves that to its keys'),
  rate_limit: rateField.nullish(),
  quota: quotaField.nullish(),
  ...meteringFields,
  pooled: z.boolean().default(false).describe("A tenant's keys share the limits"),
  key_prefix: keyPrefixField.nullish(),
  max_keys: maximum.describe('Active keys that a tenant may have'),
  max_keys_per_owner: maximum,
  key_lifetime_seconds: maximum.describe('Its keys expire so long after they are made, or sooner'),
});

export const planViewSchema = z.object({
  id: z.string(),
  name: z.string(),
  tenant: z.string().nullable(),
  shared: z.boolean(),
  apis: z.array(z.string()).nullable(),
  rate_limit: z.object({ max: z.number(), period_seconds: z.number(), window: windowField }).nullable(),
  quota: quotaViewSchema.nullable(),
  ...meteringViewFields,
  pooled: z.boolean(),
  key_prefix: z.string().nullable(),
  max_keys: z.number().nullable(),
  max_keys_per_owner: z.number().nullable(),
  key_lifetime_seconds: z.number().nullable(),
});

export function describePlan(policy: Policy): z.output<typeof planViewSchema> {
  const { id, name, orgId, shared, gives, rights, allowance, plan, keyExpirySeconds } = policy;
  const { rate, quota } = allowance;
  const finite = (max = Infinity): number | null => (max === Infinity ? null : max);
  const renewal = quota?.monthly ? { calendar_month: true } : { period_seconds: (quota?.periodMs ?? 0) / 1000 };
  const window = rate?.fixed && { window: 'fixed' as const };
  return {
    id,
    name: name || id,
    tenant: orgId || null,
    shared: shared ?? false,
    apis: gives.access ? [...rights.keys()] : null,
    rate_limit:
      gives.rate && isLimiting(rate) ? { max: rate.max, period_seconds: rate.periodMs / 1000, ...window } : null,
    quota: gives.quota && isLimiting(quota) ? { max: quota.max, ...renewal, ...(quota.soft && { soft: true }) } : null,
    ...describeMetering(policy.metering),
    pooled: plan?.pooled ?? false,
    key_prefix: plan?.keyPrefix ?? null,
    max_keys: finite(plan?.maxKeys),
    max_keys_per_owner: finite(plan?.maxKeysPerOwner),
    key_lifetime_seconds: keyExpirySeconds || null,
  };
}
