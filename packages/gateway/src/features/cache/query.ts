import type { ErrorFormat, Logger } from '@conclave/core';
import type { ClockDeps, RequestContext } from '../../pipeline/index.ts';
import type { Placement } from '../../pipeline/placement.ts';
import type { CacheConfig, CacheTerms } from './config.ts';
import { type Entry, readEntry, variantOf } from './entry.ts';
import type { Directives } from './headers.ts';
import type { CacheKeys } from './key.ts';
import type { CacheLookup, SharedCache } from './store.ts';

export interface CacheDeps extends ClockDeps {
  readonly responseCache: SharedCache;
  /** The most bytes of one entry; undefined where the node's config turns caching off. */
  readonly maxCachedBytes: number | undefined;
  readonly errorFormat: ErrorFormat;
  readonly logger: Logger;
}

/** A request that the cache may respond to. */
export interface Query {
  readonly ctx: RequestContext;
  readonly config: CacheConfig;
  readonly terms: CacheTerms;
  readonly deps: CacheDeps;
  readonly maxBytes: number;
  readonly keys: CacheKeys;
  /** Where the upstream is sticky: the keys are those of the assigned target. */
  readonly placement: Placement | undefined;
  /** The request's headers as they reached the cache, before it put its own conditions in them. */
  readonly rawHeaders: readonly string[];
  readonly asked: Directives;
  readonly body: Uint8Array;
}

/** Where a response to a query is, or would be stored. */
export interface Place {
  readonly name: string;
  readonly lookup: CacheLookup;
  readonly entry: Entry | undefined;
}

export interface Found {
  readonly own: Place;
  readonly shared: Place | undefined;
  /** The one of the two with the newer entry; undefined if neither has any. */
  readonly held: (Place & { readonly entry: Entry }) | undefined;
}

const readsOfThisTick = new Map<string, Promise<Place>>();

/** Thousands of waiters can wake at once, and must not each read and decode a copy of a large entry. */
function onceInThisTick(name: string, read: () => Promise<Place>): Promise<Place> {
  if (readsOfThisTick.size === 0) process.nextTick(() => readsOfThisTick.clear());
  const reading = readsOfThisTick.get(name) ?? read();
  readsOfThisTick.set(name, reading);
  return reading;
}

/** The first variant of a response is under the key itself, and says by which headers to look for the others. */
async function placeOf({ ctx, config, deps, rawHeaders }: Query, key: string): Promise<Place> {
  const resource = config.invalidates ? ctx.paths.decoded.whole : undefined;
  const read = (name: string): Promise<Place> =>
    onceInThisTick(name, async () => {
      const lookup = await deps.responseCache.lookup(ctx.api.id, name, resource);
      return { name, lookup, entry: readEntry(lookup.value) };
    });
  const first = await read(key);
  const variant = first.entry && variantOf(first.entry.rawHeaders, rawHeaders);
  if (variant === first.entry?.variant) return first;
  const other = await read(`${key}.${variant}`);
  const fits = other.entry && other.entry.variant === variantOf(other.entry.rawHeaders, rawHeaders);
  return fits ? other : { ...other, entry: undefined };
}

/** Undefined while the store is unavailable. */
export async function find(query: Query): Promise<Found | undefined> {
  const { keys } = query;
  try {
    const [own, shared] = await Promise.all([
      placeOf(query, keys.own),
      keys.shared === undefined ? undefined : placeOf(query, keys.shared),
    ]);
    const bornAt = (place: Place): number => place.entry?.lifetime.bornAt ?? -Infinity;
    const newer = shared && bornAt(shared) > bornAt(own) ? shared : own;
    return { own, shared, held: newer.entry && { ...newer, entry: newer.entry } };
  } catch {
    return undefined;
  }
}
