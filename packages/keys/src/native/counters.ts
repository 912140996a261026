// Where the use of a tenant and of its keys is counted.
import { UNITS } from '@conclave/core';
import { meteringOf } from '@conclave/definitions';
import type { Limit } from '@conclave/store';
import { joinMetering, type MeteredLimit, type Metering, meteringFrom } from '../grant/metering.ts';
import type { Counters } from '../grant/terms.ts';
import { fingerprintOf, ofTenant, spreadName } from '../storage/names.ts';
import type { Tenant } from '../storage/tenants.ts';
import type { KeyRecord } from './record.ts';

/** The counters of a plan's limits. */
export class PlanCounters implements Counters {
  readonly #tenant: string;
  readonly #meter: string;

  constructor(tenant: string, meter: string) {
    this.#tenant = tenant;
    this.#meter = meter;
  }

  quota(scope: string | undefined): string {
    return ofTenant.quota(this.#tenant, `${this.#meter}/${scope ?? ''}`);
  }

  rate(scope: string | undefined, endpoint?: string): string {
    return ofTenant.rate(this.#tenant, `${this.#meter}/${scope ?? ''}${endpoint ? `/${fingerprintOf(endpoint)}` : ''}`);
  }
}

/** Those of one key of a tenant that is spread. Budgets and requests in flight stay with the tenant. */
export class SpreadCounters extends PlanCounters {
  readonly #spreadAt: number;
  readonly #meter: string;

  constructor({ id, spread_at = 0 }: Tenant, meter: string) {
    super(id, meter);
    this.#spreadAt = spread_at;
    this.#meter = meter;
  }

  /** A rate's former counter has drained one period after the move. */
  place(limit: Limit): Limit {
    const { kind, key, max, periodMs } = limit;
    const until = kind === 'rate' ? this.#spreadAt + periodMs / Math.min(1, max) : Infinity;
    return { former: { key, until }, ...limit, key: spreadName(this.#meter, key) };
  }
}

export function poolOf({ id, generation }: Pick<Tenant, 'id' | 'generation'>, planId: string): Counters {
  return new PlanCounters(id, `pool${generation ?? ''}/${planId}`);
}

/** A credit is a counter that never renews, whose limit is the sum of all top-ups. So a top-up races with no request. */
export function tenantMeteringOf(tenant: Tenant | undefined): Metering | undefined {
  const terms = tenant && meteringOf(tenant);
  if (!tenant || !(terms || tenant.topped_up)) return undefined;
  const counters = new PlanCounters(tenant.id, `tenant${tenant.generation ?? ''}`);
  const limits = UNITS.flatMap((unit): MeteredLimit | [] => {
    const max = tenant.topped_up?.[unit];
    return max
      ? { kind: 'credit', unit, key: counters.quota(`credit/${unit}`), max, periodMs: 0, source: 'tenant' }
      : [];
  });
  return joinMetering(meteringFrom(terms, counters, 'tenant'), { limits, modelLists: [], thresholds: undefined });
}

export function ownMeteringOf(key: KeyRecord): Metering | undefined {
  const terms = meteringOf(key);
  return terms && meteringFrom(terms, new PlanCounters(key.tenant, `${key.meter ?? key.id}/own`), 'key');
}
