import { createPublicKey } from 'node:crypto';
import type { IdentityProvider } from '@conclave/definitions';
import type { JwtRules } from '../jwt/verifier.ts';

const MAX_SUBJECT_LENGTH = 1024;
/** In seconds. A token is often used as soon as it is issued, by a machine whose clock may be ahead. */
const SKEW = { exp: 0, nbf: 30, iat: 30 };

/** A JWT's header is a JSON object in base64url, which no key of ours starts like. */
export const looksLikeJwt = (token: string): boolean => /^eyJ[\w-]*\.[\w-]*\.[\w-]*$/.test(token);

export const isSubject = (claim: unknown): claim is string =>
  typeof claim === 'string' && claim !== '' && claim.length <= MAX_SUBJECT_LENGTH && !/\p{Cs}/u.test(claim);

export function rulesOf(provider: IdentityProvider): JwtRules {
  return {
    algorithms: provider.algorithms,
    key: provider.public_key === undefined ? undefined : createPublicKey(provider.public_key),
    keySets: provider.jwks_uri === undefined ? [] : [{ url: provider.jwks_uri }],
    issuers: [provider.issuer],
    audiences: [provider.audience],
    authorizedParties: provider.authorized_parties,
    needsExpiry: true,
    skew: SKEW,
  };
}
