import { hash, timingSafeEqual } from 'node:crypto';
import { ConclaveError } from '@conclave/core';
import type { AdminToken, AdminTokens } from '@conclave/keys';
import type { Guesses } from './guesses.ts';
import type { Principal } from './principal.ts';

/** Returns the request's principal, or throws `admin_unauthorized`. */
export type Authenticate = (request: Request, address: string | undefined) => Promise<Principal>;

export const SECRET_PRINCIPAL: Principal = { actor: 'secret', role: 'admin', tenant: undefined };

export function bearerOf(headers: Headers): string | undefined {
  return /^bearer +(.+)$/i.exec(headers.get('authorization') ?? '')?.[1];
}

export function principalOf({ id, name, role, tenant, expires_at }: AdminToken): Principal {
  return { actor: `token:${id}`, tokenId: id, name, role, tenant, expiresAt: expires_at };
}

/** Takes one of the secrets or an admin token. */
export function authenticator(secrets: readonly string[], tokens: AdminTokens, guesses: Guesses): Authenticate {
  // Digests have equal length, so the comparison does not leak a secret's length.
  const expected = secrets.map((secret) => hash('sha256', secret, 'buffer'));

  async function check(offers: readonly string[]): Promise<Principal | undefined> {
    for (const offer of offers) {
      const digest = hash('sha256', Buffer.from(offer, 'latin1'), 'buffer');
      const secretIndex = expected.findIndex((each) => timingSafeEqual(digest, each));
      if (secretIndex >= 0) return { ...SECRET_PRINCIPAL, secretIndex };
    }
    for (const offer of offers) {
      const token = await tokens.authenticate(offer);
      if (token) return principalOf(token);
    }
    return undefined;
  }

  return async ({ headers }, address = '') => {
    const offers = [headers.get('x-tyk-authorization'), bearerOf(headers)].flatMap((offer) => offer || []);
    const principal = offers.length > 0 && (await guesses.attempt(address, offers.join('\n'), () => check(offers)));
    if (!principal) throw new ConclaveError('admin_unauthorized');
    return principal;
  };
}
