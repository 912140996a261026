// A plan is a Tyk policy with the `x-conclave` extension. This is its short form.
import { isJsonObject, type JsonObject } from '@conclave/core';
import { EXTENSION, isLimiting, keyPrefixField, LONGEST_MONTH_MS, type Policy } from '@conclave/definitions';
import { z } from 'zod';
import { apiListField, quotaField, rateField } from '../native/fields.ts';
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
  rate_limit: z.object({ max: z.number(), period_seconds: z.number() }).nullable(),
  quota: z
    .object({ max: z.number(), period_seconds: z.number().optional(), calendar_month: z.boolean().optional() })
    .nullable(),
  pooled: z.boolean(),
  key_prefix: z.string().nullable(),
  max_keys: z.number().nullable(),
  max_keys_per_owner: z.number().nullable(),
  key_lifetime_seconds: z.number().nullable(),
});

export function describePlan({
  id,
  name,
  orgId,
  shared,
  gives,
  rights,
  allowance,
  plan,
  keyExpirySeconds,
}: Policy): z.output<typeof planViewSchema> {
  const { rate, quota } = allowance;
  const finite = (max = Infinity): number | null => (max === Infinity ? null : max);
  const renewal = quota?.monthly ? { calendar_month: true } : { period_seconds: (quota?.periodMs ?? 0) / 1000 };
  return {
    id,
    name: name || id,
    tenant: orgId || null,
    shared: shared ?? false,
    apis: gives.access ? [...rights.keys()] : null,
    rate_limit: gives.rate && isLimiting(rate) ? { max: rate.max, period_seconds: rate.periodMs / 1000 } : null,
    quota: gives.quota && isLimiting(quota) ? { max: quota.max, ...renewal } : null,
    pooled: plan?.pooled ?? false,
    key_prefix: plan?.keyPrefix ?? null,
    max_keys: finite(plan?.maxKeys),
    max_keys_per_owner: finite(plan?.maxKeysPerOwner),
    key_lifetime_seconds: keyExpirySeconds || null,
  };
}

/** A partitioned policy gives only the parts that it names, so it must name each that the plan sets. */
function partitionsFor(
  { apis, rate_limit, quota }: z.output<typeof planSchema>,
  { partitions }: JsonObject,
): JsonObject {
  if (!isJsonObject(partitions) || !['acl', 'rate_limit', 'quota', 'complexity'].some((part) => partitions[part]))
    return {};
  const needed = Object.entries({ acl: apis, rate_limit, quota }).flatMap(([part, value]) =>
    value ? [[part, true]] : [],
  );
  return { partitions: { ...partitions, ...Object.fromEntries(needed) } };
}

/** The policy that `plan` stands for. What the short form cannot say is kept from `before`. */
export function policyDocumentOf(id: string, plan: z.output<typeof planSchema>, before: JsonObject = {}): JsonObject {
  const { rate_limit: rate, quota } = plan;
  const { access_rights: written, ...kept } = before;
  const rights = new Map(Object.entries(isJsonObject(written) ? written : {}));
  return {
    active: true,
    ...kept,
    ...partitionsFor(plan, before),
    id,
    name: plan.name ?? id,
    org_id: plan.tenant ?? '',
    ...(plan.apis && {
      access_rights: Object.fromEntries(plan.apis.map((api) => [api, rights.get(api) ?? { api_id: api }])),
    }),
    rate: rate?.max ?? -1,
    per: rate?.period_seconds ?? -1,
    quota_max: quota?.max ?? -1,
    quota_renewal_rate: quota ? (quota.period_seconds ?? LONGEST_MONTH_MS / 1000) : -1,
    key_expires_in: plan.key_lifetime_seconds ?? 0,
    [EXTENSION]: {
      shared: plan.shared,
      pooled: plan.pooled,
      calendar_month: quota?.calendar_month ?? false,
      ...(plan.apis?.length === 0 && { listed_apis_only: true }),
      ...(plan.key_prefix && { key_prefix: plan.key_prefix }),
      ...(plan.max_keys && { max_keys: plan.max_keys }),
      ...(plan.max_keys_per_owner && { max_keys_per_owner: plan.max_keys_per_owner }),
    },
  };
}
