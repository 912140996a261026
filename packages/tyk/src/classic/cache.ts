import { type CacheTerms, type Caching, SAFE_METHODS } from '@conclave/definitions';
import { z } from 'zod';
import { endpointList, MAX_ENDPOINTS, type Matching, pathField, readEndpoint, readEndpoints } from './endpoints.ts';
import { type Fields, flag, list, number, section, text } from './go-json.ts';
import { optionalExpression } from './rewrites.ts';

const DEFAULT_SECONDS = 60;
const TTL_HEADER = 'x-tyk-cache-action-set-ttl';
const statuses = list(z.int(), 1000);

export const cacheFields = {
  cache_options: section({
    enable_cache: flag,
    cache_timeout: z.number().optional(),
    cache_all_safe_requests: flag,
    cache_response_codes: statuses,
    cache_by_headers: list(z.string(), 1000),
    enable_upstream_cache_control: flag,
    cache_control_ttl_header: text,
  }),
};

/** The fields of a version's `extended_paths`. */
export const cacheListFields = {
  cache: list(pathField, MAX_ENDPOINTS),
  advance_cache_config: endpointList({
    timeout: number,
    cache_response_codes: statuses,
    cache_key_regex: optionalExpression,
  }),
};

export function readCaching(
  { cache_options: options }: Fields<typeof cacheFields>,
  lists: Fields<typeof cacheListFields>,
  matching: Matching,
): Caching | undefined {
  if (!options.enable_cache) return undefined;
  const { tykRules } = matching.compat;
  const usual: CacheTerms = {
    ttlMs: (options.cache_timeout ?? (tykRules ? 0 : DEFAULT_SECONDS)) * 1000,
    statuses: options.cache_response_codes,
    bodyPattern: undefined,
  };
  const forSafeMethods = (endpoint: Caching['endpoints'][number]): Caching['endpoints'] =>
    endpoint.method === undefined || endpoint.method === 'SAFE_METHODS'
      ? SAFE_METHODS.map((method) => ({ ...endpoint, method }))
      : [endpoint];
  const endpoints = [
    ...lists.cache.map((path) => ({ ...readEndpoint({ path, method: '', ignore_case: false }, matching), ...usual })),
    ...readEndpoints(lists.advance_cache_config, matching, (entry) => ({
      ttlMs: entry.timeout > 0 ? entry.timeout * 1000 : usual.ttlMs,
      statuses: entry.cache_response_codes.length > 0 ? entry.cache_response_codes : usual.statuses,
      bodyPattern: entry.cache_key_regex,
    })),
  ].flatMap(forSafeMethods);
  // Exported definitions have `enable_cache` on with nothing chosen to be cached.
  if (endpoints.length === 0 && !options.cache_all_safe_requests) return undefined;
  return {
    safeRequests: options.cache_all_safe_requests ? usual : undefined,
    endpoints,
    byHeaders: options.cache_by_headers.map((name) => name.trim().toLowerCase()),
    ttlHeader: options.enable_upstream_cache_control
      ? options.cache_control_ttl_header.toLowerCase() || TTL_HEADER
      : undefined,
    indiscriminate: tykRules,
  };
}
