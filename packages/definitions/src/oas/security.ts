import { ConclaveError, type JsonObject } from '@conclave/core';
import { AUTH_METHODS } from '../classic/auth.ts';
import type { Auth, AuthMethod, JwtAuth } from '../model/index.ts';
import { listOf, objectAt, resolved, TYK_EXTENSION } from './document.ts';
import type { Extension, Scheme, Sources } from './extension.ts';

type Authentication = Extension['server']['authentication'];

interface Use {
  readonly method: AuthMethod;
  /** The OpenAPI half and the extension's half of a security scheme. HMAC has neither. */
  readonly described: JsonObject;
  readonly scheme: Scheme | undefined;
}

const BASE_IDENTITIES = { token: 'auth_token', basic: 'basic_auth_user', jwt: 'jwt_claim', hmac: 'hmac_key' };

/** Undefined for a kind of scheme that is not supported. */
export function methodOf({ type, scheme, bearerFormat }: JsonObject): AuthMethod | undefined {
  const name = type === 'http' ? String(scheme).toLowerCase() : undefined;
  if (name === 'bearer') return String(bearerFormat).toUpperCase() === 'JWT' ? 'jwt' : 'token';
  return name === 'basic' ? 'basic' : type === 'apiKey' ? 'token' : undefined;
}

export function describedScheme(document: JsonObject, name: string): JsonObject {
  return resolved(document, objectAt(document, 'components', 'securitySchemes', name));
}

function useOf(document: JsonObject, { securitySchemes, hmac }: Authentication, name: string): Use | undefined {
  const scheme = Object.hasOwn(securitySchemes, name) ? securitySchemes[name] : undefined;
  if (name === 'hmac' && hmac.enabled) return { method: 'hmac', described: {}, scheme: undefined };
  if (!scheme?.enabled) return undefined;
  const described = describedScheme(document, name);
  const method = methodOf(described);
  if (method) return { method, described, scheme };
  if (!described.type) throw new ConclaveError('invalid_definition', `components.securitySchemes.${name}: is required`);
  throw new ConclaveError(
    'unsupported_definition',
    `${TYK_EXTENSION}.server.authentication.securitySchemes.${name} (${described.type})`,
  );
}

/** The ways in, each of which needs all its schemes. Only the compliant mode looks past the first. */
function alternativesOf(document: JsonObject, authentication: Authentication): Use[][] {
  if (!authentication.enabled) return [];
  const described = listOf(document.security).map((requirement) => Object.keys(objectAt(requirement)));
  const usesOf = (names: readonly string[]): Use[] =>
    names.flatMap((name) => useOf(document, authentication, name) ?? []);
  if (authentication.securityProcessingMode === 'compliant') {
    // A scheme that the extension pairs with one of its own must be listed in `security` too, and is not enough alone.
    const paired = authentication.security.filter((names) => names.length > 1).flat();
    const all = [
      ...described.filter((names) => !(names.length === 1 && paired.includes(names[0] as string))),
      ...authentication.security,
    ];
    const usable = all.filter((names) => names.length > 0 && usesOf(names).length === names.length);
    if (usable.length > 0) return usable.map(usesOf);
  }
  return [usesOf([...new Set([...(described[0] ?? []), 'hmac'])])];
}

function sourceConfig(sources: Sources, described: readonly JsonObject[]): JsonObject {
  const at = (place: keyof Sources): Sources['header'] => {
    const named = described.find((scheme) => scheme.type === 'apiKey' && scheme.in === place);
    return named ? { enabled: true, name: String(named.name ?? '') } : sources[place];
  };
  const [header, query, cookie] = [at('header'), at('query'), at('cookie')];
  return {
    disable_header: header ? !header.enabled : Boolean(query?.enabled || cookie?.enabled),
    auth_header_name: header?.name ?? '',
    use_param: query?.enabled ?? false,
    param_name: query?.name ?? '',
    use_cookie: cookie?.enabled ?? false,
    cookie_name: cookie?.name ?? '',
  };
}

function signatureConfig({ signatureValidation: signature }: Scheme): JsonObject {
  const { enabled, algorithm, header, query, secret, allowedClockSkew, errorCode, errorMessage } = signature;
  if (!enabled) return {};
  const inQuery = query?.enabled ? { use_param: true, param_name: query.name } : {};
  return {
    validate_signature: true,
    signature: {
      algorithm,
      header,
      ...inQuery,
      secret,
      allowed_clock_skew: allowedClockSkew,
      error_code: errorCode,
      error_message: errorMessage,
    },
  };
}

function basicFields({ disableCaching, cacheTTL, extractCredentialsFromBody: body }: Scheme): JsonObject {
  const inBody = body.enabled && {
    extract_from_body: true,
    body_user_regexp: body.userRegexp,
    body_password_regexp: body.passwordRegexp,
  };
  return { use_basic_auth: true, basic_auth: { disable_caching: disableCaching, cache_ttl: cacheTTL, ...inBody } };
}

function jwtFields(jwt: Scheme): JsonObject {
  const mapping = Object.fromEntries(jwt.scopes.scopeToPolicyMapping.map(({ scope, policyId }) => [scope, policyId]));
  return {
    enable_jwt: true,
    jwt_source: jwt.source,
    jwt_jwks_uris: jwt.jwksURIs.map(({ url, cacheTimeout }) => ({ url, cache_timeout: cacheTimeout })),
    jwt_signing_method: jwt.signingMethod,
    jwt_skip_kid: jwt.skipKid,
    jwt_identity_base_field: jwt.subjectClaims[0] ?? jwt.identityBaseField,
    jwt_policy_field_name: jwt.basePolicyClaims[0] ?? jwt.policyFieldName,
    jwt_client_base_field: jwt.clientBaseField,
    jwt_default_policies: jwt.defaultPolicies,
    jwt_issued_at_validation_skew: jwt.issuedAtValidationSkew,
    jwt_not_before_validation_skew: jwt.notBeforeValidationSkew,
    jwt_expires_at_validation_skew: jwt.expiresAtValidationSkew,
    scopes: { jwt: { scope_claim_name: jwt.scopes.claims[0] ?? jwt.scopes.claimName, scope_to_policy: mapping } },
  };
}

/** The classic fields for every method that is in use. */
export function classicAuth(document: JsonObject, authentication: Authentication): JsonObject {
  const { hmac, customKeyLifetime: lifetime } = authentication;
  const uses = alternativesOf(document, authentication).flat();
  const of = (method: AuthMethod): Use[] => uses.filter((use) => use.method === method);
  const [token, basic, jwt] = (['token', 'basic', 'jwt'] as const).map((method) => of(method)[0]?.scheme);
  const signs = of('hmac').length > 0;
  const tokenPlaces = of('token').map(({ described }) => described);
  return {
    use_keyless: !authentication.enabled,
    use_standard_auth: token !== undefined,
    strip_auth_data: authentication.stripAuthorizationData,
    base_identity_provided_by: authentication.baseIdentityProvider,
    auth_configs: {
      ...(token && { authToken: { ...sourceConfig(token, tokenPlaces), ...signatureConfig(token) } }),
      ...(basic && { basic: sourceConfig(basic, []) }),
      ...(jwt && { jwt: sourceConfig(jwt, []) }),
      ...(signs && { hmac: sourceConfig(hmac, []) }),
    },
    ...(basic && basicFields(basic)),
    ...(jwt && jwtFields(jwt)),
    ...(signs && {
      enable_signature_checking: true,
      hmac_allowed_algorithms: hmac.allowedAlgorithms,
      hmac_allowed_clock_skew: hmac.allowedClockSkew,
    }),
    ...(lifetime.enabled && {
      session_lifetime: Math.ceil(lifetime.value / 1000),
      session_lifetime_respects_key_expiration: lifetime.respectValidity,
    }),
  };
}

function withClaimRules(jwt: JwtAuth, scheme: Scheme): JwtAuth {
  const blocking = Object.entries(scheme.customClaimValidation).filter(([, { nonBlocking }]) => !nonBlocking);
  return {
    ...jwt,
    identityClaims: [...scheme.subjectClaims, ...jwt.identityClaims],
    policyClaims: [...scheme.basePolicyClaims, ...jwt.policyClaims],
    scopeClaims: [...scheme.scopes.claims, ...jwt.scopeClaims],
    issuers: scheme.allowedIssuers,
    audiences: scheme.allowedAudiences,
    subjects: scheme.allowedSubjects,
    needsId: scheme.jtiValidation.enabled,
    claimRules: blocking.map(([path, { type, allowedValues }]) => ({ path, type, values: allowedValues })),
  };
}

/** Adds what the classic format cannot say: alternatives, and rules for claims. */
export function completeAuth(auth: Auth, document: JsonObject, authentication: Authentication): Auth {
  const alternatives = alternativesOf(document, authentication);
  const jwt = alternatives.flat().find(({ method }) => method === 'jwt')?.scheme;
  const requirements = alternatives.map((uses) => {
    const methods = AUTH_METHODS.filter((method) => uses.some((use) => use.method === method));
    if (methods.length < uses.length) {
      throw new ConclaveError('unsupported_definition', 'security (two schemes of one kind in one requirement)');
    }
    const chosen = methods.find((method) => BASE_IDENTITIES[method] === authentication.baseIdentityProvider);
    return { methods, identity: (chosen ?? methods.at(-1)) as AuthMethod };
  });
  return {
    ...auth,
    requirements: alternatives.length > 1 ? requirements : auth.requirements,
    jwt: auth.jwt && jwt && withClaimRules(auth.jwt, jwt),
  };
}
