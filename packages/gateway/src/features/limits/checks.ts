import { hash } from 'node:crypto';
import { type Api, type Endpoint, isLimiting } from '@conclave/definitions';
import type { Access, EndpointAccess, Organisation } from '@conclave/keys';
import type { LimitCheck } from '@conclave/limits';
import type { Limit } from '@conclave/store';
import { accessOf, type RequestContext } from '../../pipeline/index.ts';
import { allForms, fits } from '../../router/path-forms.ts';
import { firstRule, ruleFor } from '../../router/rules.ts';

function endpointOf({ endpoints }: Access, { method: asked, paths }: RequestContext): EndpointAccess | undefined {
  return firstRule(
    endpoints,
    paths,
    ({ method, path }) => method === asked && allForms(paths).some((form) => fits(path, form)),
  );
}

/** The checks of requests that share one rate of the API's, or none. */
class CheckCache {
  readonly sharedRate: Limit | undefined;
  readonly #limits: Api['limits'];
  readonly #keyless: LimitCheck | undefined;
  readonly #byAccess = new WeakMap<Access | EndpointAccess, LimitCheck>();

  constructor(limits: Api['limits'], sharedRate: Limit | undefined) {
    this.sharedRate = sharedRate;
    this.#limits = limits;
    this.#keyless = sharedRate && { preconditions: [], limits: [sharedRate], offline: 'always' };
  }

  /** Requests with the same limits get the same object, by which the limiter batches them. */
  checkFor(ctx: RequestContext): LimitCheck | undefined {
    const { grant } = ctx.caller;
    const access = accessOf(ctx);
    if (!grant || !access) return this.#keyless;
    const rated = (access.endpoints.length > 0 && endpointOf(access, ctx)) || access;
    const known = this.#byAccess.get(rated);
    if (known) return known;
    const { countsKeyRate, countsKeyQuota } = this.#limits;
    const ofKey = [rated.rate ?? [], access.quota ?? [], grant.keyOwner?.limits ?? []].flat();
    const limits = ofKey.filter(({ kind }) => (kind === 'rate' ? countsKeyRate : countsKeyQuota));
    if (this.sharedRate) limits.push(this.sharedRate);
    const check: LimitCheck = {
      preconditions: grant.preconditions,
      limits,
      offline: grant.keyOwner?.signer ? 'never' : 'grace',
    };
    this.#byAccess.set(rated, check);
    return check;
  }
}

const NO_CHECK: LimitCheck = { preconditions: [], limits: [], offline: 'always' };

/** Builds and caches the limit checks of one API. */
export class LimitChecks {
  readonly #general: CheckCache;
  readonly #joint = new WeakMap<LimitCheck, { organisation: Organisation; check: LimitCheck }>();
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
  within(organisation: Organisation, own: LimitCheck = NO_CHECK): LimitCheck {
    const known = this.#joint.get(own);
    if (known?.organisation === organisation) return known.check;
    const check: LimitCheck = {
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
