import { setTimeout as sleep } from 'node:timers/promises';
import type { Api, TokenAuth } from '@conclave/definitions';
import { type Grant, type Keyring, keyIdOf, looksLikeJwt } from '@conclave/keys';
import { readCredential } from '../../credentials/source.ts';
import type { ClockDeps, RequestContext } from '../../pipeline/index.ts';
import type { VariableDeps } from '../../variables/fill.ts';
import { type JwtFallbackDeps, jwtFallback } from './jwt-fallback.ts';
import { BEARER, type Denial, Keys, type Method, type Verdict } from './method.ts';
import { tokenSignature } from './token-signature.ts';
import type { WrongKeys } from './wrong-keys.ts';

export interface TokenDeps extends VariableDeps, ClockDeps, JwtFallbackDeps {
  /** Finds the keys that demand a signature, by the `keyid` that names them. */
  readonly signers: Keyring;
  readonly wrongKeys: WrongKeys;
}

const MISSING: Denial = { code: 'key_missing' };
const UNKNOWN: Denial = { code: 'key_unknown' };
const MALFORMED: Denial = { code: 'key_malformed' };
/** A throttled address waits this long before the store is asked. A key that this node has cached does not wait. */
const THROTTLED_PAUSE_MS = 250;

export function tokenMethod(source: TokenAuth, api: Api, keys: Keys, deps: TokenDeps): Method {
  const { wrongKeys } = deps;
  const checkSignature = source.signature && tokenSignature(source.signature, deps);
  const needsPassword = api.auth.requirements.every(({ methods }) => methods.includes('basic'));
  const takeJwt = api.authRequirements?.provider && jwtFallback(api, api.authRequirements.provider, deps);
  const signers = new Keys(deps.signers, api.orgId);

  function verify(ctx: RequestContext, token: string, key: Grant): Verdict {
    // The name of a basic-auth user is no secret.
    if (key.proofs?.password && !needsPassword) return UNKNOWN;
    return checkSignature?.(ctx, token, key) ?? key;
  }

  function fail({ exchange }: RequestContext, token: string, denial: Denial): Denial {
    wrongKeys.count(exchange.clientAddress, token);
    const retryAfter = wrongKeys.penaltyOf(exchange.clientAddress);
    return retryAfter > 0 ? { code: 'too_many_failures', retryAfter } : denial;
  }

  async function lookUp(ctx: RequestContext, among: Keys, token: string): Promise<Verdict> {
    if (ctx.request.authRetries === 0 && wrongKeys.penaltyOf(ctx.exchange.clientAddress) > 0)
      await sleep(THROTTLED_PAUSE_MS);
    const verdict = await among.prove(ctx, token, true, UNKNOWN, (key) => verify(ctx, token, key));
    return verdict === UNKNOWN ? fail(ctx, token, UNKNOWN) : verdict;
  }

  /** The signature is the proof, and `message_signature` checks it. */
  function bySignature(ctx: RequestContext, fresh: boolean): Verdict | Promise<Verdict> {
    const input = ctx.exchange.header('signature-input');
    const keyId = input && keyIdOf(input);
    if (!keyId) return MISSING;
    ctx.caller.credential = keyId;
    return (fresh ? undefined : signers.cached(keyId)) ?? lookUp(ctx, signers, keyId);
  }

  return (ctx, fresh) => {
    const token = readCredential(ctx.exchange, source)?.replace(BEARER, '');
    if (!token) return bySignature(ctx, fresh);
    ctx.caller.credential = token;
    const known = fresh ? undefined : keys.cached(token);
    if (known && verify(ctx, token, known) === known) return known;
    if (source.skipsJwts && looksLikeJwt(token)) return MISSING;
    if (takeJwt && looksLikeJwt(token)) return takeJwt(ctx, token, fresh);
    return keys.isMalformed(token) ? fail(ctx, token, MALFORMED) : lookUp(ctx, keys, token);
  };
}
