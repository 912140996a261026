import type { ErrorEntries } from './entry.ts';

const missing = 'Authorization field missing';
const notAuthorized = { status: 403, message: 'Key not authorized' } as const;
const malformed = 'Attempted access with malformed header';
const badSignature = { status: 400, message: `${missing}, malformed or invalid` } as const;
const noPolicy = 'key not authorized: no matching policy';
const askAdministrator = 'please contact your API administrator';

/** Why a password, a JWT or a signature is refused, or the organisation behind an API. */
export const credentialErrors = {
  basic_malformed: {
    status: 400,
    message: 'The credentials are not of the Basic scheme',
    tyk: { message: `${malformed}, header not in basic auth format` },
  },
  basic_not_base64: {
    status: 400,
    message: 'The credentials are not in base64',
    tyk: { message: `${malformed}, auth data not encoded correctly` },
  },
  basic_without_colon: {
    status: 400,
    message: 'The credentials hold no colon',
    tyk: { message: `${malformed}, values not in basic auth format` },
  },
  body_without_user: {
    status: 400,
    message: 'The body holds no user name',
    tyk: { message: 'Body do not contain username' },
  },
  body_without_password: {
    status: 400,
    message: 'The body holds no password',
    tyk: { message: 'Body do not contain password' },
  },
  password_wrong: {
    status: 401,
    message: 'The user name or the password is wrong',
    tyk: { message: 'User not authorised' },
  },
  passwords_busy: { status: 503, message: 'Too many passwords are waiting to be checked' },
  jwt_missing: { status: 401, message: 'The request has no JWT', tyk: { status: 400, message: missing } },
  jwt_malformed: { status: 401, message: 'The token is not a JWT', tyk: notAuthorized },
  jwt_wrong_algorithm: {
    status: 401,
    message: "The JWT's algorithm is not accepted",
    tyk: { status: 403, message: 'Key not authorized: Unexpected signing method' },
  },
  jwt_bad_signature: { status: 401, message: "The JWT's signature is not valid", tyk: notAuthorized },
  jwt_expired: {
    status: 401,
    message: 'The JWT has expired',
    tyk: { message: 'Key not authorized: token has expired' },
  },
  jwt_not_yet_valid: {
    status: 401,
    message: 'The JWT is not valid yet',
    tyk: { message: 'Key not authorized: token is not valid yet' },
  },
  jwt_issued_in_future: {
    status: 401,
    message: 'The JWT was issued in the future',
    tyk: { message: 'Key not authorized: token used before issued' },
  },
  jwt_wrong_issuer: { status: 401, message: "The JWT's issuer is not accepted" },
  jwt_wrong_audience: { status: 401, message: 'The JWT is for another audience' },
  jwt_wrong_party: { status: 401, message: 'The JWT was issued to a client that is not accepted' },
  jwt_claim_refused: { status: 401, message: 'Key not authorized' },
  jwt_without_identity: {
    status: 401,
    message: 'The JWT names no subject',
    tyk: { status: 403, message: 'no suitable claims for user ID were found' },
  },
  jwt_without_policy: { status: 403, message: 'The JWT names no policy', tyk: { message: `${noPolicy} found` } },
  jwt_policy_unknown: { status: 403, message: "The JWT's policy does not exist", tyk: { message: noPolicy } },
  jwt_scopes_unknown: {
    status: 403,
    message: 'No scope of the JWT gives access',
    tyk: { message: `${noPolicy} found in scope claim` },
  },
  jwks_unavailable: { status: 503, message: "The identity provider's keys cannot be fetched", tyk: notAuthorized },
  signature_missing: { status: 401, message: 'The request has no well-formed signature', tyk: badSignature },
  signature_wrong: { status: 401, message: "The request's signature is not valid", tyk: badSignature },
  signature_stale: { status: 401, message: "The request's date is missing or too far from now", tyk: badSignature },
  token_signature_wrong: { status: 401, message: 'Request signature verification failed' },
  org_disabled: {
    status: 403,
    message: 'The organisation is disabled',
    tyk: { message: `this organisation access has been disabled, ${askAdministrator}` },
  },
  org_quota_exceeded: {
    status: 429,
    message: "The organisation's quota is used up",
    tyk: { status: 403, message: `This organisation quota has been exceeded, ${askAdministrator}` },
  },
  org_rate_limited: {
    status: 429,
    message: "The organisation's rate limit is exceeded",
    tyk: { status: 403, message: `This organisation rate limit has been exceeded, ${askAdministrator}` },
  },
  org_not_found: { status: 404, message: 'Org not found' },
} as const satisfies ErrorEntries;
