// The choice of the route whose pipeline serves a request.
import type { MaybePromise } from '@conclave/core';
import { type Api, type ApiRoute, type Auth, isOpen, needsCaller, RoutePath } from '@conclave/definitions';
import type { Grant } from '@conclave/keys';
import { isPreflight } from '../features/cors/index.ts';
import { featuresOf } from '../features/index.ts';
import { type RequestContext, Slot } from '../pipeline/index.ts';
import type { Handover, Pipeline, PipelineStep } from '../pipeline/pipeline.ts';
import { ownVariablesOf, variablesOf } from '../variables/request-variables.ts';
import { fitsCaller, fitsRequest } from './match.ts';
import { type Choice, choicesFor, strictestOf } from './readings.ts';

/** The caller under each way to authenticate that has been tried. */
type Callers = Map<Auth['requirements'], Grant | undefined>;

/** The route that the request last took, and whether who is calling had a part in that. */
const taken = new Slot<{ readonly api: Api; readonly isByCaller: boolean }>();

class RouteChooser {
  readonly entry: Pipeline;
  readonly #api: Api;
  readonly #routes: readonly ApiRoute[];
  readonly #compile: (api: Api) => Pipeline;
  readonly #pipelines = new Map<Api, Pipeline>();
  readonly #triesAnyCase: boolean;
  readonly #asksForCaller: boolean;

  constructor(api: Api, routes: readonly ApiRoute[], compile: (api: Api) => Pipeline) {
    this.#api = api;
    this.#routes = routes;
    this.#compile = compile;
    this.#triesAnyCase = routes.some(({ anyCasePath }) => anyCasePath);
    this.#asksForCaller = routes.some(needsCaller);
    const own = compile(api);
    // Until a route is chosen, the API's own hooks see the request end.
    this.entry = { ...own, steps: [{ name: 'route', run: (ctx) => this.#choose(ctx, false) }] };
    this.#pipelines.set(api, this.#linked(own));
    // The others wait for their first request, since they start no health check and need no certificate of their own.
    for (const { api: each } of routes)
      if (each.upstreamId !== api.upstreamId || each.tls !== api.tls) this.#pipelineOf(each);
  }

  #pipelineOf(api: Api): Pipeline {
    const pipeline = this.#pipelines.get(api) ?? this.#linked(this.#compile(api));
    this.#pipelines.set(api, pipeline);
    return pipeline;
  }

  /** A key that has changed since it was cached may belong to another route now. */
  #linked(pipeline: Pipeline): Pipeline {
    if (!this.#asksForCaller) return { ...pipeline, entry: this.entry };
    const unlessSame = (handover: Handover): Handover | undefined =>
      handover.pipeline.api === pipeline.api ? undefined : handover;
    const run: PipelineStep['run'] = (ctx) =>
      ctx.request.authRetries > 0 && taken.get(ctx)?.isByCaller
        ? Promise.resolve(this.#choose(ctx, true)).then(unlessSame)
        : undefined;
    return {
      ...pipeline,
      entry: this.entry,
      steps: pipeline.steps.toSpliced(pipeline.authenticateAt, 0, { name: undefined, run }),
    };
  }

  /**
   * The APIs whose authentication may tell this route who is calling. The API's own comes first, or a caller could
   * evade the route by failing the route's.
   */
  #identifiersOf({ api }: ApiRoute): Api[] {
    if (isOpen(api.auth) || api.auth.requirements === this.#api.auth.requirements) return [this.#api];
    return isOpen(this.#api.auth) ? [api] : [this.#api, api];
  }

  /** The route's caller, or else the API to ask next. Neither is set for a caller whom none knows. */
  #callerFor(route: ApiRoute, callers: Callers | undefined): { grant?: Grant; ask?: Api } {
    for (const identifier of needsCaller(route) ? this.#identifiersOf(route) : []) {
      const { requirements } = identifier.auth;
      if (!callers?.has(requirements)) return { ask: identifier };
      const grant = callers.get(requirements);
      if (grant) return { grant };
    }
    return {};
  }

  /** A route that waits for its caller to be identified counts as matching. */
  #choices({ exchange, paths }: RequestContext, method: string, callers: Callers | undefined): Choice[] {
    return choicesFor(this.#routes, paths, this.#triesAnyCase, (route) => {
      if (!fitsRequest(route, method, exchange)) return false;
      if (!needsCaller(route)) return fitsCaller(route, exchange, undefined);
      const { grant, ask } = this.#callerFor(route, callers);
      return ask !== undefined || fitsCaller(route, exchange, grant);
    });
  }

  #choose(ctx: RequestContext, fresh: boolean, callers?: Callers): MaybePromise<Handover> {
    const preflight = !callers && isPreflight(ctx.exchange) ? this.#routeOfPreflight(ctx) : undefined;
    if (preflight) return this.#handOver(ctx, preflight, false);
    const choices = this.#choices(ctx, ctx.method, callers);
    const identifier =
      this.#asksForCaller && choices.map((route) => route && this.#callerFor(route, callers).ask).find(Boolean);
    if (identifier) {
      const goOn = (grant: Grant | undefined): MaybePromise<Handover> =>
        this.#choose(ctx, fresh, new Map(callers).set(identifier.auth.requirements, grant));
      const grant = this.#identify(ctx, identifier, fresh);
      return grant instanceof Promise ? grant.then(goOn) : goOn(grant);
    }
    const route = strictestOf(choices);
    // No denial rests on a cached key alone.
    if (callers && !fresh && featuresOf(route?.api ?? this.#api).deny) return this.#choose(ctx, true);
    return this.#handOver(ctx, route, callers !== undefined);
  }

  /** After a redirect to `self` the caller is known, and the credentials may have been stripped. */
  #identify(ctx: RequestContext, identifier: Api, fresh: boolean): MaybePromise<Grant | undefined> {
    if (ctx.redirect?.to === 'self' && ctx.caller.grant) return ctx.caller.grant;
    return this.#pipelineOf(identifier)
      .hooks.find(({ identify }) => identify)
      ?.identify?.(ctx, fresh);
  }

  /** A browser asks ahead of a request, so the route of that request responds, if it has CORS. */
  #routeOfPreflight(ctx: RequestContext): Choice {
    const method = ctx.exchange.header('access-control-request-method')?.toUpperCase() ?? '';
    const [route] = choicesFor(
      this.#routes,
      ctx.paths,
      false,
      (each) => fitsRequest(each, method, ctx.exchange) && !needsCaller(each),
    );
    const { policy, passesOptions } = (route && featuresOf(route.api).cors) ?? {};
    return policy && !passesOptions ? route : undefined;
  }

  #handOver(ctx: RequestContext, route: Choice, isByCaller: boolean): Handover {
    const { paths, redirect } = ctx;
    const api = route?.api ?? this.#api;
    const before = taken.get(ctx)?.api;
    taken.set(ctx, { api, isByCaller });
    if (redirect) variablesOf(ctx)?.forget('path:');
    if (route?.path instanceof RoutePath && featuresOf(api).variables) {
      const { rest, unversioned = rest } = paths.sent;
      for (const [name, value] of route.path.valuesIn(unversioned)) ownVariablesOf(ctx).set(`path:${name}`, value);
    }
    const forgetsCaller = redirect?.to === 'self' && before?.auth.requirements !== api.auth.requirements;
    return { kind: 'handover', pipeline: this.#pipelineOf(api), paths, version: undefined, forgetsCaller };
  }
}

/** `compile` gives the pipeline of an API as one route has it. */
export function routedPipeline(api: Api, compile: (api: Api) => Pipeline): Pipeline {
  return api.routes?.length ? new RouteChooser(api, api.routes, compile).entry : compile(api);
}
