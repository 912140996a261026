// Mashery's scheme: the hex digest of the token, a secret and the Unix time.
import { hash } from 'node:crypto';
import { errorCatalogue, isSameSecret } from '@conclave/core';
import type { TokenSignature } from '@conclave/definitions';
import type { Grant } from '@conclave/keys';
import type { Call } from '../../call.ts';
import { readCredential } from '../../credentials/source.ts';
import type { ErrorStyle } from '../../error-style.ts';
import { fill, textOfVariable, type VariableNeeds } from '../../variables/fill.ts';
import type { Denial } from './method.ts';

export interface TokenSignatureNeeds extends VariableNeeds {
  readonly errorStyle: ErrorStyle;
  readonly now: () => number;
}

function denialOf({ status, message }: TokenSignature, style: ErrorStyle): Denial {
  const code = 'token_signature_wrong';
  if (!status && !message) return { code };
  const usual = errorCatalogue[code];
  const body = JSON.stringify({ error: message ?? usual.message, code: style === 'tyk' ? undefined : code });
  return { code, reply: { status: status ?? usual.status, headers: { 'content-type': 'application/json' }, body } };
}

export function tokenSignature(
  signature: TokenSignature,
  needs: TokenSignatureNeeds,
): (call: Call, token: string, key: Grant) => Denial | undefined {
  const denial = denialOf(signature, needs.errorStyle);
  return (call, token, grant) => {
    const shown = readCredential(call.exchange, signature)?.toLowerCase();
    const secret = fill(signature.secret, (variable) =>
      textOfVariable(variable, { grant, earlierGrant: undefined, context: call.context }, needs),
    );
    if (!shown || !secret) return denial;
    const now = Math.floor(needs.now() / 1000);
    const names = new Set([token, signature.shortName(token, grant.orgId)]);
    for (let step = 0; step <= 2 * signature.skewSeconds; step++) {
      const time = now + (step % 2 ? -(step + 1) / 2 : step / 2);
      for (const name of names) if (isSameSecret(hash(signature.digest, name + secret + time), shown)) return undefined;
    }
    return denial;
  };
}
