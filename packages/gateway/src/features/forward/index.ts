import type { Api } from '@conclave/definitions';
import type { ForwardOptions, Upstream, Upstreams } from '@conclave/proxy';
import { LRUCache } from 'lru-cache';
import { type Fallbacks, fallbacks } from '../../pipeline/fallbacks.ts';
import type { Hook, RequestContext } from '../../pipeline/index.ts';
import { defineFeature, HANDLED } from '../../pipeline/index.ts';
import { locator } from '../../pipeline/locate.ts';
import { type Placement, placementOf } from '../../pipeline/placement.ts';
import { ruleFor } from '../../router/rules.ts';
import { poolOf, rewrittenSpecOf, type SpecDeps, specOf, WHOLE_BREAKER } from './spec.ts';
import { stickyOptions } from './sticky.ts';
import { type CookieDeps, stickyCookie } from './sticky-cookie.ts';

interface Deps extends SpecDeps, CookieDeps {
  readonly upstreams: Upstreams;
}

const ROOT = { path: '/', query: '' };
/** A rewrite can name any number of hosts. */
const MAX_REWRITTEN_ORIGINS = 64;

/** The upstreams that one compile of an API has defined, by id. Each compile has a `deps` object of its own. */
const definedWith = new WeakMap<Deps, Map<string, Upstream>>();

/** The routes that inherit an API's upstream share its balancer, since each would otherwise start its own turns. */
function definedFor({ upstreamId, upstream }: Api, deps: Deps): Upstream {
  const defined = definedWith.get(deps) ?? new Map<string, Upstream>();
  const found =
    defined.get(upstreamId) ??
    deps.upstreams.define(upstreamId, upstream.redirectTo ? { targets: [] } : specOf(upstream, deps));
  definedWith.set(deps, defined.set(upstreamId, found));
  return found;
}

function optionsOf(api: Api, upstream: Upstream): (ctx: RequestContext) => ForwardOptions {
  const { preserveHost, timeoutMs, timeouts, breakers, breaker } = api.upstream;
  const usual = { preserveHost, timeoutMs, breaker: breaker && upstream.breaker(WHOLE_BREAKER) };
  if (timeouts.length === 0 && breakers.length === 0) return () => usual;
  return (ctx) => ({
    preserveHost,
    timeoutMs: ruleFor(timeouts, ctx)?.ms ?? timeoutMs,
    breaker: upstream.breaker(ruleFor(breakers, ctx)?.name ?? '') ?? usual.breaker,
  });
}

/** Reads a sticky cookie, and lets the cache ask for the caller's target. Undefined where the API has neither. */
function placing(api: Api, choose: Placement['choose'], deps: Deps): Hook | undefined {
  const readCookie = api.upstream.sticky?.by === 'cookie' ? stickyCookie(api, deps) : undefined;
  if (!api.features.cache) return readCookie;
  return (ctx) => {
    placementOf(ctx).choose = choose;
    return readCookie?.(ctx);
  };
}

/** Hands the request to the proxy, or to the API that stands in for the upstream. */
export const forward = defineFeature({
  name: 'forward',
  traceNames: { request: 'sticky' },
  create(_, api, deps: Deps) {
    const { upstreams } = deps;
    const { target, sticky, redirectTo, stripListenPath, keepTrailingSlash } = api.upstream;
    const locate = locator(poolOf(api.upstream) ? ROOT : target, keepTrailingSlash);
    const own = definedFor(api, deps);
    const usualFor = optionsOf(api, own);
    const optionsFor = api.features.protocol ? (ctx: RequestContext) => withFallback(ctx, usualFor(ctx)) : usualFor;
    const ownOptionsFor = sticky
      ? (ctx: RequestContext) => ({ ...optionsFor(ctx), ...stickyOptions(sticky, ctx) })
      : optionsFor;
    const request = sticky && placing(api, (ctx) => own.assign(ownOptionsFor(ctx)), deps);
    let others: LRUCache<string, Upstream> | undefined;

    function upstreamAt(origin: string): Upstream {
      others ??= new LRUCache({ max: MAX_REWRITTEN_ORIGINS });
      const found =
        others.get(origin) ?? upstreams.transient(api.upstreamId, rewrittenSpecOf(origin, api.upstream, deps));
      others.set(origin, found);
      return found;
    }

    /** A fallback has the time of a whole request, and none of the API's breakers. */
    function withFallback(ctx: RequestContext, options: ForwardOptions): ForwardOptions {
      const targets = fallbacks.get(ctx);
      if (!targets?.hasNext) return options;
      async function fallBack(): Promise<void> {
        const { origin, path } = await (targets as Fallbacks).next();
        upstreamAt(origin).forward(ctx.exchange, path, withFallback(ctx, { timeoutMs: options.timeoutMs }));
      }
      return { ...options, fallBack };
    }

    return {
      ...(request && { request }),
      upstream(ctx) {
        const { exchange, target: rewritten, paths } = ctx;
        const path = rewritten?.path ?? (stripListenPath ? paths.sent.rest : paths.sent.whole);
        const query = rewritten?.query ?? exchange.query;
        if (rewritten?.origin)
          upstreamAt(rewritten.origin).forward(exchange, path + (query && `?${query}`), optionsFor(ctx));
        else if (redirectTo === undefined) own.forward(exchange, locate(path, query), ownOptionsFor(ctx));
        else {
          const where = { to: redirectTo, path: target.path.replace(/\/+$/, '') + path, query };
          return { kind: 'redirect', redirect: { ...where, method: '', limit: undefined, checksLimits: true } };
        }
        return HANDLED;
      },
    };
  },
});
