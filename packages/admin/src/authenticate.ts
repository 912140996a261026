import { hash, timingSafeEqual } from 'node:crypto';
import { ConclaveError } from '@conclave/core';

/** Returns the actor that a request speaks for, or throws `admin_unauthorized`. */
export type Authenticate = (headers: Headers) => string;

export function secretAuthenticator(secret: string): Authenticate {
  // Digests have one length, so the comparison does not give away the secret's.
  const expected = hash('sha256', secret, 'buffer');
  const matches = (offered: string | null | undefined): boolean =>
    timingSafeEqual(hash('sha256', Buffer.from(offered ?? '', 'latin1'), 'buffer'), expected);

  return (headers) => {
    const bearer = /^bearer +(.+)$/i.exec(headers.get('authorization') ?? '')?.[1];
    if (matches(headers.get('x-tyk-authorization')) || matches(bearer)) return 'secret';
    throw new ConclaveError('admin_unauthorized');
  };
}
