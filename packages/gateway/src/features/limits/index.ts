import { ConclaveError, type ErrorCode } from '@conclave/core';
import { isOpen, type RequestCost } from '@conclave/definitions';
import type { OrganisationSource } from '@conclave/keys';
import type { RequestContext } from '../../pipeline/index.ts';
import { type ClockDeps, defineFeature } from '../../pipeline/index.ts';
import { quotes } from '../../pipeline/quote.ts';
import { describeEndpoint, ruleFor } from '../../router/rules.ts';
import { Admission, OF_CALLERS } from './admission.ts';
import { Charge, isCountedAlready } from './charge.ts';
import { type CallerCheck, LimitChecks, NO_CHECK, needsReservation } from './checks.ts';
import { LimitHeaders } from './headers.ts';
import { admitMetered, type MeteredDeps } from './metered.ts';
import { Throttler } from './throttle.ts';

const errors = {
  api_rate_limited: { status: 429, message: "The API's rate limit is exceeded" },
  budget_exceeded: { status: 429, message: 'The budget has too little left' },
  budget_reserved: {
    status: 429,
    message: 'What is left of the budget or quota is reserved by requests that are running',
  },
  too_many_in_flight: { status: 429, message: 'Too many requests are running at once' },
  org_quota_exceeded: { status: 429, message: "The organisation's quota is used up" },
  org_rate_limited: { status: 429, message: "The organisation's rate limit is exceeded" },
};

declare module '@conclave/core' {
  interface FeatureErrors extends Readonly<typeof errors> {}
}

interface Deps extends ClockDeps, MeteredDeps {
  readonly organisations: OrganisationSource | undefined;
}

/**
 * A key that is edited without pause could fail its preconditions for ever. After this many tries the request goes by
 * its last read of the key, which began after the request arrived and so saw every delete that had returned by then.
 */
const CONFIRMED_TRIES = 3;

function explain(ctx: RequestContext, code: ErrorCode, detail: string | undefined): string | undefined {
  if (OF_CALLERS.includes(code)) return new ConclaveError(code, detail).message;
  if (code !== 'api_rate_limited') return undefined;
  const own = ruleFor(ctx.api.limits.endpointRates, ctx);
  return `The rate limit of ${own ? describeEndpoint(own) : 'the API'}, which all callers share, is used up`;
}

/** A fixed number of requests needs nothing at the request's end. */
const isWeight = ({ most, header, refunded }: RequestCost): boolean =>
  !header && most.tokens + most.usd + refunded.length === 0;

/** A request is in flight once, however often it is redirected. */
function redirected(ctx: RequestContext, check: CallerCheck, isCharged: boolean): CallerCheck {
  const limits = check.limits.filter(({ kind }) => isCharged && !(kind === 'in_flight' && isCountedAlready(ctx)));
  return limits.length === check.limits.length ? check : { ...check, limits, isMetered: limits.some(needsReservation) };
}

/** Has the store confirm the key, and charge or reserve on every limit, in one step. */
export const limits = defineFeature({
  name: 'limits',
  errors,
  create(_, api, deps: Deps) {
    const { limiter, accounting, now, organisations } = deps;
    const checks = new LimitChecks(api);
    const { alwaysSendsHeaders, cost } = api.limits;
    const isQuoted = api.features.protocol !== undefined;
    const isUnlimited = isOpen(api.auth) && !(organisations && api.orgId) && !checks.hasSharedRates;
    if (isUnlimited && !alwaysSendsHeaders && !cost && !isQuoted) return undefined;
    const shared = { headers: new LimitHeaders(alwaysSendsHeaders, now), throttler: new Throttler(), accounting };
    const isMetered = cost !== undefined && !isWeight(cost);
    const { reservesQuota = false } = deps;
    return {
      limits(ctx) {
        const { caller, redirect } = ctx;
        const cache = checks.cacheFor(ctx);
        const quote = isQuoted ? quotes.get(ctx) : undefined;
        // An internal redirect is charged again only if it asks to be, but a new key is still confirmed.
        const isCharged = !redirect || redirect.checksLimits;
        let check = cache.checkFor(ctx);
        if (caller.organisation) check = checks.within(caller.organisation, check);
        if (!isCharged && !quote && (!check || redirect.to === 'self')) return undefined;
        if (check && redirect) check = redirected(ctx, check, isCharged);
        if (check && ctx.request.authRetries >= CONFIRMED_TRIES)
          check = { ...check, preconditions: [], offline: 'never' };
        if (quote || check?.isMetered || ((isMetered || (reservesQuota && check)) && isCharged)) {
          const charge = new Charge(ctx, isCharged ? cost : undefined, quote, deps);
          return admitMetered(ctx, check ?? NO_CHECK, cache.sharedRate, charge, shared, deps);
        }
        if (!check) return void shared.headers.passedKeyless(ctx.exchange);
        const admission = new Admission(ctx, check, cache.sharedRate, shared);
        limiter.admit(check, admission);
        return admission;
      },
      explain,
    };
  },
});
