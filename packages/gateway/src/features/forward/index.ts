import type { Api } from '@conclave/definitions';
import type { ForwardOptions, Upstream, Upstreams } from '@conclave/proxy';
import { LRUCache } from 'lru-cache';
import type { RequestContext } from '../../pipeline/index.ts';
import { defineFeature, HANDLED } from '../../pipeline/index.ts';
import { ruleFor } from '../../router/rules.ts';
import { locator } from './locate.ts';
import { rewrittenSpecOf, type SpecDeps, specOf } from './spec.ts';

interface Deps extends SpecDeps {
  readonly upstreams: Upstreams;
}

const ROOT = { path: '/', query: '' };
/** A rewrite can name any number of hosts. */
const MAX_REWRITTEN_ORIGINS = 64;

function optionsOf(api: Api, upstream: Upstream): (ctx: RequestContext) => ForwardOptions {
  const { preserveHost, timeoutMs, timeouts, breakers } = api.upstream;
  const usual = { preserveHost, timeoutMs, breaker: undefined };
  if (timeouts.length === 0 && breakers.length === 0) return () => usual;
  return (ctx) => ({
    preserveHost,
    timeoutMs: ruleFor(timeouts, ctx)?.ms ?? timeoutMs,
    breaker: upstream.breaker(ruleFor(breakers, ctx)?.name ?? ''),
  });
}

/** Hands the request to the proxy, or to the API that stands in for the upstream. */
export const forward = defineFeature({
  name: 'forward',
  create(_, api, deps: Deps) {
    const { upstreams } = deps;
    const { target, pool, redirectTo, stripListenPath, keepTrailingSlash } = api.upstream;
    const locate = locator(pool ? ROOT : target, keepTrailingSlash);
    const own = upstreams.define(api.upstreamId, redirectTo ? { targets: [] } : specOf(api.upstream, deps));
    const optionsFor = optionsOf(api, own);
    let others: LRUCache<string, Upstream> | undefined;

    function upstreamAt(origin: string): Upstream {
      others ??= new LRUCache({ max: MAX_REWRITTEN_ORIGINS });
      const found =
        others.get(origin) ?? upstreams.transient(api.upstreamId, rewrittenSpecOf(origin, api.upstream, deps));
      others.set(origin, found);
      return found;
    }

    return {
      upstream(ctx) {
        const { exchange, target: rewritten, paths } = ctx;
        const path = rewritten?.path ?? (stripListenPath ? paths.sent.rest : paths.sent.whole);
        const query = rewritten?.query ?? exchange.query;
        if (rewritten?.origin)
          upstreamAt(rewritten.origin).forward(exchange, path + (query && `?${query}`), optionsFor(ctx));
        else if (redirectTo === undefined) own.forward(exchange, locate(path, query), optionsFor(ctx));
        else {
          const where = { to: redirectTo, path: target.path.replace(/\/+$/, '') + path, query };
          return { kind: 'redirect', redirect: { ...where, method: '', limit: undefined, checksLimits: true } };
        }
        return HANDLED;
      },
    };
  },
});
