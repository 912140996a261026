// How much of each budget is spent, as the admin and self-service APIs show it.
import { shownAmount, UNITS } from '@conclave/core';
import { isLimiting, type MeteringTerms, meteringFields, type Policy } from '@conclave/definitions';
import { type Balance, type Claim, renewalOf, type Store } from '@conclave/store';
import { z } from 'zod';
import { joinMetering, LIMIT_SOURCES, type MeteredLimit, meteringFrom } from '../grant/metering.ts';
import { isoOf } from '../storage/fields.ts';
import type { Tenant } from '../storage/tenants.ts';
import { poolOf, tenantMeteringOf } from './counters.ts';

const CLAIMS_AT_ONCE = 100;

export const meteringViewFields = {
  budgets: meteringFields.budgets.unwrap(),
  max_in_flight: z.number().nullable(),
  models: z.array(z.string()).nullable(),
  thresholds: z.array(z.number()).nullable(),
};

export function describeMetering(terms: MeteringTerms = {}): z.output<z.ZodObject<typeof meteringViewFields>> {
  const { budgets = null, max_in_flight = null, models = null, thresholds = null } = terms;
  return { budgets, max_in_flight, models, thresholds };
}

export const spendSchema = z.object({
  kind: z.enum(['quota', 'budget', 'credit', 'in_flight']),
  source: z.enum(LIMIT_SOURCES).describe("Whose it is. `pool` is a plan's that the tenant's keys share"),
  unit: z.enum(UNITS).describe('Of the amounts; `usd` is in dollars'),
  max: z.number().describe('Of a credit: the sum of all top-ups'),
  period_seconds: z.number().optional(),
  calendar_month: z.boolean().optional(),
  soft: z.boolean().optional(),
  spent: z.number().describe('It may be over `max`'),
  reserved: z.number().describe('By requests that are running'),
  remaining: z.number(),
  resets_at: z.iso.datetime().nullable().describe('Null if it is unused or never resets'),
});

export type Spend = z.output<typeof spendSchema>;

function spendOf(limit: MeteredLimit, { remaining, reserved = 0, resetMs }: Balance, now: number): Spend {
  const { source, unit = 'requests', max, periodMs, monthly, soft } = limit;
  const kind = limit.kind as Spend['kind'];
  const period = monthly ? { calendar_month: true } : { period_seconds: periodMs / 1000 };
  const renews = kind === 'quota' || kind === 'budget';
  return {
    kind,
    source,
    unit,
    max: shownAmount(unit, max),
    ...(renews && period),
    soft,
    spent: shownAmount(unit, max - remaining - reserved),
    reserved: shownAmount(unit, reserved),
    remaining: shownAmount(unit, Math.max(0, remaining)),
    resets_at: renews && remaining < max && resetMs >= 0 ? isoOf(renewalOf(limit, resetMs, now)) : null,
  };
}

/** One result for each list. Charges nothing. */
export async function readSpend(store: Store, lists: readonly (readonly MeteredLimit[])[]): Promise<Spend[][]> {
  const used = lists.filter(({ length }) => length > 0);
  const views = new Map<readonly MeteredLimit[], Spend[]>();
  const reservation = { id: '', action: 'read' } as const;
  while (used.length > 0) {
    const some = used.splice(0, CLAIMS_AT_ONCE);
    const verdicts = await store.admit(
      some.map((limits): Claim => ({ preconditions: [], limits, count: 1, reservation })),
    );
    for (const [at, limits] of some.entries()) {
      const verdict = verdicts[at];
      if (verdict?.outcome !== 'judged') continue;
      views.set(
        limits,
        limits.map((limit, index) => spendOf(limit, verdict.balances[index] as Balance, store.now())),
      );
    }
  }
  return lists.map((limits) => views.get(limits) ?? []);
}

/** The limits that all the keys of a tenant on this plan share. Its rate is not among them. */
export function sharedLimitsOf(tenant: Tenant, plan: Policy | undefined): MeteredLimit[] {
  const own = tenantMeteringOf(tenant);
  if (!plan?.plan?.pooled) return [...(own?.limits ?? [])];
  const pool = poolOf(tenant, plan.id);
  const { quota } = plan.allowance;
  const quotas: MeteredLimit[] =
    plan.gives.quota && isLimiting(quota)
      ? [{ kind: 'quota', key: pool.quota(undefined), ...quota, source: 'pool' }]
      : [];
  return [...quotas, ...(joinMetering(meteringFrom(plan.metering, pool, 'pool'), own)?.limits ?? [])];
}
