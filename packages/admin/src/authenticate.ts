import { hash, timingSafeEqual } from 'node:crypto';
import { ConclaveError } from '@conclave/core';
import type { AdminToken, AdminTokens } from '@conclave/keys';
import type { Principal } from './principal.ts';

/** Returns the request's principal, or throws `admin_unauthorized`. */
export type Authenticate = (request: Request) => Promise<Principal>;

export const SECRET_PRINCIPAL: Principal = { actor: 'secret', role: 'admin', tenant: undefined };

export function bearerOf(headers: Headers): string | undefined {
  return /^bearer +(.+)$/i.exec(headers.get('authorization') ?? '')?.[1];
}

export function principalOf({ id, name, role, tenant, expires_at }: AdminToken): Principal {
  return { actor: `token:${id}`, tokenId: id, name, role, tenant, expiresAt: expires_at };
}

/** Takes the secret or an admin token. */
export function authenticator(secret: string, tokens: AdminTokens): Authenticate {
  // Digests have equal length, so the comparison does not leak the secret's length.
  const expected = hash('sha256', secret, 'buffer');
  const isSecret = (offer: string): boolean =>
    timingSafeEqual(hash('sha256', Buffer.from(offer, 'latin1'), 'buffer'), expected);

  return async ({ headers }) => {
    const offers = [headers.get('x-tyk-authorization') ?? '', bearerOf(headers) ?? ''];
    if (offers.some(isSecret)) return SECRET_PRINCIPAL;
    for (const offer of offers) {
      const token = await tokens.authenticate(offer);
      if (token) return principalOf(token);
    }
    throw new ConclaveError('admin_unauthorized');
  };
}
