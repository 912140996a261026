import type { Auth, TokenAuth } from '@conclave/definitions';
import type { Grant } from '@conclave/keys';
import type { Call } from '../../call.ts';
import { readCredential } from '../../credentials/source.ts';
import { BEARER, type Denial, type Keys, type Method, type Verdict } from './method.ts';
import { type TokenSignatureNeeds, tokenSignature } from './token-signature.ts';

const MISSING: Denial = { code: 'key_missing' };
const UNKNOWN: Denial = { code: 'key_unknown' };

export function tokenMethod(source: TokenAuth, { requirements }: Auth, keys: Keys, needs: TokenSignatureNeeds): Method {
  const checkSignature = source.signature && tokenSignature(source.signature, needs);
  const needsPassword = requirements.every(({ methods }) => methods.includes('basic'));

  function judge(call: Call, token: string, key: Grant): Verdict {
    // The name of a basic-auth user is no secret.
    if (key.proofs?.password && !needsPassword) return UNKNOWN;
    return checkSignature?.(call, token, key) ?? key;
  }

  return (call, fresh) => {
    const token = readCredential(call.exchange, source)?.replace(BEARER, '');
    if (!token) return MISSING;
    call.credential = token;
    const known = fresh ? undefined : keys.cached(token);
    if (known && judge(call, token, known) === known) return known;
    return keys.prove(call, token, true, UNKNOWN, (key) => judge(call, token, key));
  };
}
