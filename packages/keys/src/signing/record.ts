import { createPublicKey, createSecretKey, hash, type KeyObject } from 'node:crypto';
import type { Vault } from '@conclave/core';
import { lengthFor, randomBase58 } from '../base58.ts';
import { fingerprintOf, ofTenant } from '../storage/names.ts';
import { type Algorithm, algorithmsOf } from './algorithms.ts';

const PURPOSE = 'signing secret';
const SECRET_BITS = 256;

/** How a key's requests must be signed. An HMAC secret is sealed, and is absent until the key is issued. */
export type Signing =
  | { readonly type: 'hmac'; readonly secret?: string }
  | { readonly type: 'public_key'; readonly public_key: string; readonly fingerprint: string };

interface SigningKey {
  readonly id: string;
  readonly tenant: string;
  readonly signing?: Signing;
}

/** Verifies one key's signatures. */
export interface Signer {
  /** What `keyid` may be. */
  readonly names: readonly string[];
  readonly key: KeyObject;
  readonly algorithms: readonly Algorithm[];
  /** The store key that marks a nonce as spent. */
  nonceName(nonce: string): string;
}

export function signingFor(input: { type: 'hmac' } | { type: 'public_key'; public_key: string }): Signing {
  if (input.type === 'hmac') return input;
  const der = createPublicKey(input.public_key).export({ type: 'spki', format: 'der' });
  return { ...input, fingerprint: hash('sha256', der) };
}

export function newSigning(vault: Vault, { id, signing }: SigningKey): { signing?: Signing; secret?: string } {
  if (signing?.type !== 'hmac') return { signing };
  const secret = randomBase58(lengthFor(SECRET_BITS));
  return { signing: { type: 'hmac', secret: vault.seal(PURPOSE, secret, id) }, secret };
}

/** Throws `cannot_decrypt` where this node lacks the pepper. */
export function signerOf(vault: Vault, { id, tenant, signing }: SigningKey): Signer | undefined {
  if (!signing) return undefined;
  // Nonces are stored by tenant and not by key, since a rotation may pass a public key on to the new key.
  const signerName = signing.type === 'hmac' ? id : signing.fingerprint;
  const nonceName = (nonce: string): string => ofTenant.nonce(tenant, fingerprintOf(`${signerName} ${nonce}`));
  if (signing.type === 'hmac') {
    const key = createSecretKey(Buffer.from(vault.open(PURPOSE, signing.secret ?? '', id)));
    return { names: [id], key, algorithms: ['hmac-sha256'], nonceName };
  }
  const { public_key: pem, fingerprint } = signing;
  return { names: [id, fingerprint], key: createPublicKey(pem), algorithms: algorithmsOf(pem), nonceName };
}
