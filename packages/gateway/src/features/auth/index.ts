import { type Api, isOpen, type Requirement } from '@conclave/definitions';
import { Grant, type Keyring } from '@conclave/keys';
import { rejectCaller } from '../../credentials/challenge.ts';
import type { RequestContext } from '../../pipeline/index.ts';
import { defineFeature, type Hook, type HookResult, reject } from '../../pipeline/index.ts';
import { variablesOf } from '../../variables/request-variables.ts';
import { type BasicDeps, basicMethod } from './basic.ts';
import { requirementsFor } from './by-operation.ts';
import { allOf, anyOf } from './combine.ts';
import { authErrors } from './errors.ts';
import { hmacMethod } from './hmac.ts';
import { type JwtDeps, jwtMethod } from './jwt.ts';
import { Keys, type Method, type Verdict } from './method.ts';
import { jwksRoutes } from './routes.ts';
import { type TokenDeps, tokenMethod } from './token.ts';

interface Deps extends BasicDeps, JwtDeps, TokenDeps {
  readonly keyring: Keyring;
  /** Makes every node fetch its JSON Web Key Sets again. */
  flushKeySets(): Promise<void>;
}

function settle(ctx: RequestContext, verdict: Verdict): HookResult {
  const { caller, exchange } = ctx;
  if (verdict instanceof Grant) {
    caller.grant = verdict;
    const variables = variablesOf(ctx);
    if (variables?.arrived) variables.set('token', caller.credential);
    return undefined;
  }
  const { code, detail, custom, retryAfter, challenge } = verdict;
  if (custom) return reject(code, undefined, custom);
  if (retryAfter) exchange.setResponseHeader('retry-after', String(retryAfter));
  if (!challenge) return rejectCaller(ctx, code, detail);
  exchange.setResponseHeader('www-authenticate', challenge);
  return reject(code);
}

function authenticatorOf(api: Api, deps: Deps): Hook {
  const { requirements, token, basic, jwt, hmac, byOperation, reportsLastError } = api.auth;
  const keys = new Keys(deps.keyring, api.orgId);
  const methods = {
    token: token && tokenMethod(token, api, keys, deps),
    basic: basic && basicMethod(basic, api, keys, deps),
    jwt: jwt && jwtMethod(jwt, api, keys, deps),
    hmac: hmac && hmacMethod(hmac, keys, deps),
  };
  function methodFor(requirement: Requirement): Method {
    if (!requirement.token) return allOf(requirement, methods, deps.now);
    const alone = { ...api, auth: { ...api.auth, requirements: [requirement] } };
    return allOf(requirement, { ...methods, token: tokenMethod(requirement.token, alone, keys, deps) }, deps.now);
  }
  const anyAmong = (list: readonly Requirement[]): Method => anyOf(list.map(methodFor), reportsLastError);
  const general = anyAmong(requirements);
  const ofOperations = byOperation && new Map(byOperation.lists.map((list) => [list, anyAmong(list)]));

  return (ctx) => {
    const { caller } = ctx;
    const own = byOperation && !caller.isExempt ? requirementsFor(byOperation, ctx) : undefined;
    if (own?.length === 0) caller.isExempt = true;
    if (caller.isExempt) return undefined;
    // The caller is known from the pass before, whose features may have stripped the credentials.
    caller.isFresh = caller.grant !== undefined && ctx.redirect?.to === 'self';
    if (caller.isFresh) return undefined;
    const verdict = ((own && ofOperations?.get(own)) ?? general)(ctx, ctx.request.authRetries > 0);
    return verdict instanceof Promise ? verdict.then((late) => settle(ctx, late)) : settle(ctx, verdict);
  };
}

/** Finds the grant that the request's credentials stand for. */
export const auth = defineFeature({
  name: 'auth',
  errors: authErrors,
  routes: ({ flushKeySets }: Deps) => jwksRoutes(flushKeySets),
  create: (_, api, deps: Deps) => (isOpen(api.auth) ? undefined : { authenticate: authenticatorOf(api, deps) }),
});
