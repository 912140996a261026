import { ConclaveError, type ErrorCode } from '@conclave/core';
import { isOpen } from '@conclave/definitions';
import type { OrganisationSource } from '@conclave/keys';
import type { Limiter } from '@conclave/limits';
import type { RequestContext } from '../../pipeline/index.ts';
import { type ClockDeps, defineFeature } from '../../pipeline/index.ts';
import { describeEndpoint, ruleFor } from '../../router/rules.ts';
import { Admission } from './admission.ts';
import { LimitChecks } from './checks.ts';
import { LimitHeaders } from './headers.ts';
import { Throttler } from './throttle.ts';

const errors = {
  api_rate_limited: { status: 429, message: "The API's rate limit is exceeded" },
  org_quota_exceeded: { status: 429, message: "The organisation's quota is used up" },
  org_rate_limited: { status: 429, message: "The organisation's rate limit is exceeded" },
};

declare module '@conclave/core' {
  interface FeatureErrors extends Readonly<typeof errors> {}
}

interface Deps extends ClockDeps {
  readonly limiter: Limiter;
  readonly organisations: OrganisationSource | undefined;
}

/**
 * A key that is edited without pause could fail its preconditions for ever. After this many tries the request goes by
 * its last read of the key, which began after the request arrived and so saw every delete that had returned by then.
 */
const CONFIRMED_TRIES = 3;

function explain(ctx: RequestContext, code: ErrorCode, detail: string | undefined): string | undefined {
  if (code === 'rate_limited' || code === 'quota_exceeded') return new ConclaveError(code, detail).message;
  if (code !== 'api_rate_limited') return undefined;
  const own = ruleFor(ctx.api.limits.endpointRates, ctx);
  return `The rate limit of ${own ? describeEndpoint(own) : 'the API'}, which all callers share, is used up`;
}

/** Has the store confirm the key and charge the rates and the quota, in one step. */
export const limits = defineFeature({
  name: 'limits',
  errors,
  create(_, api, { limiter, now, organisations }: Deps) {
    const checks = new LimitChecks(api);
    const { alwaysSendsHeaders } = api.limits;
    if (isOpen(api.auth) && !(organisations && api.orgId) && !checks.hasSharedRates && !alwaysSendsHeaders)
      return undefined;
    const shared = { headers: new LimitHeaders(alwaysSendsHeaders, now), throttler: new Throttler() };
    return {
      limits(ctx) {
        const { caller, redirect } = ctx;
        const cache = checks.cacheFor(ctx);
        let check = cache.checkFor(ctx);
        if (caller.organisation) check = checks.within(caller.organisation, check);
        // An internal redirect is charged again only if it asks to be, but a new key is still confirmed.
        if (redirect && !redirect.checksLimits) {
          if (!check || redirect.to === 'self') return undefined;
          check = { ...check, limits: [] };
        }
        if (!check) return void shared.headers.passedKeyless(ctx.exchange);
        if (ctx.request.authRetries >= CONFIRMED_TRIES)
          check = { preconditions: [], limits: check.limits, offline: 'never' };
        const admission = new Admission(ctx, check.limits, cache.sharedRate, shared);
        limiter.admit(check, admission);
        return admission;
      },
      explain,
    };
  },
});
