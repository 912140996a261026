import type { ErrorEntries } from './entry.ts';

/** Why a rule of a definition rejects a request. */
export const ruleErrors = {
  version_missing: { status: 400, message: 'The request names no version' },
  version_unknown: { status: 404, message: 'The API has no such version' },
  version_not_served: { status: 404, message: 'No API serves this version' },
  endpoint_forbidden: { status: 403, message: 'The API does not offer this method and path' },
  body_not_json: { status: 400, message: 'The body is not valid JSON' },
  request_invalid: { status: 422, message: 'The request does not fit its schema' },
  check_too_costly: { status: 422, message: 'The request is too costly to check' },
  checks_busy: { status: 503, message: 'Too many requests are waiting to be checked' },
  rewrite_failed: { status: 500, message: 'The rewrite gives no usable address' },
  loop_too_deep: { status: 508, message: 'The request has looped too often' },
  loop_target_unknown: { status: 500, message: 'The API to loop to does not exist' },
} as const satisfies ErrorEntries;
