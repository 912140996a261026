// The issuer and the audience of an API's own JWT authentication, for which Tyk's classic format has no field.
import { ConclaveError } from '@conclave/core';
import { type Api, inEveryVersion, withWarnings } from '@conclave/definitions';
import { z } from 'zod';

const MAX_VALUES = 64;

const value = z.string().min(1).max(1024);
const values = z.union([value, z.array(value).min(1).max(MAX_VALUES)], 'expected a text, or a list of 1 to 64');

export const jwtClaimsField = z
  .strictObject({
    issuer: values.optional().describe('What `iss` must be, or a list of what it may be'),
    audience: values.optional().describe('What `aud` must hold, or a list of which it must hold one'),
  })
  .describe("What the API's own JWT authentication checks");

const OAS_NAMES = { issuer: 'allowedIssuers', audience: 'allowedAudiences' };

/** Also warns where a key set is trusted for tokens that were issued for anything else. */
export function withJwtClaims(api: Api, claims: z.output<typeof jwtClaimsField>, isOas: boolean): Api {
  const { jwt } = api.auth;
  if (!jwt) return api;
  const open: (keyof typeof claims)[] = [];
  const allowed = (claim: keyof typeof claims, own: readonly string[]): readonly string[] => {
    const given = [claims[claim] ?? []].flat();
    if (given.length > 0 && own.length > 0)
      throw new ConclaveError(
        'invalid_definition',
        `x-conclave.jwt.${claim}: give this or ${OAS_NAMES[claim]}, not both`,
      );
    if (given.length + own.length === 0) open.push(claim);
    return [...given, ...own];
  };
  const checked = { ...jwt, issuers: allowed('issuer', jwt.issuers), audiences: allowed('audience', jwt.audiences) };
  const extended = inEveryVersion(api, { auth: { ...api.auth, jwt: checked } });
  if (jwt.keySets.length === 0 || open.length === 0) return extended;
  const fields = open.map((claim) => (isOas ? OAS_NAMES[claim] : `x-conclave.jwt.${claim}`)).join(' and ');
  const path = isOas ? 'x-tyk-api-gateway.server.authentication' : 'enable_jwt';
  return withWarnings(extended, [
    { path, message: `trusts a key set for JWTs of any ${open.join(' and any ')}; set ${fields}` },
  ]);
}
