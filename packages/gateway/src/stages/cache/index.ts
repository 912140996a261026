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

  const resourceOf = ({ paths }: Call): string | undefined =>
    caching.indiscriminate ? undefined : paths.decoded.whole;

  /** The first variant of a response is under the request's name, and says by which headers to look for the others. */
  async function look(call: Call, terms: CacheTerms): Promise<[CacheLookup?, Entry?]> {
    const { exchange } = call;
    const name = nameOf(call, terms, await exchange.readBody(maxBodyBytes));
    const read = async (key: string): Promise<[CacheLookup?, Entry?]> => {
      const lookup = await store.lookup(api.id, key, resourceOf(call)).catch(() => undefined);
      return [lookup, readEntry(lookup?.value)];
    };
    const [lookup, first] = await read(name);
    const variant = first && variantOf(first.lines, exchange);
    if (variant === first?.variant) return [lookup, first];
    const [other, entry] = await read(`${name}.${variant}`);
    return [other, entry && entry.variant === variantOf(entry.lines, exchange) ? entry : undefined];
  }

  /** https://www.rfc-editor.org/rfc/rfc9111#section-4.4. A write that got no response may have been made too. */
  function invalidateAfter(exchange: Exchange, resource: string): void {
    const invalidate = (): void => void store.invalidate(api.id, resource).catch(() => {});
    let hasResponse = false;
    exchange.onUpstreamResponse(({ status }) => {
      hasResponse = true;
      if (status < 400) invalidate();
    });
    exchange.onEnd(() => hasResponse || invalidate());
  }

  const keepAnswer = (exchange: Exchange, terms: CacheTerms, lookup: CacheLookup): void =>
    exchange.onUpstreamResponse((head) => {
      const ttlMs = lifetimeOf(head, terms, caching, now());
      if (!(ttlMs > 0)) return;
      const lines = [...head.rawHeaders()];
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
    const isSafe = SAFE_METHODS.includes(exchange.method);
    const terms = (isSafe && caching.safeRequests) || ruleFor(caching.endpoints, call);
    // A request that is listed for caching is a query, whatever its method.
    const written = isSafe || terms ? undefined : resourceOf(call);
    if (written !== undefined) invalidateAfter(exchange, written);
    if (!terms || bypasses(exchange, maxBodyBytes)) return true;
    return call.wait(look(call, terms), ([lookup, entry]) => {
      if (entry) return replay(entry, exchange, now());
      // HEAD is answered from the entry of its GET, and has no body to make one, whatever method goes upstream.
      if (lookup && exchange.method !== 'HEAD' && call.sentMethod !== 'HEAD') keepAnswer(exchange, terms, lookup);
      return true;
    });
  };
}
