import type { Cost, Unit } from '@conclave/core';
import type { Endpoint } from './endpoint.ts';

/** A burst of `max` requests, refilled evenly over the period. */
export interface Rate {
  readonly max: number;
  readonly periodMs: number;
  /** Nothing refills: `max` requests pass in a window of one period, which begins with its first request. */
  readonly fixed?: boolean;
  readonly throttle?: Throttle | undefined;
}

/** A request over the rate is held and tried again, instead of being rejected at once. */
export interface Throttle {
  readonly waitMs: number;
  readonly retries: number;
}

/** `max` requests in each period, which begins with its first request. A period of 0 never ends. */
export interface Quota {
  readonly max: number;
  readonly periodMs: number;
  /** The period is the calendar month, in UTC. */
  readonly monthly?: boolean;
  /** It rejects nothing, and the excess is counted. */
  readonly soft?: boolean;
}

/** When policies are combined, this wins over every limit, while an undefined limit loses to any. */
export const UNLIMITED: Rate & Quota = { max: Infinity, periodMs: 0 };

export function isLimiting(limit: Rate | Quota | undefined): limit is Rate | Quota {
  return limit !== undefined && limit.max !== Infinity;
}

export interface Allowance {
  readonly rate: Rate | undefined;
  readonly quota: Quota | undefined;
}

/** What a request to an API or a route costs, beside what a model's prices add. */
export interface RequestCost {
  /** With `header`, the amount in its unit is the most that is reserved. */
  readonly most: Cost;
  /** The response header that reports the cost in one unit. */
  readonly header?: { readonly name: string; readonly unit: Unit } | undefined;
  /** Statuses such as `503` or `5xx`, at which quotas and budgets get the cost back. */
  readonly refunded: readonly string[];
}

export interface ApiLimits {
  /** One request by default. */
  readonly cost?: RequestCost | undefined;
  /** Shared by all callers. */
  readonly rate: Rate | undefined;
  /** Names the counter of a `rate` that belongs to one route or version. */
  readonly rateOwner?: string | undefined;
  readonly countsKeyRate: boolean;
  readonly countsKeyQuota: boolean;
  /** Each endpoint's rate is shared by all callers, in place of `rate`. */
  readonly endpointRates: readonly (Endpoint & { readonly rate: Rate })[];
  /** `X-RateLimit-*` goes on each admitted request, with placeholders if there is no quota, and on no rejected one. */
  readonly alwaysSendsHeaders: boolean;
}

export const LONGEST_MONTH_MS = 31 * 86_400_000;
