import { isJsonObject } from '@conclave/core';
import {
  all,
  each,
  harmless,
  ifAnyEnabled,
  ifNot,
  ifPositive,
  ifSet,
  isOn,
  type Rule,
  unless,
  valuesOf,
  within,
} from './unenforced.ts';
import { unenforcedVersionUpstream } from './upstream.ts';

const unenforcedInVersion = within({
  ...unenforcedVersionUpstream,
  paths: within({}, ifSet),
  // Any list here is a rule, even one that a later Tyk adds. The two that are let through only label analytics.
  extended_paths: within({ track_endpoints: harmless, do_not_track_endpoints: harmless }, ifAnyEnabled),
  global_headers: unless('global_headers_disabled', ifSet),
  global_headers_remove: unless('global_headers_disabled', ifSet),
  global_response_headers: unless('global_response_headers_disabled', ifSet),
  global_response_headers_remove: unless('global_response_headers_disabled', ifSet),
  global_size_limit: unless('global_size_limit_disabled', ifPositive),
});

/** Versioning is on wherever versions are listed and `not_versioned` is not set. */
const versioning: Rule = (data, path) => {
  const listed = valuesOf(data, 'versions').some((map) => isJsonObject(map) && Object.keys(map).length > 0);
  return listed && !isOn(data, 'not_versioned') ? [[...path, 'not_versioned']] : [];
};

export const unenforcedVersions: Rule = within({
  definition: within({ enabled: ifSet }),
  expiration: ifNot('-1'),
  version_data: all(versioning, within({ versions: each(unenforcedInVersion) })),
});
