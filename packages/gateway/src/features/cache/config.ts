import type { Endpoint, Expression } from '@conclave/definitions';

export interface CacheTerms {
  /** The lifetime of a response that states none. */
  readonly ttlMs: number;
  /** The longest lifetime that `Cache-Control` or `Expires` can give. */
  readonly maxTtlMs?: number | undefined;
  /** Empty for the usual ones. */
  readonly statuses: readonly number[];
  /** Only what this matches of a request's body tells requests apart. */
  readonly bodyPattern?: Expression | undefined;
}

export interface CacheConfig {
  /** For these methods on every path. HEAD counts as GET. */
  readonly everyPath?: (CacheTerms & { readonly methods: readonly string[] }) | undefined;
  /** For every GET, HEAD and OPTIONS, before `endpoints`. */
  readonly safeRequests?: CacheTerms | undefined;
  readonly endpoints: readonly (Endpoint & CacheTerms)[];
  /** In lower case. Each combination of their values has its own entry. */
  readonly byHeaders: readonly string[];
  /** No two callers share an entry, and anonymous callers differ by address. */
  readonly isPerCaller: boolean;
  /** The response headers, in lower case, with which the upstream asks to be cached and gives a lifetime. */
  readonly upstreamControl?: { readonly keepHeader: string; readonly ttlHeader: string } | undefined;
  /** A response lasts `ttlMs` whatever it says, short of `private`, and is not revalidated. */
  readonly ignoresHttpRules: boolean;
  /** A request's `Cache-Control` and `Pragma` count for nothing. */
  readonly ignoresClient: boolean;
  /** Where the terms list no statuses, all are kept. */
  readonly keepsAnyStatus: boolean;
  /** A write ends the entries of its path. */
  readonly invalidates: boolean;
  /** How long a miss waits for another request's response; 0 for not at all. */
  readonly collapseMs: number;
  /** These two stand in for the directives of RFC 5861 where a response lacks them. */
  readonly staleWhileRevalidateMs?: number | undefined;
  readonly staleIfErrorMs?: number | undefined;
  readonly sendsCacheStatus: boolean;
  /** Set to 1 on a response from the cache. */
  readonly hitHeader?: string | undefined;
}

export const SAFE_METHODS: readonly string[] = ['GET', 'HEAD', 'OPTIONS'];
/** A response with one of these statuses fits only the request that it was sent for. */
export const NEVER_KEPT: readonly number[] = [101, 206, 304];
export const DEFAULT_COLLAPSE_MS = 5000;
export const MAX_TTL_MS = 30 * 24 * 3_600_000;
