import type { Route } from '@conclave/admin';
import type { BodyFilter } from '@conclave/core';
import type { Api } from '@conclave/definitions';
import { z } from 'zod';
import { type ClockDeps, defineFeature, HANDLED, type Hooks, type RequestContext, Slot } from '../../pipeline/index.ts';
import { ruleFor } from '../../router/rules.ts';
import { type CacheConfig, type CacheTerms, cacheSchema, SAFE_METHODS } from './config.ts';
import { type Entry, readEntry, replay, variantOf, writeEntry } from './entry.ts';
import { cacheKeys } from './key.ts';
import { lifetimeOf } from './lifetime.ts';
import type { CacheLookup, SharedCache } from './store.ts';

interface Deps extends ClockDeps {
  readonly responseCache: SharedCache;
  /** The most bytes of one entry; undefined where the node's config turns caching off. */
  readonly maxCachedBytes: number | undefined;
}

/** A request with one of these headers asks for something other than the whole, usual response. */
const BYPASSING_HEADERS = ['range', 'if-match', 'if-unmodified-since', 'upgrade'];

function routes({ responseCache }: Deps): Route[] {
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

/** Passes on a copy of the body, if it arrives whole and within `maxBytes`. */
function copying(maxBytes: number, receive: (body: Buffer) => void): BodyFilter {
  let chunks: Uint8Array[] | undefined = [];
  let room = maxBytes;
  return {
    mode: 'observe',
    chunk(chunk) {
      room -= chunk.length;
      if (room < 0) chunks = undefined;
      chunks?.push(chunk);
    },
    end: () => chunks && receive(Buffer.concat(chunks)),
  };
}

function create(config: CacheConfig, api: Api, { responseCache: store, maxCachedBytes, now }: Deps): Hooks | undefined {
  // The API that is redirected to has yet to check the caller.
  if (maxCachedBytes === undefined || api.upstream.redirectTo !== undefined) return undefined;
  const maxBytes = maxCachedBytes;
  const keyOf = cacheKeys(api, config);
  const resourceOf = ({ paths }: RequestContext): string | undefined =>
    config.ignoresHttpRules ? undefined : paths.decoded.whole;
  const miss = new Slot<{ readonly terms: CacheTerms; readonly lookup: CacheLookup }>();
  /** The resource that the request writes to, until the upstream has responded. */
  const written = new Slot<string>();

  /** The first variant of a response is under the request's key, and says by which headers to look for the others. */
  async function look(ctx: RequestContext, terms: CacheTerms): Promise<[CacheLookup?, Entry?]> {
    const { exchange } = ctx;
    const key = keyOf(ctx, terms, await exchange.readBody(maxBytes));
    const read = async (name: string): Promise<[CacheLookup?, Entry?]> => {
      const lookup = await store.lookup(api.id, name, resourceOf(ctx)).catch(() => undefined);
      return [lookup, readEntry(lookup?.value)];
    };
    const [lookup, first] = await read(key);
    const variant = first && variantOf(first.rawHeaders, exchange);
    if (variant === first?.variant) return [lookup, first];
    const [other, entry] = await read(`${key}.${variant}`);
    return [other, entry && entry.variant === variantOf(entry.rawHeaders, exchange) ? entry : undefined];
  }

  /** https://www.rfc-editor.org/rfc/rfc9111#section-4.4 */
  function endWrite(ctx: RequestContext, mayBeMade: boolean): undefined {
    const resource = written.get(ctx);
    if (resource === undefined) return;
    written.set(ctx, undefined);
    if (mayBeMade) store.invalidate(api.id, resource).catch(() => {});
  }

  return {
    upstream(ctx) {
      const { exchange } = ctx;
      const isSafe = SAFE_METHODS.includes(exchange.method);
      const terms = (isSafe && config.safeRequests) || ruleFor(config.endpoints, ctx);
      // A request that is listed for caching is a query, whatever its method.
      if (!isSafe && !terms) written.set(ctx, resourceOf(ctx));
      if (!terms || (exchange.bodyLength ?? Infinity) > maxBytes) return undefined;
      if (BYPASSING_HEADERS.some((name) => exchange.header(name) !== undefined)) return undefined;
      return look(ctx, terms).then(([lookup, entry]) => {
        if (entry) replay(entry, exchange, config.hitHeader, now());
        // HEAD is served from the entry of its GET, and has no body to make one, whatever method goes upstream.
        else if (lookup && exchange.method !== 'HEAD' && ctx.request.sentMethod !== 'HEAD')
          miss.set(ctx, { terms, lookup });
        return entry && HANDLED;
      });
    },
    response: (ctx, { status }) => endWrite(ctx, status < 400),
    keepsBody: true,
    responseBody(ctx, head) {
      const missed = miss.get(ctx);
      const ttlMs = missed ? lifetimeOf(head, missed.terms, config, now()) : 0;
      if (!missed || !(ttlMs > 0)) return undefined;
      const rawHeaders = [...head.rawHeaders()];
      const entry = { status: head.status, rawHeaders, variant: variantOf(rawHeaders, ctx.exchange), storedAt: now() };
      return copying(maxBytes, (body) => missed.lookup.fill(writeEntry({ ...entry, body }), ttlMs));
    },
    // A write that got no response may have been made too.
    log: (ctx) => endWrite(ctx, true),
  };
}

/** Responds from the cluster's cache, or stores the upstream's response there. A store outage counts as a miss. */
export const cache = defineFeature({ name: 'cache', schema: cacheSchema, routes, create });
