import type { Route } from '@conclave/admin';
import type { Api } from '@conclave/definitions';
import { z } from 'zod';
import { defineFeature, type Hooks, type RequestContext } from '../../pipeline/index.ts';
import { assignTarget } from '../../pipeline/placement.ts';
import { ruleFor } from '../../router/rules.ts';
import { type CacheConfig, type CacheTerms, SAFE_METHODS } from './config.ts';
import { invalidateAfter } from './invalidate.ts';
import { cacheKeys } from './key.ts';
import { directivesOfRequest } from './policy.ts';
import type { CacheDeps } from './query.ts';
import { cacheSchema } from './schema.ts';
import { passOn, serve } from './serve.ts';

const errors = {
  not_cached: { status: 504, message: 'The request asks for a cached response only, and there is none' },
};

declare module '@conclave/core' {
  interface FeatureErrors extends Readonly<typeof errors> {}
}

/** A request with one of these headers asks for something other than the whole, usual response. */
const BYPASSING_HEADERS = ['range', 'if-match', 'if-unmodified-since', 'upgrade'];

function routes({ responseCache }: CacheDeps): Route[] {
  return [
    {
      method: 'DELETE',
      path: '/tyk/cache/:id',
      operationId: 'flushCache',
      summary: 'Drop the cached responses of one API, on every node',
      response: z.object({ status: z.literal('ok'), message: z.string() }),
      async handle({ param }) {
        await responseCache.flush(param('id'));
        return { status: 'ok', message: 'cache invalidated' };
      },
    },
  ];
}

function termsFor({ everyPath, safeRequests, endpoints }: CacheConfig, ctx: RequestContext): CacheTerms | undefined {
  const { method } = ctx.exchange;
  if (everyPath?.methods.includes(method === 'HEAD' ? 'GET' : method)) return everyPath;
  return (SAFE_METHODS.includes(method) && safeRequests) || ruleFor(endpoints, ctx);
}

function create(config: CacheConfig, api: Api, deps: CacheDeps): Hooks | undefined {
  const maxBytes = deps.maxCachedBytes;
  // The API that is redirected to has yet to check the caller.
  if (maxBytes === undefined || api.upstream.redirectTo !== undefined) return undefined;
  const keysOf = cacheKeys(api, config);
  return {
    upstream(ctx) {
      const { exchange } = ctx;
      const terms = termsFor(config, ctx);
      // A request that is listed for caching is a query, whatever its method.
      if (!terms) {
        if (config.invalidates && !SAFE_METHODS.includes(exchange.method)) invalidateAfter(ctx, deps.responseCache);
        return passOn({ ctx, config }, 'method');
      }
      const isTooLong = (exchange.bodyLength ?? Infinity) > maxBytes;
      if (isTooLong || BYPASSING_HEADERS.some((name) => exchange.header(name) !== undefined)) {
        ctx.request.cacheOutcome = 'bypass';
        return passOn({ ctx, config }, 'bypass');
      }
      return exchange.readBody(maxBytes).then((body) => {
        const rawHeaders = [...exchange.rawHeaders()];
        const asked = directivesOfRequest(rawHeaders, config.ignoresClient);
        const placement = assignTarget(ctx);
        const keys = keysOf(ctx, terms, body, placement?.assigned);
        return serve({ ctx, config, terms, deps, maxBytes, keys, placement, rawHeaders, asked, body });
      });
    },
  };
}

/** Responds from the cluster's cache, or stores the upstream's response there. A store outage counts as a miss. */
export const cache = defineFeature({ name: 'cache', schema: cacheSchema, errors, routes, create });
