import { type Api, isOpen, type Requirement } from '@conclave/definitions';
import { Grant, type Keyring } from '@conclave/keys';
import type { Call, Stage } from '../../call.ts';
import { refuseCaller } from '../../credentials/challenge.ts';
import { sendReply } from '../../reply.ts';
import { type BasicNeeds, basicMethod } from './basic.ts';
import { requirementsFor } from './by-operation.ts';
import { allOf, anyOf } from './combine.ts';
import { hmacMethod } from './hmac.ts';
import { type JwtNeeds, jwtMethod } from './jwt.ts';
import { Keys, type Method, type Verdict } from './method.ts';
import { type TokenNeeds, tokenMethod } from './token.ts';

export interface AuthNeeds extends BasicNeeds, JwtNeeds, TokenNeeds {
  readonly keyring: Keyring;
}

/** Finds the grant that the request's credentials stand for. */
export function auth(api: Api, needs: AuthNeeds): Stage | undefined {
  if (isOpen(api.auth)) return undefined;
  const { requirements, token, basic, jwt, hmac, byOperation } = api.auth;
  const keys = new Keys(needs.keyring, api.orgId);
  const methods = {
    token: token && tokenMethod(token, api, keys, needs),
    basic: basic && basicMethod(basic, api, keys, needs),
    jwt: jwt && jwtMethod(jwt, api, keys, needs),
    hmac: hmac && hmacMethod(hmac, keys, needs),
  };
  function methodFor(requirement: Requirement): Method {
    if (!requirement.token) return allOf(requirement, methods, needs.now);
    const alone = { ...api, auth: { ...api.auth, requirements: [requirement] } };
    return allOf(requirement, { ...methods, token: tokenMethod(requirement.token, alone, keys, needs) }, needs.now);
  }
  const anyAmong = (list: readonly Requirement[]): Method => anyOf(list.map(methodFor), needs.errorStyle === 'tyk');
  const general = anyAmong(requirements);
  const ofOperations = byOperation && new Map(byOperation.lists.map((list) => [list, anyAmong(list)]));

  function settle(call: Call, verdict: Verdict): boolean {
    if (verdict instanceof Grant) {
      call.grant = verdict;
      if (call.context?.arrived) call.context.set('token', call.credential);
      return true;
    }
    if (verdict.reply) return sendReply(call, verdict.reply, verdict.code);
    if (verdict.retryAfter) call.exchange.setResponseHeader('retry-after', String(verdict.retryAfter));
    if (!verdict.challenge) return refuseCaller(call, verdict.code, needs.errorStyle, verdict.detail);
    call.exchange.setResponseHeader('www-authenticate', verdict.challenge);
    return call.refuse(verdict.code);
  }

  return (call) => {
    if (call.exempt) return true;
    const own = byOperation && requirementsFor(byOperation, call);
    if (own?.length === 0) {
      call.exempt = true;
      return true;
    }
    const identify = (own && ofOperations?.get(own)) ?? general;
    call.beginAuthentication();
    // The caller has been known since the turn before, whose stages may have stripped the credentials.
    if (call.grant && call.loop?.to === 'self') {
      call.grantIsFresh = true;
      return true;
    }
    call.grantIsFresh = false;
    const verdict = identify(call, call.doubts > 0);
    return verdict instanceof Promise ? call.wait(verdict, (late) => settle(call, late)) : settle(call, verdict);
  };
}
