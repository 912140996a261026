import { shownAmount } from '@conclave/core';
import { isOpen } from '@conclave/definitions';
import { type Limit, withCredit } from '@conclave/store';
import { z } from 'zod';
import { accessOf, type ClockDeps, defineFeature, REAUTHENTICATE, respond } from '../../pipeline/index.ts';

type Counter = { readonly value: string; readonly ttlMs: number | undefined } | undefined;

interface Deps extends ClockDeps {
  readonly readCounters: (keys: readonly string[]) => Promise<Counter[]>;
}

const NO_QUOTA = { quota_max: -1, quota_remaining: 0, quota_renews: 0 };

/** A native key may have limits of its own beside its plan's. This gives those that leave it least. */
function describe(
  counted: readonly Limit[],
  counters: readonly Counter[],
  rates: readonly Limit[],
  now: number,
): object {
  const own = counted.map(({ max }, at) => {
    const { value, ttlMs = -1 } = counters[at] ?? {};
    return { remaining: Math.max(0, max - (Number(value) || 0)), resetMs: ttlMs, retryMs: 0 };
  });
  const states = withCredit(counted, own).map(({ remaining, resetMs }, at) => ({
    ...(counted[at] as Limit),
    remaining,
    renews: resetMs < 0 ? 0 : Math.round((now + resetMs) / 1000),
  }));
  const budgets = states.flatMap(({ kind, unit = 'tokens', max, remaining, renews }) =>
    kind === 'budget' ? { unit, max: shownAmount(unit, max), remaining: shownAmount(unit, remaining), renews } : [],
  );
  const [quota = NO_QUOTA] = states
    .filter(({ kind }) => kind === 'quota')
    .map(({ max, remaining, renews }) => ({ quota_max: max, quota_remaining: remaining, quota_renews: renews }))
    .sort((a, b) => a.quota_remaining - b.quota_remaining);
  const [rate] = rates.toSorted((a, b) => a.max / a.periodMs - b.max / b.periodMs);
  return {
    quota,
    rate_limit: { requests: rate?.max ?? 0, per_unit: (rate?.periodMs ?? 0) / 1000 },
    ...(budgets.length > 0 && { budgets }),
  };
}

/** Tells a key its rate and what is left of its quota, and charges nothing. */
export const limitStatus = defineFeature({
  name: 'limit_status',
  traceNames: { authorize: 'key_limits' },
  schema: z
    .string()
    .regex(/^\/[!-~]{0,1023}$/, 'expected a path that starts with /')
    .describe('A path that tells a key its rate and what is left of its quota, and charges nothing')
    .transform((path) => ({ path })),
  create({ path }, api, { readCounters, now }: Deps) {
    if (isOpen(api.auth)) return undefined;
    return {
      authorize(ctx) {
        const rights = ctx.paths.sent.rest === path && !ctx.redirect ? accessOf(ctx) : undefined;
        if (!rights) return undefined;
        // The request ends before the `limits` phase, where the store would confirm a cached key.
        if (!ctx.caller.isFresh) return REAUTHENTICATE;
        const limits = [rights.rate ?? [], rights.quota ?? [], ctx.caller.grant?.keyOwner?.limits ?? []].flat();
        const counted = [...limits, ...(ctx.caller.grant?.metering?.limits ?? [])].filter(
          ({ kind }) => kind !== 'rate' && kind !== 'in_flight',
        );
        const rates = limits.filter(({ kind }) => kind === 'rate');
        const headers = { 'content-type': 'application/json', 'cache-control': 'no-store' };
        return readCounters(counted.map(({ key }) => key)).then((counters) =>
          respond({ status: 200, headers, body: JSON.stringify(describe(counted, counters, rates, now())) }),
        );
      },
    };
  },
});
