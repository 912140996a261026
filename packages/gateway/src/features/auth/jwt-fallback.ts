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
import type { RequestContext } from '../../pipeline/index.ts';
import { Keys, STORE_UNAVAILABLE, type Verdict } from './method.ts';

export interface JwtFallbackDeps {
  readonly jwts: JwtVerifier;
  /** Finds callers by `jwtSubjectOf`. A separate keyring, so that no token can pass for a subject. */
  readonly jwtSubjects: Keyring;
}

const isFitForHeader = (scope: string): boolean => scopesField.safeParse([scope]).success;

/** Takes a JWT where an API accepts one in place of a key. */
export function jwtFallback(
  { orgId }: Api,
  provider: IdentityProvider,
  { jwts, jwtSubjects }: JwtFallbackDeps,
): (ctx: RequestContext, token: string, fresh: boolean) => Promise<Verdict> {
  const rules = rulesOf(provider);
  const known = new Keys(jwtSubjects, orgId);
  return async (ctx, token, fresh) => {
    const jwt = await jwts.verify(token, rules);
    if (typeof jwt === 'string') return { code: JWT_ERRORS[jwt] };
    const { sub } = jwt.claims;
    if (!isSubject(sub)) return { code: 'jwt_without_identity' };
    ctx.caller.jwt = token;
    const scopes = scopesIn(claimAt(jwt.claims, provider.scope_claim)).filter(isFitForHeader);
    return known.prove(ctx, jwtSubjectOf(orgId, sub, scopes), fresh, STORE_UNAVAILABLE, (grant) => grant);
  };
}
