// Mashery's scheme: the hex digest of the token, a secret and the Unix time.

import { hash } from 'node:crypto';
import { isSameSecret } from '@conclave/core';
import type { TokenSignature } from '@conclave/definitions';
import type { Grant } from '@conclave/keys';
import { readCredential } from '../../credentials/source.ts';
import type { ClockDeps, RequestContext } from '../../pipeline/index.ts';
import { fill, textOfVariable, type VariableDeps } from '../../variables/fill.ts';
import type { Denial } from './method.ts';

export function tokenSignature(
  signature: TokenSignature,
  deps: VariableDeps & ClockDeps,
): (ctx: RequestContext, token: string, key: Grant) => Denial | undefined {
  const { status, message } = signature;
  const denial: Denial = { code: 'token_signature_wrong', custom: status || message ? { status, message } : undefined };
  return (ctx, token, grant) => {
    const shown = readCredential(ctx.exchange, signature)?.toLowerCase();
    const secret = fill(signature.secret, (variable) => textOfVariable(variable, ctx, deps, grant));
    if (!shown || !secret) return denial;
    const now = Math.floor(deps.now() / 1000);
    const names = new Set([token, signature.shortName?.(token, grant.orgId) ?? token]);
    for (let step = 0; step <= 2 * signature.skewSeconds; step++) {
      const time = now + (step % 2 ? -(step + 1) / 2 : step / 2);
      for (const name of names) if (isSameSecret(hash(signature.digest, name + secret + time), shown)) return undefined;
    }
    return denial;
  };
}
