import { hash } from 'node:crypto';
import { Attachment } from '@conclave/core';
import { type Api, type Endpoint, isLimiting } from '@conclave/definitions';
import type { Access, EndpointAccess, Grant, Organisation } from '@conclave/keys';
import { type LimitCheck, UsageCounter } from '@conclave/limits';
import { type Limit, withoutIdleCredit } from '@conclave/store';
import { accessOf, type RequestContext } from '../../pipeline/index.ts';
import { allForms, fits } from '../../router/path-forms.ts';
import { firstRule, ruleFor } from '../../router/rules.ts';
import { usageNamesOf } from './accounting.ts';

export interface CallerCheck extends LimitCheck {
  readonly weight: number;
  /** Undefined where there is no caller, or nothing to count. */
  readonly counter: UsageCounter | undefined;
  /** One of its limits needs a reservation. */
  readonly isMetered: boolean;
}

export const NO_CHECK: CallerCheck = {
  preconditions: [],
  limits: [],
  offline: 'always',
  weight: 1,
  counter: undefined,
  isMetered: false,
};

export const needsReservation = ({ kind }: Limit): boolean => kind !== 'rate' && kind !== 'quota';

/** What a request takes from rates and quotas, at most. */
const weightOf = ({ cost }: Api['limits']): number => cost?.most.requests ?? 1;

function endpointOf({ endpoints }: Access, { method: asked, paths }: RequestContext): EndpointAccess | undefined {
  return firstRule(
    endpoints,
    paths,
    ({ method, path }) => method === asked && allForms(paths).some((form) => fits(path, form)),
  );
}

/** Most keys call one API. */
const firstCounters = new Attachment<UsageCounter>();

/** The checks of requests that share one rate of the API's, or none. */
class CheckCache {
  readonly sharedRate: Limit | undefined;
  readonly #limits: Api['limits'];
  readonly #keyless: CallerCheck | undefined;
  readonly #byAccess = new WeakMap<Access | EndpointAccess, CallerCheck>();
  readonly #counters = new WeakMap<Grant['key'], UsageCounter>();

  constructor(limits: Api['limits'], sharedRate: Limit | undefined) {
    this.sharedRate = sharedRate;
    this.#limits = limits;
    const weight = weightOf(limits);
    this.#keyless = sharedRate && weight > 0 ? { ...NO_CHECK, limits: [sharedRate], weight } : undefined;
  }

  /** Requests with the same limits get the same object, by which the limiter batches them. */
  checkFor(ctx: RequestContext): CallerCheck | undefined {
    const { grant } = ctx.caller;
    const access = accessOf(ctx);
    if (!grant || !access) return this.#keyless;
    const rated = (access.endpoints.length > 0 && endpointOf(access, ctx)) || access;
    if (grant.isTransient) return this.#checkOf(grant, access, rated.rate, ctx.api);
    let check = this.#byAccess.get(rated);
    if (!check) {
      check = this.#checkOf(grant, access, rated.rate, ctx.api);
      this.#byAccess.set(rated, check);
    }
    return check;
  }

  #checkOf(grant: Grant, { quota }: Access, rate: Limit | undefined, api: Api): CallerCheck {
    const { countsKeyRate, countsKeyQuota } = this.#limits;
    const weight = weightOf(this.#limits);
    const counted: Limit[] = [];
    function add(limit: Limit | undefined): void {
      // Budgets join for each request, by what it can cost.
      if (!limit || (limit.unit ?? 'requests') !== 'requests') return;
      const { kind } = limit;
      if (kind === 'in_flight' ? countsKeyRate : weight > 0 && (kind === 'rate' ? countsKeyRate : countsKeyQuota))
        counted.push(limit);
    }
    add(rate);
    add(quota);
    grant.keyOwner?.limits.forEach(add);
    grant.metering?.limits.forEach(add);
    const limits = withoutIdleCredit(counted);
    if (this.sharedRate && weight > 0) limits.push(this.sharedRate);
    return {
      preconditions: grant.preconditions,
      limits,
      offline: grant.keyOwner?.signer ? 'never' : 'grace',
      weight: weight || 1,
      counter: weight > 0 ? this.#counterOf(grant, api) : undefined,
      isMetered: limits.some(needsReservation),
    };
  }

  #counterOf(grant: Grant, api: Api): UsageCounter {
    const first = firstCounters.get(grant.key);
    const known =
      first?.api === api.id && first.tenant === (grant.orgId || api.orgId) ? first : this.#counters.get(grant.key);
    if (known) return known;
    const counter = new UsageCounter(usageNamesOf(grant, api));
    (first ? this.#counters : firstCounters).set(grant.key, counter);
    return counter;
  }
}

/** Builds and caches the limit checks of one API. */
export class LimitChecks {
  readonly #general: CheckCache;
  readonly #joint = new WeakMap<CallerCheck, { organisation: Organisation; check: CallerCheck }>();
  readonly #endpoints: readonly (Endpoint & { readonly cache: CheckCache })[];

  constructor({ id, limits }: Api) {
    const owner = limits.rateOwner === undefined ? '' : `/${hash('sha256', limits.rateOwner).slice(0, 16)}`;
    const key = `conclave.rate.api.${id}${owner}`;
    this.#general = new CheckCache(limits, isLimiting(limits.rate) ? { kind: 'rate', key, ...limits.rate } : undefined);
    this.#endpoints = limits.endpointRates.map(({ rate, ...endpoint }) => {
      const name = hash('sha256', `${endpoint.method} ${endpoint.path.text}`).slice(0, 16);
      return { ...endpoint, cache: new CheckCache(limits, { kind: 'rate', key: `${key}/${name}`, ...rate }) };
    });
  }

  get hasSharedRates(): boolean {
    return this.#general.sharedRate !== undefined || this.#endpoints.length > 0;
  }

  /** The organisation's limits come last. */
  within(organisation: Organisation, own: CallerCheck = NO_CHECK): CallerCheck {
    const known = this.#joint.get(own);
    if (known?.organisation === organisation) return known.check;
    const check: CallerCheck = {
      ...own,
      preconditions: [...own.preconditions, ...organisation.preconditions],
      limits: [...own.limits, ...organisation.limits],
    };
    this.#joint.set(own, { organisation, check });
    return check;
  }

  cacheFor(ctx: RequestContext): CheckCache {
    return ruleFor(this.#endpoints, ctx)?.cache ?? this.#general;
  }
}
