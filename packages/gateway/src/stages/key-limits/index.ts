import { type Api, isOpen } from '@conclave/definitions';
import type { Limit } from '@conclave/store';
import type { Stage } from '../../call.ts';
import { sendReply } from '../../reply.ts';

type Counter = { readonly value: string; readonly ttlMs: number | undefined } | undefined;

export interface KeyLimitsNeeds {
  readonly readCounters: (keys: readonly string[]) => Promise<Counter[]>;
  readonly now: () => number;
}

const PATH = '/tyk/rate-limits/';
const NO_QUOTA = { quota_max: -1, quota_remaining: 0, quota_renews: 0 };

/** A native key may have limits of its own beside its plan's. This gives those that leave it least. */
function describe(
  quotas: readonly Limit[],
  counters: readonly Counter[],
  rates: readonly Limit[],
  now: number,
): object {
  const [quota = NO_QUOTA] = quotas
    .map(({ max }, at) => {
      const { value, ttlMs } = counters[at] ?? {};
      return {
        quota_max: max,
        quota_remaining: Math.max(0, max - (Number(value) || 0)),
        quota_renews: ttlMs === undefined ? 0 : Math.round((now + ttlMs) / 1000),
      };
    })
    .sort((a, b) => a.quota_remaining - b.quota_remaining);
  const [rate] = rates.toSorted((a, b) => a.max / a.periodMs - b.max / b.periodMs);
  return { quota, rate_limit: { requests: rate?.max ?? 0, per_unit: (rate?.periodMs ?? 0) / 1000 } };
}

/** Tells a key its rate and what is left of its quota, at `<listen path>/tyk/rate-limits/`, and charges nothing. */
export function keyLimits(api: Api, { readCounters, now }: KeyLimitsNeeds): Stage | undefined {
  if (!api.reportsLimits || isOpen(api.auth)) return undefined;
  return (call) => {
    const { grant, access } = call;
    if (call.paths.sent.rest !== PATH || call.loop || !grant || !access) return true;
    if (!call.grantIsFresh) {
      // The stage that would have the store confirm the key is not reached.
      call.doubtGrant();
      return false;
    }
    const limits = [access.rate ?? [], access.quota ?? [], grant.holder?.limits ?? []].flat();
    const quotas = limits.filter(({ kind }) => kind === 'quota');
    const rates = limits.filter(({ kind }) => kind === 'rate');
    return call.wait(readCounters(quotas.map(({ key }) => key)), (counters) =>
      sendReply(call, {
        status: 200,
        headers: { 'content-type': 'application/json', 'cache-control': 'no-store' },
        body: JSON.stringify(describe(quotas, counters, rates, now())),
      }),
    );
  };
}
