import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { ConclaveError } from '@conclave/core';

const FORMAT = 1;
const CIPHER = 'aes-256-gcm';
const NONCE_END = 1 + 12;
const TAG_END = NONCE_END + 16;

/**
 * Encrypts and authenticates JSON as format byte, nonce, tag, text. `purpose` is authenticated too, so that a request
 * cannot pass for an answer, nor one request's answer for another's.
 */
export function seal(key: Buffer, purpose: string, value: unknown): Buffer {
  const nonce = randomBytes(NONCE_END - 1);
  const cipher = createCipheriv(CIPHER, key, nonce).setAAD(Buffer.from(purpose));
  const text = Buffer.concat([cipher.update(JSON.stringify(value)), cipher.final()]);
  return Buffer.concat([Buffer.of(FORMAT), nonce, cipher.getAuthTag(), text]);
}

export function unseal(key: Buffer, purpose: string, sealed: Uint8Array): unknown {
  if (sealed[0] !== FORMAT || sealed.length < TAG_END) throw new ConclaveError('bad_envelope');
  try {
    const decipher = createDecipheriv(CIPHER, key, sealed.subarray(1, NONCE_END));
    decipher.setAAD(Buffer.from(purpose)).setAuthTag(sealed.subarray(NONCE_END, TAG_END));
    return JSON.parse(Buffer.concat([decipher.update(sealed.subarray(TAG_END)), decipher.final()]).toString());
  } catch {
    throw new ConclaveError('bad_envelope');
  }
}
