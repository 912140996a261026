import { randomBytes, timingSafeEqual } from 'node:crypto';
import { ConclaveError, pepperIdOf } from '@conclave/core';
import { newSigning } from '../signing/record.ts';
import type { KeyContext } from './context.ts';
import { newKeyText } from './format.ts';
import type { KeyRecord } from './record.ts';

const PURPOSE = 'api key';
const SALT_BYTES = 16;

/** A key with the secrets that are shown once. */
export interface Issued {
  readonly record: KeyRecord;
  readonly key: string;
  readonly signingSecret: string | undefined;
}

export function isSameDigest(a: string, b: string): boolean {
  return a.length === b.length && timingSafeEqual(Buffer.from(a), Buffer.from(b));
}

/** Generates a key's secrets, replacing any that it had. */
export function issue({ vault, settings }: KeyContext, draft: Omit<KeyRecord, 'proof'>): Issued {
  const key = newKeyText(draft, settings.secretBits);
  const salt = randomBytes(SALT_BYTES).toString('base64url');
  const { pepperId: pepper, digest } = vault.digest(PURPOSE, salt + key);
  const { signing, secret } = newSigning(vault, draft);
  const record: KeyRecord = {
    ...draft,
    signing,
    last_four: key.slice(-4),
    proof: { kind: 'secret', pepper, salt, digest },
  };
  return { record, key, signingSecret: secret };
}

/**
 * Whether `key` matches the record. Throws `pepper_missing` if this node cannot tell, which must not count as a
 * mismatch.
 */
export function proves({ vault, settings }: KeyContext, { proof, status }: KeyRecord, key: string): boolean {
  if (proof.kind !== 'secret') return false;
  const own = vault.digestUnder(proof.pepper, PURPOSE, proof.salt + key);
  if (own) return isSameDigest(own, proof.digest);
  if (status === 'revoked' || settings.retiredPeppers.includes(proof.pepper)) return false;
  throw new ConclaveError('pepper_missing', proof.pepper);
}

/** The ids of the peppers without which the key would stop working. */
export function peppersOf(key: KeyRecord | undefined): string[] {
  if (!key || key.status === 'revoked') return [];
  const pepper = key.proof.kind === 'secret' ? key.proof.pepper : undefined;
  const sealed = key.signing?.type === 'hmac' ? key.signing.secret : undefined;
  return [pepper, sealed && pepperIdOf(sealed)].filter((id) => id !== undefined);
}
