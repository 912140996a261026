import type { ErrorEntries } from './entry.ts';

const noSuchVersion = 'This API version does not seem to exist';
const askAdministrator = 'please check documentation or contact administrator';

/** Why a rule of a definition refuses a request. */
export const ruleErrors = {
  address_forbidden: {
    status: 403,
    message: 'This address may not use the API',
    tyk: { message: 'access from this IP has been disallowed' },
  },
  endpoint_forbidden: {
    status: 403,
    message: 'The API does not offer this method and path',
    tyk: { message: 'Requested endpoint is forbidden' },
  },
  version_missing: {
    status: 400,
    message: 'The request names no version',
    tyk: { status: 403, message: 'Version information not found' },
  },
  version_unknown: {
    status: 404,
    message: 'The API has no such version',
    tyk: { status: 403, message: noSuchVersion },
  },
  version_not_served: { status: 404, message: 'No API serves this version', tyk: { message: noSuchVersion } },
  version_forbidden: {
    status: 403,
    message: 'The key gives no access to this version',
    tyk: { message: 'Access to this API has been disallowed' },
  },
  version_expired: {
    status: 410,
    message: 'This version has expired',
    tyk: { status: 403, message: `Api Version has expired, ${askAdministrator}` },
  },
  api_expired: {
    status: 410,
    message: 'The API has expired',
    tyk: { status: 403, message: `API has expired, ${askAdministrator}` },
  },
  body_not_json: { status: 400, message: 'The body is not valid JSON' },
  request_invalid: { status: 422, message: 'The request does not fit its schema' },
  check_too_costly: { status: 422, message: 'The request is too costly to check' },
  checks_busy: { status: 503, message: 'Too many requests are waiting to be checked' },
  example_not_found: { status: 404, message: 'The mock has no such example' },
  rewrite_failed: { status: 500, message: 'The rewrite gives no usable address' },
  loop_too_deep: { status: 508, message: 'The request has looped too often', tyk: { status: 500 } },
  loop_target_unknown: {
    status: 500,
    message: 'The API to loop to does not exist',
    tyk: { message: "Can't detect loop target" },
  },
} as const satisfies ErrorEntries;
