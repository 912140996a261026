// Admits a request that has a `Charge`. One that has none never comes here.
import { defineMetric } from '@conclave/core';
import type { MeteredLimit } from '@conclave/keys';
import type { Limiter, Reservations } from '@conclave/limits';
import { type Limit, withoutIdleCredit } from '@conclave/store';
import type { RequestContext } from '../../pipeline/index.ts';
import { payerOf } from '../../pipeline/quote.ts';
import { Admission, type Shared } from './admission.ts';
import type { Charge, ChargeDeps } from './charge.ts';
import { type CallerCheck, needsReservation } from './checks.ts';

const waits = defineMetric({
  name: 'conclave_reservation_waits_total',
  type: 'counter',
  help: 'Requests that waited for running requests to be settled, by whether they were admitted then.',
  labels: ['api', 'result'],
});

export interface MeteredDeps extends ChargeDeps {
  readonly limiter: Limiter;
  readonly reservations: Reservations;
}

/** No node can know, without the store, what the others have spent. */
const isStrict = ({ kind, soft, grace }: MeteredLimit): boolean => kind === 'budget' && !soft && !grace;

function withBudgets(ctx: RequestContext, check: CallerCheck, charge: Charge): CallerCheck {
  const all = ctx.api.limits.countsKeyQuota ? (payerOf(ctx)?.metering?.limits ?? []) : [];
  const budgets = withoutIdleCredit(all.filter((limit) => charge.concerns(limit)));
  if (budgets.length === 0) return check;
  return { ...check, limits: [...check.limits, ...budgets], offline: budgets.some(isStrict) ? 'never' : check.offline };
}

export function admitMetered(
  ctx: RequestContext,
  own: CallerCheck,
  apiRate: Limit | undefined,
  charge: Charge,
  shared: Shared,
  { limiter, reservations, metrics }: MeteredDeps,
): Admission | undefined {
  const check = withBudgets(ctx, own, charge);
  const { preconditions, limits } = check;
  if (preconditions.length + limits.length === 0) return void charge.begin(limits, undefined);
  const admission = new Admission(ctx, check, apiRate, shared, charge);
  const { most: cost, isQuotaOpen } = charge;
  if (!limits.some((limit) => isQuotaOpen || needsReservation(limit))) limiter.admit(check, admission);
  else {
    reservations
      .reserve(check, { cost, isQuotaOpen, isAbandoned: () => ctx.exchange.abandoned })
      .then((result) => {
        const labels = { api: ctx.api.id, result: result.outcome === 'reserved' ? 'admitted' : 'rejected' };
        if (result.hasWaited) metrics.series(waits, labels).add(1);
        admission.reserved(result);
      })
      .catch((error: unknown) => admission.settle(Promise.reject(error)));
  }
  return admission;
}
