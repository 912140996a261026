import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { ConclaveError, parseOwnJson, type Steps, streamJson } from '@conclave/core';

const FORMAT = 1;
const CIPHER = 'aes-256-gcm';
const NONCE_END = 1 + 12;
const TAG_END = NONCE_END + 16;
const STEP_BYTES = 256 * 1024;

/**
 * Encrypts and authenticates JSON as: format byte, nonce, tag, ciphertext. `purpose` is authenticated too, so that a
 * request cannot pass for a response, nor one request's response for another's.
 */
export function* seal(key: Buffer, purpose: string, value: unknown): Steps<Buffer> {
  const nonce = randomBytes(NONCE_END - 1);
  const cipher = createCipheriv(CIPHER, key, nonce).setAAD(Buffer.from(purpose));
  const parts: Buffer[] = [];
  yield* streamJson(value, (part) => parts.push(cipher.update(part)));
  parts.push(cipher.final());
  return Buffer.concat([Buffer.of(FORMAT), nonce, cipher.getAuthTag(), ...parts]);
}

export function* unseal(key: Buffer, purpose: string, sealed: Uint8Array): Steps<unknown> {
  if (sealed[0] !== FORMAT || sealed.length < TAG_END) throw new ConclaveError('bad_envelope');
  try {
    const decipher = createDecipheriv(CIPHER, key, sealed.subarray(1, NONCE_END));
    decipher.setAAD(Buffer.from(purpose)).setAuthTag(sealed.subarray(NONCE_END, TAG_END));
    let text = '';
    for (let at = TAG_END; at < sealed.length; at += STEP_BYTES) {
      text += decipher.update(sealed.subarray(at, at + STEP_BYTES), undefined, 'utf8');
      yield;
    }
    return yield* parseOwnJson(text + decipher.final('utf8'));
  } catch {
    throw new ConclaveError('bad_envelope');
  }
}
