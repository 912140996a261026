import { ConclaveError, type JsonObject, listOf, objectAt, type Steps } from '@conclave/core';
import type { AuthMethod } from '@conclave/definitions';
import { type DescribedOperation, fieldOf, resolved } from '@conclave/gateway';
import type { Extension, Scheme, Sources } from './extension.ts';
import { TYK_EXTENSION } from './names.ts';

export type Authentication = Extension['server']['authentication'];

export interface Use {
  readonly name: string;
  readonly method: AuthMethod;
  /** The OpenAPI half and the extension's half of a security scheme. HMAC has neither. */
  readonly described: JsonObject;
  readonly scheme: Scheme | undefined;
}

/** Lists of alternatives, each of which needs all its schemes. */
export interface Security {
  readonly general: readonly Use[][];
  /** Where `perOperation` is on. Operations with the same `security` have the same list. */
  readonly own: ReadonlyMap<DescribedOperation, readonly Use[][]> | undefined;
}

/** Undefined for a kind of scheme that is not supported. */
export function methodOf({ type, scheme, bearerFormat }: JsonObject): AuthMethod | undefined {
  const name = type === 'http' ? String(scheme).toLowerCase() : undefined;
  if (name === 'bearer') return String(bearerFormat).toUpperCase() === 'JWT' ? 'jwt' : 'token';
  return name === 'basic' ? 'basic' : type === 'apiKey' ? 'token' : undefined;
}

export function describedScheme(document: JsonObject, name: string): JsonObject {
  return resolved(document, objectAt(document, 'components', 'securitySchemes', name));
}

/** Whoever issues the token, it comes as a bearer token. */
export function isOAuth({ type }: JsonObject): boolean {
  return type === 'oauth2' || type === 'openIdConnect';
}

function useOf(document: JsonObject, authentication: Authentication, name: string): Use | undefined {
  const { securitySchemes, hmac, perOperation } = authentication;
  const scheme = Object.hasOwn(securitySchemes, name) ? securitySchemes[name] : undefined;
  if (name === 'hmac' && hmac.enabled) return { name, method: 'hmac', described: {}, scheme: undefined };
  if (!scheme?.enabled) return undefined;
  const described = describedScheme(document, name);
  // In a definition of Tyk's, such a scheme asks for Tyk's own OAuth server.
  const method = perOperation && isOAuth(described) ? 'token' : methodOf(described);
  if (method) return { name, method, described, scheme };
  if (!described.type) throw new ConclaveError('invalid_definition', `components.securitySchemes.${name}: is required`);
  throw new ConclaveError(
    'unsupported_definition',
    `${TYK_EXTENSION}.server.authentication.securitySchemes.${name} (${described.type})`,
  );
}

/** The names of the schemes in each requirement. */
export function namesIn(security: unknown): string[][] {
  return listOf(security).map((requirement) => Object.keys(objectAt(requirement)));
}

/** Only the compliant mode looks past the first requirement. */
function alternativesOf(document: JsonObject, authentication: Authentication): Use[][] {
  const described = namesIn(document.security);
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

function ownAlternatives(document: JsonObject, authentication: Authentication, each: DescribedOperation): Use[][] {
  const described = namesIn(each.operation.security);
  if (described.length === 0 || described.some((names) => names.length === 0)) return [];
  const usable = described
    .map((names) => names.map((name) => useOf(document, authentication, name)))
    .filter((uses): uses is Use[] => uses.every(Boolean));
  if (usable.length > 0) return usable;
  const cause = `needs a scheme that is not enabled in ${TYK_EXTENSION}.server.authentication.securitySchemes`;
  throw new ConclaveError('invalid_definition', `${fieldOf(each)}.security: ${cause}`);
}

export function* securityOf(
  document: JsonObject,
  authentication: Authentication,
  operations: readonly DescribedOperation[],
): Steps<Security> {
  if (!authentication.enabled) return { general: [], own: undefined };
  const general = alternativesOf(document, authentication);
  if (!authentication.perOperation) return { general, own: undefined };
  const inherits = general.flat().length > 0 || namesIn(document.security).flat().length > 0;
  const known = new Map<string, Use[][]>();
  const own = new Map<DescribedOperation, Use[][]>();
  for (const each of operations) {
    const { security } = each.operation;
    const key = JSON.stringify(Array.isArray(security) ? namesIn(security) : null);
    const inherited = inherits && !Array.isArray(security) ? general : undefined;
    const alternatives = known.get(key) ?? inherited ?? ownAlternatives(document, authentication, each);
    known.set(key, alternatives);
    own.set(each, alternatives);
    yield;
  }
  // A path that is not described may be another spelling of one that is, so it is never open.
  const any = new Map([...known.values()].flat().map((uses) => [uses.map(({ name }) => name).join(' '), uses]));
  return { general: inherits || any.size === 0 ? general : [...any.values()], own };
}

export function usesIn({ general, own }: Security): Use[] {
  return [...new Set([general, ...(own?.values() ?? [])])].flat(2);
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

export function tokenConfig(scheme: Scheme, described: readonly JsonObject[]): JsonObject {
  return { ...sourceConfig(scheme, described), ...signatureConfig(scheme) };
}

/** The classic fields for every method that is in use. */
export function classicAuth(security: Security, authentication: Authentication): JsonObject {
  const { hmac, customKeyLifetime: lifetime } = authentication;
  const uses = usesIn(security);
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
      ...(token && { authToken: tokenConfig(token, tokenPlaces) }),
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
