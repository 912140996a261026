import type { ConfigOf, FeatureConfigs } from '@conclave/gateway';
import type { z } from 'zod';
import type { CompatOptions } from '../compat.ts';
import { bodySchemasField, readBodySchemas } from './body-schemas.ts';
import { endpointList, type Matching, methodField, readEndpoints } from './endpoints.ts';
import { type Fields, flag, integer } from './go-json.ts';
import {
  generalHeaderFields,
  headerListFields,
  readRequestHeaders,
  readResponseHeaders,
  type responseProcessorsField,
} from './headers.ts';
import { rateFields } from './limits.ts';
import { listFields, pathsField, readLists } from './lists.ts';
import { readRewrites, rewriteOf, rewritesField } from './rewrites.ts';
import { unlessEmpty } from './tyk-api.ts';

const UNMEASURED_BY_TYK = ['GET', 'HEAD', 'DELETE', 'OPTIONS', 'TRACE'];

export const toMethodField = methodField.refine(
  (method) => method !== '' && method !== 'CONNECT',
  'is not a method to forward',
);

/** Fields of a version. */
export const ruleFields = {
  ...generalHeaderFields,
  paths: pathsField,
  global_size_limit: integer,
  global_size_limit_disabled: flag,
};

/** Fields of a version's `extended_paths`. */
export const ruleListFields = {
  ...listFields,
  ...headerListFields,
  size_limits: endpointList({ size_limit: integer }),
  rate_limit: endpointList(rateFields),
  validate_json: bodySchemasField,
  url_rewrites: rewritesField,
  do_not_track_endpoints: endpointList({}),
  method_transforms: endpointList({
    to_method: toMethodField,
  }),
};

/** `maxBytes` of 0 or less sets no limit on the API as a whole. */
export function sizeLimitOf(
  maxBytes: number,
  endpoints: ConfigOf<'size_limit'>['endpoints'],
  { tykRules }: CompatOptions,
): FeatureConfigs['size_limit'] {
  if (maxBytes <= 0 && endpoints.length === 0) return undefined;
  return { maxBytes: maxBytes > 0 ? maxBytes : undefined, endpoints, exceptMethods: tykRules ? UNMEASURED_BY_TYK : [] };
}

/** The features that one version sets. */
export function readRules(
  version: Fields<typeof ruleFields>,
  lists: Fields<typeof ruleListFields>,
  matching: Matching,
  processors: z.output<typeof responseProcessorsField>,
): FeatureConfigs {
  const sizeLimits = readEndpoints(lists.size_limits, matching, (entry) => ({
    maxBytes: Math.max(0, entry.size_limit),
  }));
  return {
    do_not_track: unlessEmpty(readEndpoints(lists.do_not_track_endpoints, matching, () => ({}))),
    path_rules: readLists(lists, version.paths, matching),
    size_limit: sizeLimitOf(
      version.global_size_limit_disabled ? 0 : version.global_size_limit,
      sizeLimits,
      matching.compat,
    ),
    body_schema: unlessEmpty(readBodySchemas(lists.validate_json, matching)),
    request_headers: readRequestHeaders(version, lists, matching),
    rewrite: rewriteOf(readRewrites(lists.url_rewrites, matching), matching.compat),
    method: unlessEmpty(readEndpoints(lists.method_transforms, matching, (entry) => ({ toMethod: entry.to_method }))),
    response_headers: readResponseHeaders(version, lists, matching, processors),
  };
}
