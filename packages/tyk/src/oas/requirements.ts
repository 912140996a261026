// What the classic format cannot say of authentication: alternatives, each operation's own, and rules for claims.
import { ConclaveError, canonicalJson, type Steps } from '@conclave/core';
import type { Auth, AuthMethod, JwtAuth, OperationSecurity, Requirement } from '@conclave/definitions';
import { PathTemplates } from '@conclave/gateway';
import { AUTH_METHODS, readTokenConfig } from '../classic/auth.ts';
import type { Scheme } from './extension.ts';
import { type Authentication, type Security, tokenConfig, type Use, usesIn } from './security.ts';

const BASE_IDENTITIES = { token: 'auth_token', basic: 'basic_auth_user', jwt: 'jwt_claim', hmac: 'hmac_key' };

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

function requirementOf(uses: readonly Use[], { baseIdentityProvider, perOperation }: Authentication): Requirement {
  const methods = AUTH_METHODS.filter((method) => uses.some((use) => use.method === method));
  if (methods.length < uses.length) {
    throw new ConclaveError('unsupported_definition', 'security (two schemes of one kind in one requirement)');
  }
  const identity = methods.find((method) => BASE_IDENTITIES[method] === baseIdentityProvider) ?? methods.at(-1);
  const token = uses.find(({ method }) => method === 'token');
  return {
    methods,
    identity: identity as AuthMethod,
    ...(perOperation && token?.scheme && { token: readTokenConfig(tokenConfig(token.scheme, [token.described])) }),
  };
}

/** An API has one way to check a JWT, and one to check a password. */
function refuseRivals(uses: readonly Use[]): void {
  for (const method of ['jwt', 'basic']) {
    const settings = new Set(uses.filter((use) => use.method === method).map(({ scheme }) => scheme));
    if (new Set([...settings].map(canonicalJson)).size > 1)
      throw new ConclaveError('unsupported_definition', `security (two ${method} schemes with different settings)`);
  }
}

function* byOperationOf(own: NonNullable<Security['own']>, authentication: Authentication): Steps<OperationSecurity> {
  const lists = new Map<unknown, readonly Requirement[]>();
  // Many upstreams take `/users/ME` for `/users/me`, and many for `/users/{id}`.
  const readings = [false, true].map((ignoreCase) => new PathTemplates<readonly Requirement[]>(ignoreCase));
  for (const [{ method, path }, alternatives] of own) {
    const list = lists.get(alternatives) ?? alternatives.map((uses) => requirementOf(uses, authentication));
    lists.set(alternatives, list);
    for (const templates of readings) templates.add(method, path, list);
    yield;
  }
  return {
    lists: [...lists.values()],
    find: (method, path) =>
      readings.map((templates) => {
        const match = templates.find(method, path);
        // A HEAD tells what a GET would.
        return (match ?? (method === 'HEAD' ? templates.find('GET', path) : undefined))?.value;
      }),
  };
}

export function* completeAuth(auth: Auth, security: Security, authentication: Authentication): Steps<Auth> {
  const { general, own } = security;
  const uses = usesIn(security);
  if (own) refuseRivals(uses);
  const jwt = uses.find(({ method }) => method === 'jwt')?.scheme;
  const requirements = general.filter((each) => each.length > 0).map((each) => requirementOf(each, authentication));
  return {
    ...auth,
    // With no scheme in use, the classic reader asks for a token.
    requirements: requirements.length > (own ? 0 : 1) ? requirements : auth.requirements,
    jwt: auth.jwt && jwt && withClaimRules(auth.jwt, jwt),
    ...(own && { byOperation: yield* byOperationOf(own, authentication) }),
  };
}
