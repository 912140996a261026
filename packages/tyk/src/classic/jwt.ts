import { ConclaveError, jwtKeyIn } from '@conclave/core';
import type { CredentialSource, JwtAuth } from '@conclave/definitions';
import { z } from 'zod';
import { durationField } from './duration.ts';
import { type Fields, flag, integer, list, section, struct, text } from './go-json.ts';

const MAX_KEY_SETS = 16;
const MAX_POLICIES = 256;
const HTTP = /^https?:\/\//i;
const BASE64 = /^[A-Za-z0-9+/\s]*(=\s*){0,2}$/;

const scopeMap = z.record(z.string(), z.string()).default({});

export const jwtFields = {
  enable_jwt: flag,
  jwt_signing_method: text,
  jwt_source: text,
  jwt_jwks_uris: list(struct({ url: z.url({ protocol: /^https?$/ }), cache_timeout: durationField }), MAX_KEY_SETS),
  jwt_skip_kid: flag,
  jwt_identity_base_field: text,
  jwt_client_base_field: text,
  jwt_policy_field_name: text,
  jwt_default_policies: list(z.string(), MAX_POLICIES),
  jwt_expires_at_validation_skew: integer,
  jwt_not_before_validation_skew: integer,
  jwt_issued_at_validation_skew: integer,
  jwt_scope_claim_name: text,
  jwt_scope_to_policy_mapping: scopeMap,
  scopes: section({ jwt: section({ scope_claim_name: text, scope_to_policy: scopeMap }) }),
};

function readKeys(fields: Fields<typeof jwtFields>, family: JwtAuth['family']): Pick<JwtAuth, 'key' | 'keySets'> {
  const source = fields.jwt_source.trim();
  const keySets = fields.jwt_jwks_uris.map(({ url, cache_timeout }) => ({ url, cacheMs: cache_timeout || undefined }));
  if (keySets.length > 0 || source === '') return { key: undefined, keySets };
  const decoded = BASE64.test(source) ? Buffer.from(source, 'base64') : undefined;
  const url = [source, decoded?.toString().trim() ?? ''].find((form) => HTTP.test(form) && URL.canParse(form));
  if (url) return { key: undefined, keySets: [{ url, cacheMs: undefined }] };
  const key = jwtKeyIn(decoded ?? Buffer.from(family === 'hmac' ? '' : source), family === 'hmac');
  if (key) return { key, keySets };
  const expected = family === 'hmac' ? 'a secret' : 'a public key in PEM';
  throw new ConclaveError('invalid_definition', `jwt_source: must be a JWKS URL or ${expected}, in base64`);
}

export function readJwt(fields: Fields<typeof jwtFields>, source: CredentialSource): JwtAuth {
  const method = fields.jwt_signing_method;
  const family = method === 'rsa' || method === 'ecdsa' ? method : 'hmac';
  const { scope_claim_name, scope_to_policy } = fields.scopes.jwt;
  return {
    ...source,
    ...readKeys(fields, family),
    family,
    skipsKid: fields.jwt_skip_kid,
    identityClaims: [fields.jwt_identity_base_field, 'sub'].filter(Boolean),
    policyClaims: [fields.jwt_policy_field_name].filter(Boolean),
    scopeClaims: [scope_claim_name || fields.jwt_scope_claim_name || 'scope'],
    clientClaim: fields.jwt_client_base_field || undefined,
    defaultPolicies: fields.jwt_default_policies,
    policyByScope: new Map(Object.entries({ ...fields.jwt_scope_to_policy_mapping, ...scope_to_policy })),
    skew: {
      exp: fields.jwt_expires_at_validation_skew,
      nbf: fields.jwt_not_before_validation_skew,
      iat: fields.jwt_issued_at_validation_skew,
    },
    issuers: [],
    audiences: [],
    subjects: [],
    needsId: false,
    claimRules: [],
  };
}
