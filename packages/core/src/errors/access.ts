import type { ErrorEntries } from './entry.ts';

/** Why the gateway rejects a request. */
export const accessErrors = {
  no_route: { status: 404, message: 'No API listens on this path' },
  key_missing: { status: 401, message: 'The request has no key' },
  key_unknown: { status: 401, message: 'The key is not known' },
  key_expired: { status: 401, message: 'The key has expired' },
  key_disabled: { status: 401, message: 'The key is disabled' },
  key_unenforceable: { status: 403, message: 'The key has terms that this gateway cannot enforce' },
  api_forbidden: { status: 403, message: 'The key gives no access to this API' },
  client_certificate_missing: { status: 403, message: 'The connection has no client certificate' },
  client_certificate_refused: { status: 403, message: 'The client certificate is not allowed' },
  rate_limited: { status: 429, message: 'The rate limit is exceeded' },
  quota_exceeded: { status: 429, message: 'The quota is used up' },
} as const satisfies ErrorEntries;
