// Checks that one key has no more rights than another.
import { canonicalJson, parseAddressRange } from '@conclave/core';
import type { KeySettings } from './record.ts';

function isSubset(inner: readonly string[] | undefined, outer: readonly string[] | undefined): boolean {
  return outer === undefined || (inner?.every((each) => outer.includes(each)) ?? false);
}

function isInside(inner: readonly string[] | undefined, outer: readonly string[] | undefined): boolean {
  if (!inner || !outer) return !outer;
  const ranges = outer.map(parseAddressRange);
  return inner
    .map(parseAddressRange)
    .every(([base, bits]) =>
      ranges.some((range) => range[0].kind() === base.kind() && range[1] <= bits && base.match(range)),
    );
}

/** The first field in which `key` allows more than `bound`. Limits must be equal, since the counters are shared. */
export function excessOf(key: KeySettings, bound: KeySettings): string | undefined {
  const isSame = (field: keyof KeySettings): boolean =>
    canonicalJson(key[field] ?? null) === canonicalJson(bound[field] ?? null);
  const isWithin: Partial<Record<keyof KeySettings, boolean>> = {
    scopes: isSubset(key.scopes, bound.scopes),
    apis: isSubset(key.apis, bound.apis),
    allowed_ips: isInside(key.allowed_ips, bound.allowed_ips),
    expires_at: (key.expires_at ?? Infinity) <= (bound.expires_at ?? Infinity),
    environment: isSame('environment'),
    owner: bound.owner === undefined || isSame('owner'),
    plan: isSame('plan'),
    rate_limit: !bound.rate_limit || isSame('rate_limit'),
    quota: !bound.quota || isSame('quota'),
    budgets: !bound.budgets || isSame('budgets'),
    max_in_flight: !bound.max_in_flight || isSame('max_in_flight'),
    models: isSubset(key.models, bound.models),
  };
  return Object.entries(isWithin).find(([, holds]) => !holds)?.[0];
}
