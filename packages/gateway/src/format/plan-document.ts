import { ConclaveError, isJsonObject, type JsonObject, listOf } from '@conclave/core';
import { writeBudgets, writeLimit, writeSpan } from '@conclave/definitions';
import type { planSchema } from '@conclave/keys';
import type { z } from 'zod';
import { escapeVariables } from './variables.ts';

type Limit = {
  readonly max: number;
  readonly period_seconds?: number | undefined;
  readonly calendar_month?: boolean | undefined;
  readonly soft?: boolean | undefined;
  readonly window?: 'fixed' | undefined;
};

const textOf = (limit: Limit | null | undefined): string | undefined =>
  limit
    ? writeLimit({
        max: limit.max,
        periodMs: Math.ceil((limit.period_seconds ?? 0) * 1000),
        monthly: limit.calendar_month,
        soft: limit.soft,
        fixed: limit.window === 'fixed',
      })
    : undefined;

const holdsVariable = (value: unknown): boolean => /(?<!\$)\$\{/.test(JSON.stringify(value) ?? '');

/** A plan in our format, after an edit through `/tyk/v1/plans`. What that route cannot say is kept. */
export function editedPlanOf(id: string, plan: z.output<typeof planSchema>, before: JsonObject): JsonObject {
  const entries = new Map(listOf(before.apis).flatMap((entry) => (isJsonObject(entry) ? [[entry.id, entry]] : [])));
  const { rate_limit, quota, apis } = plan;
  const needed = Object.entries({ apis, rate_limit, quota }).flatMap(([part, value]) => (value ? [part] : []));
  const fields = {
    ...before,
    name: plan.name && plan.name !== id ? escapeVariables(plan.name) : undefined,
    tenant: plan.tenant,
    shared: plan.shared || undefined,
    apis: apis?.map((api) => entries.get(api) ?? api),
    rate_limit: textOf(rate_limit) ?? (before.rate_limit === 'none' ? 'none' : undefined),
    quota: textOf(quota) ?? (before.quota === 'none' ? 'none' : undefined),
    budgets: plan.budgets && writeBudgets(plan.budgets),
    max_in_flight: plan.max_in_flight,
    models: plan.models,
    thresholds: plan.thresholds,
    throttle: rate_limit && before.throttle,
    gives: before.gives && [...new Set([...listOf(before.gives).filter((part) => apis || part !== 'apis'), ...needed])],
    pooled: plan.pooled || undefined,
    key_prefix: plan.key_prefix,
    max_keys: plan.max_keys,
    max_keys_per_owner: plan.max_keys_per_owner,
    key_lifetime: plan.key_lifetime_seconds && writeSpan(plan.key_lifetime_seconds * 1000),
  };
  // The edit was made to the plan as a node reads it, with its variables filled in.
  const filled = Object.entries(fields).find(
    ([name, value]) => value !== before[name] && holdsVariable(before[name]) && !holdsVariable(value),
  );
  if (filled) throw new ConclaveError('invalid_request', `${filled[0]} holds a variable; edit the plan's file instead`);
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined && value !== null));
}
