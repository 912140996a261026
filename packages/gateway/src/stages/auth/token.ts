import { setTimeout as sleep } from 'node:timers/promises';
import type { Api, TokenAuth } from '@conclave/definitions';
import { type Grant, type Keyring, keyIdOf, looksLikeJwt } from '@conclave/keys';
import type { Call } from '../../call.ts';
import { readCredential } from '../../credentials/source.ts';
import { BEARER, type Denial, Keys, type Method, type Verdict } from './method.ts';
import { type StandInNeeds, standIn } from './stand-in.ts';
import { type TokenSignatureNeeds, tokenSignature } from './token-signature.ts';
import type { WrongKeys } from './wrong-keys.ts';

export interface TokenNeeds extends TokenSignatureNeeds, StandInNeeds {
  /** Knows the keys that demand a signature, by the `keyid` that names them. */
  readonly signers: Keyring;
  readonly wrongKeys: WrongKeys;
}

const MISSING: Denial = { code: 'key_missing' };
const UNKNOWN: Denial = { code: 'key_unknown' };
const MALFORMED: Denial = { code: 'key_malformed' };
/** A throttled address waits so long before the store is asked. A key that this node remembers does not wait. */
const THROTTLED_PAUSE_MS = 250;

export function tokenMethod(source: TokenAuth, api: Api, keys: Keys, needs: TokenNeeds): Method {
  const { wrongKeys } = needs;
  const checkSignature = source.signature && tokenSignature(source.signature, needs);
  const needsPassword = api.auth.requirements.every(({ methods }) => methods.includes('basic'));
  const takeJwt = api.authRequirements?.provider && standIn(api, api.authRequirements.provider, needs);
  const signers = new Keys(needs.signers, api.orgId);

  function judge(call: Call, token: string, key: Grant): Verdict {
    // The name of a basic-auth user is no secret.
    if (key.proofs?.password && !needsPassword) return UNKNOWN;
    return checkSignature?.(call, token, key) ?? key;
  }

  function fail({ exchange }: Call, token: string, denial: Denial): Denial {
    wrongKeys.count(exchange.clientAddress, token);
    const retryAfter = wrongKeys.penaltyOf(exchange.clientAddress);
    return retryAfter > 0 ? { code: 'too_many_failures', retryAfter } : denial;
  }

  async function lookUp(call: Call, among: Keys, token: string): Promise<Verdict> {
    if (call.doubts === 0 && wrongKeys.penaltyOf(call.exchange.clientAddress) > 0) await sleep(THROTTLED_PAUSE_MS);
    const verdict = await among.prove(call, token, true, UNKNOWN, (key) => judge(call, token, key));
    return verdict === UNKNOWN ? fail(call, token, UNKNOWN) : verdict;
  }

  /** The signature is the proof, and a later stage checks it. */
  function bySignature(call: Call, fresh: boolean): Verdict | Promise<Verdict> {
    const input = call.exchange.header('signature-input');
    const keyId = input && keyIdOf(input);
    if (!keyId) return MISSING;
    call.credential = keyId;
    return (fresh ? undefined : signers.cached(keyId)) ?? lookUp(call, signers, keyId);
  }

  return (call, fresh) => {
    const token = readCredential(call.exchange, source)?.replace(BEARER, '');
    if (!token) return bySignature(call, fresh);
    call.credential = token;
    const known = fresh ? undefined : keys.cached(token);
    if (known && judge(call, token, known) === known) return known;
    if (takeJwt && looksLikeJwt(token)) return takeJwt(call, token, fresh);
    return keys.isMalformed(token) ? fail(call, token, MALFORMED) : lookUp(call, keys, token);
  };
}
