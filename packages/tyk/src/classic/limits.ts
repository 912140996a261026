import { type Allowance, type ApiLimits, isLimiting, type Quota, type Rate, UNLIMITED } from '@conclave/definitions';
import type { CompatOptions } from '../compat.ts';
import { type Fields, flag, integer, number, section } from './go-json.ts';
import { type FieldRules, ifPositive, ifSet, within } from './unsupported.ts';

// Larger numbers are a way to write "no end", and would lose precision in the store's arithmetic.
const MAX_COUNT = 1e15;
const MAX_PERIOD_MS = 200 * 365 * 86_400_000;
const MAX_THROTTLE_MS = 600_000;
const MAX_RETRIES = 1000;

export const rateFields = { rate: number, per: number };

export const allowanceFields = {
  ...rateFields,
  quota_max: integer,
  quota_renewal_rate: integer,
  throttle_interval: number,
  throttle_retry_limit: integer,
};

export const apiLimitFields = {
  global_rate_limit: section({ ...rateFields, disabled: flag }),
  disable_rate_limit: flag,
  disable_quota: flag,
  dont_set_quota_on_create: flag,
};

export const unsupportedLimits: FieldRules = { smoothing: within({ enabled: ifSet }), max_query_depth: ifPositive };

function toPeriodMs(seconds: number): number {
  return Math.min(Math.ceil(seconds * 1000), MAX_PERIOD_MS);
}

/** A burst is a whole number of requests, so a fraction goes into the period: 0.5 in 1 s is 1 in 2 s. */
export function readRate({ rate, per }: Fields<typeof rateFields>): Rate | undefined {
  if (rate === 0 || per === 0) return undefined;
  if (rate < 0 || per < 0) return UNLIMITED;
  const max = Math.max(1, Math.floor(rate));
  return { max: Math.min(max, MAX_COUNT), periodMs: toPeriodMs(per * (max / rate)) };
}

function readQuota(fields: Fields<typeof allowanceFields>): Quota | undefined {
  if (fields.quota_max === 0) return undefined;
  if (fields.quota_max < 0) return UNLIMITED;
  return { max: Math.min(fields.quota_max, MAX_COUNT), periodMs: toPeriodMs(Math.max(0, fields.quota_renewal_rate)) };
}

export function readAllowance(fields: Fields<typeof allowanceFields>): Allowance {
  const [rate, quota] = [readRate(fields), readQuota(fields)];
  const waitMs = Math.min(Math.ceil(fields.throttle_interval * 1000), MAX_THROTTLE_MS);
  const retries = Math.min(fields.throttle_retry_limit, MAX_RETRIES);
  return { rate: rate && waitMs > 0 && retries > 0 ? { ...rate, throttle: { waitMs, retries } } : rate, quota };
}

/** Undefined for a rate that limits nothing. */
export function endpointRateOf(fields: Fields<typeof rateFields>): { readonly rate: Rate } | undefined {
  const rate = readRate(fields);
  return isLimiting(rate) ? { rate } : undefined;
}

/** In Tyk, the switch for the rates of keys also turns off those of the API and its endpoints. */
export function apiLimitsOf(
  own: Omit<ApiLimits, 'alwaysSendsHeaders'>,
  { tykRules, tykResponses }: CompatOptions,
): ApiLimits {
  const dropped = tykRules && !own.countsKeyRate && { rate: undefined, endpointRates: [] };
  return { ...own, ...dropped, alwaysSendsHeaders: tykResponses };
}

export function readApiLimits(
  fields: Fields<typeof apiLimitFields>,
  endpointRates: ApiLimits['endpointRates'],
  compat: CompatOptions,
): ApiLimits {
  const rate = fields.global_rate_limit.disabled ? undefined : readRate(fields.global_rate_limit);
  return apiLimitsOf(
    { rate, endpointRates, countsKeyRate: !fields.disable_rate_limit, countsKeyQuota: !fields.disable_quota },
    compat,
  );
}
