import { defineMetric, type MaybePromise } from '@conclave/core';
import type { Api } from '@conclave/definitions';
import {
  type ClockDeps,
  defineFeature,
  type HookResult,
  type Hooks,
  type MetricDeps,
  REAUTHENTICATE,
  type RequestContext,
  reject,
  Slot,
  type SubrequestDeps,
} from '../../pipeline/index.ts';
import { ask } from './ask.ts';
import { type Check, checksFor } from './check.ts';
import { type ForwardAuthConfig, forwardAuthSchema } from './config.ts';
import { copyDecision } from './copy.ts';
import { cachedDecision, keepDecision, keyOf } from './decisions.ts';
import type { Decision } from './protocol.ts';

const errors = {
  forward_auth_denied: { status: 403, message: 'The authorization service has denied the request' },
  forward_auth_failed: { status: 503, message: 'The authorization service gave no decision' },
};

declare module '@conclave/core' {
  interface FeatureErrors extends Readonly<typeof errors> {}
}

interface Deps extends SubrequestDeps, ClockDeps, MetricDeps {}

const decisions = defineMetric({
  name: 'conclave_forward_auth_decisions_total',
  type: 'counter',
  help: 'Decisions of forward auth: allowed, cached, denied or failed.',
  labels: ['api', 'result'],
});

const durations = defineMetric({
  name: 'conclave_forward_auth_duration_seconds',
  type: 'histogram',
  help: 'The wait for a forward auth service.',
  labels: ['api'],
});

interface Decided {
  readonly key: string;
  readonly check: Check;
  readonly decision: Decision;
}

/** When `authorize` runs again, the service is asked again only if it would be told something else. */
const latest = new Slot<Decided>();

function resultOf({ caller, request }: RequestContext, decision: Decision): HookResult {
  if (decision.kind === 'allowed') return undefined;
  if (decision.kind === 'failed') return reject('forward_auth_failed', decision.cause);
  // The service was told the key's scopes and owner, which may have changed since the key was cached.
  return caller.grant?.keyOwner && !caller.isFresh && request.authRetries === 0 ? REAUTHENTICATE : decision.result;
}

function create(config: ForwardAuthConfig, api: Api, deps: Deps): Hooks {
  const counter = (result: string) => deps.metrics.series(decisions, { api: api.id, result });
  const counters = {
    allowed: counter('allowed'),
    cached: counter('cached'),
    denied: counter('denied'),
    failed: counter('failed'),
  };
  const waits = deps.metrics.series(durations, { api: api.id });

  async function askService(ctx: RequestContext, checks: readonly Check[], key: string): Promise<Decision> {
    const [askedAt, startedAt] = [deps.now(), performance.now()];
    const decision = await ask(ctx, checks, config, deps);
    waits.add(performance.now() - startedAt);
    counters[decision.kind].add(1);
    if (decision.kind !== 'allowed') return decision;
    if (config.cacheMs > 0) keepDecision(key, decision, askedAt);
    // Also on a later rejection, since the service may have ended the session that the old cookie holds.
    for (const cookie of decision.cookies) ctx.exchange.onResponse((head) => head.addHeader('Set-Cookie', cookie));
    return decision;
  }

  return {
    authorize(ctx): MaybePromise<HookResult> {
      const checks = checksFor(ctx, config);
      const key = keyOf(config, checks);
      const follow = (decision: Decision): HookResult => {
        latest.set(ctx, { key, check: checks[0] as Check, decision });
        return resultOf(ctx, decision);
      };
      const earlier = latest.get(ctx);
      if (earlier?.key === key) return follow(earlier.decision);
      const cached = config.cacheMs > 0 && cachedDecision(key, config, deps.now());
      if (!cached) return askService(ctx, checks, key).then(follow);
      counters.cached.add(1);
      return follow(cached);
    },
    transform(ctx) {
      const decided = latest.get(ctx);
      if (decided?.decision.kind !== 'allowed') throw new Error('A request has passed forward auth with no decision');
      copyDecision(ctx, decided.check, decided.decision, config);
      return undefined;
    },
  };
}

/** Asks another service whether a request may pass. It does so before the limits, so a denied request costs nothing. */
export const forwardAuth = defineFeature({
  name: 'forward_auth',
  traceNames: { transform: 'forward_auth_headers' },
  schema: forwardAuthSchema,
  errors,
  create,
});
