import type { ErrorEntries } from './entry.ts';

const disallowed = { status: 403, message: 'Access to this API has been disallowed' } as const;

/** Why the gateway refuses a request. */
export const accessErrors = {
  no_route: { status: 404, message: 'No API listens on this path', tyk: { message: 'Not Found', plain: true } },
  key_missing: { status: 401, message: 'The request has no key', tyk: { message: 'Authorization field missing' } },
  key_unknown: { status: 401, message: 'The key is not known', tyk: disallowed },
  key_expired: { status: 401, message: 'The key has expired', tyk: { message: 'Key has expired, please renew' } },
  key_disabled: {
    status: 401,
    message: 'The key is disabled',
    tyk: { status: 403, message: 'Key is inactive, please renew' },
  },
  key_unenforceable: { status: 403, message: 'The key has terms that this gateway cannot enforce', tyk: disallowed },
  api_forbidden: { status: 403, message: 'The key gives no access to this API', tyk: disallowed },
  path_forbidden: {
    status: 403,
    message: 'The key gives no access to this method and path',
    tyk: { message: 'Access to this resource has been disallowed' },
  },
  client_certificate_missing: {
    status: 403,
    message: 'The connection has no client certificate',
    tyk: { message: 'Client TLS certificate is required' },
  },
  client_certificate_refused: { status: 403, message: 'The client certificate is not allowed' },
  rate_limited: { status: 429, message: 'The rate limit is exceeded', tyk: { message: 'Rate Limit Exceeded' } },
  api_rate_limited: {
    status: 429,
    message: "The API's rate limit is exceeded",
    tyk: { message: 'API Rate Limit Exceeded' },
  },
  quota_exceeded: {
    status: 429,
    message: 'The quota is used up',
    tyk: { status: 403, message: 'Quota exceeded' },
  },
} as const satisfies ErrorEntries;
