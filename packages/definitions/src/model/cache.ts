import type { Endpoint } from './endpoint.ts';
import type { Expression } from './expression.ts';

/** Which answers are kept, and for how long. */
export interface Caching {
  /** For every GET, HEAD and OPTIONS, before `endpoints`. */
  readonly safeRequests: CacheTerms | undefined;
  readonly endpoints: readonly (Endpoint & CacheTerms)[];
  /** In lower case. Each combination of their values has its own answer. */
  readonly byHeaders: readonly string[];
  /** Where the upstream may steer the cache: the header, in lower case, in which it gives a lifetime. */
  readonly ttlHeader: string | undefined;
  /** As in Tyk, any status is kept, whatever its `Cache-Control` says, and no write ends an entry. */
  readonly indiscriminate: boolean;
}

export interface CacheTerms {
  readonly ttlMs: number;
  /** Empty for any. */
  readonly statuses: readonly number[];
  /** Only what this matches of a request's body tells requests apart. */
  readonly bodyPattern: Expression | undefined;
}

export const SAFE_METHODS: readonly string[] = ['GET', 'HEAD', 'OPTIONS'];
