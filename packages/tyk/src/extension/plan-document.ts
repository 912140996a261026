// A plan is stored as a Tyk policy with the `x-conclave` extension.

import { isJsonObject, type JsonObject } from '@conclave/core';
import { LONGEST_MONTH_MS } from '@conclave/definitions';
import type { planSchema } from '@conclave/keys';
import type { z } from 'zod';
import { EXTENSION } from './extension.ts';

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
