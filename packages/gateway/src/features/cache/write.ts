import { writeSpan } from '@conclave/definitions';
import { methodNameField } from '../../pipeline/index.ts';
import { type CacheConfig, type CacheTerms, DEFAULT_COLLAPSE_MS, MAX_TTL_MS, SAFE_METHODS } from './config.ts';
import { statusField, varyField, type WrittenCache } from './schema.ts';

const spanOf = (ms: number): string => writeSpan(Math.min(Math.max(0, Math.ceil(ms)), MAX_TTL_MS));
const isHeaderName = (name: string): boolean => varyField.safeParse(name).success;

/**
 * The `cache` of our format that does what `config` does for requests under `terms`, which are its `safeRequests` or
 * one of its `endpoints`. With no terms, it is for the requests that `config` does not cache, whose writes invalidate.
 */
export function writeCache(
  config: CacheConfig,
  terms: (CacheTerms & { readonly method?: string | undefined }) | undefined,
): WrittenCache {
  const nothing = config.invalidates && { methods: [] };
  if (!terms) return nothing;
  const { ttlMs, maxTtlMs, method = 'GET', bodyPattern } = terms;
  const { upstreamControl: control, collapseMs, staleWhileRevalidateMs, staleIfErrorMs } = config;
  // What our format rejects here is what could never have matched.
  const statuses = [...new Set(terms.statuses)].filter((status) => statusField.safeParse(status).success);
  const vary = [...new Set(config.byHeaders)].filter(isHeaderName);
  const keepsNothing = (maxTtlMs !== undefined && maxTtlMs <= 0) || (terms.statuses.length > 0 && !statuses.length);
  if ((keepsNothing && !control) || !methodNameField.safeParse(method).success) return nothing;
  const [ttl, max_ttl] = keepsNothing ? ['0s', '0s'] : [spanOf(ttlMs), maxTtlMs && spanOf(maxTtlMs)];
  return {
    ...(config.ignoresHttpRules ? { force_ttl: ttl } : { ttl, ...(max_ttl && { max_ttl }) }),
    ...(staleWhileRevalidateMs && { stale_while_revalidate: spanOf(staleWhileRevalidateMs) }),
    ...(staleIfErrorMs && { stale_if_error: spanOf(staleIfErrorMs) }),
    ...(statuses.length > 0 ? { statuses } : config.keepsAnyStatus && { statuses: 'all' as const }),
    methods: SAFE_METHODS.includes(method) ? ['GET', 'OPTIONS'] : [method],
    ...(bodyPattern && { body_pattern: bodyPattern.source }),
    ...(vary.length > 0 && { vary }),
    ...(config.isPerCaller && { per_caller: true }),
    ...(config.ignoresClient && { ignore_client: true }),
    ...(!config.invalidates && { invalidate: false }),
    ...(collapseMs !== DEFAULT_COLLAPSE_MS && { collapse: collapseMs > 0 && writeSpan(collapseMs) }),
    ...(control && { upstream_control: { keep_header: control.keepHeader, ttl_header: control.ttlHeader } }),
    ...(!config.sendsCacheStatus && { cache_status: false }),
    ...(config.hitHeader && { hit_header: config.hitHeader }),
  };
}
