// The rules of operations, as the lists of a classic `extended_paths`.

import { type JsonObject, mapSteps, type Steps } from '@conclave/core';
import { headerMap, type OperationRules } from '../extension.ts';
import { operationsWith, type RuledOperation } from '../parse.ts';

type Conversions = {
  readonly [Name in keyof OperationRules]?: readonly [list: string, fields: (rule: OperationRules[Name]) => JsonObject];
};

const MATCHES = {
  query: 'query_val_matches',
  path: 'path_part_matches',
  header: 'header_matches',
  sessionMetadata: 'session_meta_matches',
  requestContext: 'request_context_matches',
};

function triggerOf({ condition, rewriteTo, rules }: OperationRules['urlRewrite']['triggers'][number]): JsonObject {
  const options: Record<string, JsonObject> = {};
  for (const { in: place, name, pattern, negate } of rules) {
    const match = { match_rx: pattern, reverse: negate };
    if (place === 'requestBody') options.payload_matches = match;
    else options[MATCHES[place]] = { ...options[MATCHES[place]], [name]: match };
  }
  return { on: condition, rewrite_to: rewriteTo, options };
}

const listed = ({ ignoreCase }: OperationRules['allow']): JsonObject => ({ ignore_case: ignoreCase });
const edits = ({ add, remove }: OperationRules['transformRequestHeaders']): JsonObject => ({
  add_headers: headerMap(add),
  delete_headers: remove,
});

const CONVERSIONS: Conversions = {
  allow: ['white_list', listed],
  block: ['black_list', listed],
  ignoreAuthentication: ['ignored', listed],
  internal: ['internal', () => ({})],
  transformRequestMethod: ['method_transforms', ({ toMethod }) => ({ to_method: toMethod })],
  transformRequestHeaders: ['transform_headers', edits],
  transformResponseHeaders: ['transform_response_headers', edits],
  urlRewrite: [
    'url_rewrites',
    ({ pattern, rewriteTo, triggers }) => ({
      match_pattern: pattern,
      rewrite_to: rewriteTo,
      triggers: triggers.map(triggerOf),
    }),
  ],
  cache: [
    'advance_cache_config',
    (rule) => ({
      cache_key_regex: rule.cacheByRegex,
      cache_response_codes: rule.cacheResponseCodes,
      timeout: rule.timeout,
    }),
  ],
  enforceTimeout: ['hard_timeouts', ({ value, duration }) => ({ timeout: value, ...(duration && { duration }) })],
  circuitBreaker: [
    'circuit_breakers',
    (rule) => ({
      threshold_percent: rule.threshold,
      samples: rule.sampleSize,
      return_to_service_after: rule.coolDownPeriod,
      disable_half_open_state: !rule.halfOpenStateEnabled,
    }),
  ],
  requestSizeLimit: ['size_limits', ({ value }) => ({ size_limit: value })],
  rateLimit: ['rate_limit', ({ rate, per }) => ({ rate, per: per / 1000 })],
  trackEndpoint: ['track_endpoints', () => ({})],
  doNotTrackEndpoint: ['do_not_track_endpoints', () => ({})],
};

export function* extendedPaths(operations: readonly RuledOperation[]): Steps<JsonObject> {
  const lists: JsonObject = {};
  for (const [key, [list, fields]] of Object.entries(CONVERSIONS)) {
    const name = key as keyof OperationRules;
    const entries = yield* mapSteps(operationsWith(operations, name), ({ pattern, method, rules }) => ({
      path: pattern,
      method,
      ...fields(rules?.[name] as never),
    }));
    if (entries.length > 0) lists[list] = entries;
    yield;
  }
  return lists;
}
