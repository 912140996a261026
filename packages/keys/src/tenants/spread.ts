// A tenant whose keys count their use on all the shards of a Redis Cluster.
import { ConclaveError, type ErrorCode } from '@conclave/core';
import type { Tenant } from '../storage/tenants.ts';

/** A member that lacks this would count a spread tenant's use in the former place. */
export const SPREAD_FORMAT = 'spread/1';

/** Checks a tenant as it is about to be stored, and notes when it was spread. */
export function withSpread(
  before: Tenant | undefined,
  after: Tenant,
  now: number,
  code: ErrorCode = 'invalid_request',
): Tenant {
  if (before?.spread && !after.spread)
    throw new ConclaveError(code, 'spread: cannot be turned off, since the counters have moved');
  // A credit and the quotas that it extends are charged in one script, which needs them in one slot.
  if (after.spread && after.topped_up?.requests)
    throw new ConclaveError(code, 'a tenant cannot both be spread and have a top-up in requests');
  return after.spread && !before?.spread ? { ...after, spread_at: now } : after;
}
