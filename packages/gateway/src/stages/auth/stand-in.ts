import { type Api, type IdentityProvider, scopesField } from '@conclave/definitions';
import {
  claimAt,
  isSubject,
  JWT_ERRORS,
  type JwtVerifier,
  jwtSubjectOf,
  type Keyring,
  rulesOf,
  scopesIn,
} from '@conclave/keys';
import type { Call } from '../../call.ts';
import { Keys, STORE_UNAVAILABLE, type Verdict } from './method.ts';

export interface StandInNeeds {
  readonly jwts: JwtVerifier;
  /** Knows callers by `personOf`. Apart from the keys, so that no token can be taken for a person. */
  readonly people: Keyring;
}

const isFitForHeader = (scope: string): boolean => scopesField.safeParse([scope]).success;

/** Takes a JWT where an API accepts one in place of a key. */
export function standIn(
  { orgId }: Api,
  provider: IdentityProvider,
  { jwts, people }: StandInNeeds,
): (call: Call, token: string, fresh: boolean) => Promise<Verdict> {
  const rules = rulesOf(provider);
  const known = new Keys(people, orgId);
  return async (call, token, fresh) => {
    const jwt = await jwts.verify(token, rules);
    if (typeof jwt === 'string') return { code: JWT_ERRORS[jwt] };
    const { sub } = jwt.claims;
    if (!isSubject(sub)) return { code: 'jwt_without_identity' };
    call.jwt = token;
    const scopes = scopesIn(claimAt(jwt.claims, provider.scope_claim)).filter(isFitForHeader);
    return known.prove(call, jwtSubjectOf(orgId, sub, scopes), fresh, STORE_UNAVAILABLE, (grant) => grant);
  };
}
