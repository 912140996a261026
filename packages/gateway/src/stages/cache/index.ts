import type { CacheLookup, Exchange, ResponseCache } from '@conclave/core';
import { type Api, type CacheTerms, SAFE_METHODS } from '@conclave/definitions';
import type { Call, Stage } from '../../call.ts';
import { ruleFor } from '../../endpoints.ts';
import { type Entry, readEntry, replay, variantOf, writeEntry } from './entry.ts';
import { lifetimeOf } from './lifetime.ts';
import { namer } from './name.ts';

export interface CacheNeeds {
  /** Undefined where the node's config turns caching off. */
  readonly responseCache: { readonly store: ResponseCache; readonly maxBodyBytes: number } | undefined;
  readonly now: () => number;
}

/** These ask for something other than the whole of the usual answer. */
const BYPASSING_HEADERS = ['range', 'if-match', 'if-unmodified-since', 'upgrade'];

function bypasses(exchange: Exchange, maxBodyBytes: number): boolean {
  return (
    (exchange.bodyLength ?? Infinity) > maxBodyBytes ||
    BYPASSING_HEADERS.some((name) => exchange.header(name) !== undefined)
  );
}

/** Answers from the cluster's cache, or has the upstream's answer put there. A store that is away counts as a miss. */
export function cache(api: Api, { responseCache, now }: CacheNeeds): Stage | undefined {
  const { caching } = api;
  // The API that is looped to has yet to judge the caller.
  if (!caching || !responseCache || api.upstream.loopTo !== undefined) return undefined;
  const { store, maxBodyBytes } = responseCache;
  const nameOf = namer(api, caching);

  async function look(call: Call, terms: CacheTerms): Promise<CacheLookup | undefined> {
    const body = await call.exchange.readBody(maxBodyBytes);
    return store.look(api.id, nameOf(call, terms, body)).catch(() => undefined);
  }

  const keepAnswer = (exchange: Exchange, terms: CacheTerms, lookup: CacheLookup): void =>
    exchange.onUpstreamAnswer((head) => {
      const ttlMs = lifetimeOf(head, terms, caching);
      if (!(ttlMs > 0)) return;
      const lines = [...head.headerLines()];
      const known: Omit<Entry, 'body'> = {
        status: head.status,
        lines,
        variant: variantOf(lines, exchange),
        storedAt: now(),
      };
      exchange.tapAnswer(maxBodyBytes, (body) => lookup.fill(writeEntry({ ...known, body }), ttlMs));
    });

  return (call) => {
    const { exchange } = call;
    const terms = (SAFE_METHODS.includes(exchange.method) && caching.safeRequests) || ruleFor(caching.endpoints, call);
    if (!terms || bypasses(exchange, maxBodyBytes)) return true;
    return call.wait(look(call, terms), (lookup) => {
      const entry = readEntry(lookup?.value);
      if (entry && entry.variant === variantOf(entry.lines, exchange)) return replay(entry, exchange, now());
      // HEAD is answered from the entry of its GET, and has no body to make one.
      if (lookup && exchange.method !== 'HEAD') keepAnswer(exchange, terms, lookup);
      return true;
    });
  };
}
