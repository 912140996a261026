import type { Endpoint } from '@conclave/definitions';
import { type CacheTerms, DEFAULT_COLLAPSE_MS, type FeatureConfigs, SAFE_METHODS } from '@conclave/gateway';
import { z } from 'zod';
import type { CompatOptions } from '../compat.ts';
import { endpointList, MAX_ENDPOINTS, type Matching, pathField, readEndpoint, readEndpoints } from './endpoints.ts';
import { type Fields, flag, list, number, section, text } from './go-json.ts';
import { optionalExpression } from './rewrites.ts';
import { unlessEmpty } from './tyk-api.ts';

const DEFAULT_SECONDS = 60;
const KEEP_HEADER = 'x-tyk-cache-action-set';
const TTL_HEADER = 'x-tyk-cache-action-set-ttl';
export const cachedStatusesField = list(z.int(), 1000);
export const cacheByHeadersField = list(z.string(), 1000);

export const cacheFields = {
  cache_options: section({
    enable_cache: flag,
    cache_timeout: z.number().optional(),
    cache_all_safe_requests: flag,
    cache_response_codes: cachedStatusesField,
    cache_by_headers: cacheByHeadersField,
    enable_upstream_cache_control: flag,
    cache_control_ttl_header: text,
  }),
};

/** The fields of a version's `extended_paths`. */
export const cacheListFields = {
  cache: list(pathField, MAX_ENDPOINTS),
  advance_cache_config: endpointList({
    timeout: number,
    cache_response_codes: cachedStatusesField,
    cache_key_regex: optionalExpression,
  }),
};

interface CacheOptions {
  readonly seconds: number | undefined;
  readonly statuses: readonly number[];
  readonly allSafeRequests: boolean;
  readonly byHeaders: readonly string[];
  /** Undefined where the upstream has no say, and empty for the usual header. */
  readonly ttlHeader: string | undefined;
}

/** An endpoint whose lifetime is 0, or whose list of statuses is empty, takes the API's. */
export function cacheOf(
  options: CacheOptions,
  listed: readonly (Endpoint & CacheTerms)[],
  { tykRules }: CompatOptions,
): FeatureConfigs['cache'] {
  const { seconds = tykRules ? 0 : DEFAULT_SECONDS, statuses, ttlHeader } = options;
  const usual: CacheTerms = { ttlMs: seconds * 1000, maxTtlMs: seconds * 1000, statuses };
  const endpoints = listed.flatMap((rule) => {
    const ttlMs = rule.ttlMs > 0 ? rule.ttlMs : usual.ttlMs;
    const terms = { ...rule, ttlMs, maxTtlMs: ttlMs, statuses: unlessEmpty(rule.statuses) ?? statuses };
    const isForSafeMethods = rule.method === undefined || rule.method === 'SAFE_METHODS';
    return isForSafeMethods ? SAFE_METHODS.map((method) => ({ ...terms, method })) : [terms];
  });
  // Exported definitions have the cache on with nothing chosen to be cached.
  if (endpoints.length === 0 && !options.allSafeRequests) return undefined;
  return {
    safeRequests: options.allSafeRequests ? usual : undefined,
    endpoints,
    byHeaders: ['accept-encoding', ...options.byHeaders.map((name) => name.trim().toLowerCase())],
    isPerCaller: true,
    upstreamControl:
      ttlHeader === undefined
        ? undefined
        : { keepHeader: KEEP_HEADER, ttlHeader: ttlHeader.toLowerCase() || TTL_HEADER },
    ignoresHttpRules: tykRules,
    ignoresClient: tykRules,
    keepsAnyStatus: tykRules,
    invalidates: !tykRules,
    collapseMs: tykRules ? 0 : DEFAULT_COLLAPSE_MS,
    sendsCacheStatus: false,
    hitHeader: 'X-Tyk-Cached-Response',
  };
}

export function readCache(
  { cache_options: fields }: Fields<typeof cacheFields>,
  lists: Fields<typeof cacheListFields>,
  matching: Matching,
): FeatureConfigs['cache'] {
  if (!fields.enable_cache) return undefined;
  const options = {
    seconds: fields.cache_timeout,
    statuses: fields.cache_response_codes,
    allSafeRequests: fields.cache_all_safe_requests,
    byHeaders: fields.cache_by_headers,
    ttlHeader: fields.enable_upstream_cache_control ? fields.cache_control_ttl_header : undefined,
  };
  const listed = [
    ...lists.cache.map((path) => ({
      ...readEndpoint({ path, method: '', ignore_case: false }, matching),
      ttlMs: 0,
      statuses: [],
    })),
    ...readEndpoints(lists.advance_cache_config, matching, (entry) => ({
      ttlMs: entry.timeout * 1000,
      statuses: entry.cache_response_codes,
      bodyPattern: entry.cache_key_regex,
    })),
  ];
  return cacheOf(options, listed, matching.compat);
}
