import { isLimiting, type Rules } from '@conclave/definitions';
import type { z } from 'zod';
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
import { rateFields, readRate } from './limits.ts';
import { listFields, pathsField, readLists } from './lists.ts';
import { readRewrites, rewritesField } from './rewrites.ts';

const UNMEASURED_BY_TYK = ['GET', 'HEAD', 'DELETE', 'OPTIONS', 'TRACE'];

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
    to_method: methodField.refine((method) => method !== '' && method !== 'CONNECT', 'is not a method to forward'),
  }),
};

export function readRules(
  version: Fields<typeof ruleFields>,
  lists: Fields<typeof ruleListFields>,
  matching: Matching,
  processors: z.output<typeof responseProcessorsField>,
): Rules {
  const hasSizeLimit = version.global_size_limit > 0 && !version.global_size_limit_disabled;
  return {
    lists: readLists(lists, version.paths, matching),
    maxBodyBytes: hasSizeLimit ? version.global_size_limit : Infinity,
    sizeLimits: readEndpoints(lists.size_limits, matching, (entry) => ({ maxBytes: Math.max(0, entry.size_limit) })),
    unmeasuredMethods: matching.compat.tykRules ? UNMEASURED_BY_TYK : [],
    rates: readEndpoints(lists.rate_limit, matching, (entry) => {
      const rate = readRate(entry);
      return isLimiting(rate) ? { rate } : undefined;
    }),
    bodySchemas: readBodySchemas(lists.validate_json, matching),
    requestHeaders: readRequestHeaders(version, lists, matching),
    responseHeaders: readResponseHeaders(version, lists, matching, processors),
    rewrites: readRewrites(lists.url_rewrites, matching),
    methods: readEndpoints(lists.method_transforms, matching, (entry) => ({ toMethod: entry.to_method })),
    untracked: readEndpoints(lists.do_not_track_endpoints, matching, () => ({})),
  };
}
