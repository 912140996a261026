// Murmur hashes collide, by chance or by design, so a key that is stored under one has its SHA-256 stored beside it.
import { timingSafeEqual } from 'node:crypto';
import { hashes } from './hashes.ts';

/** The prefix is the version of the format. An unknown version verifies nothing. */
export function verifierOf(token: string): string {
  return `v1:${hashes.sha256(token)}`;
}

export function verifies(verifier: string, token: string): boolean {
  const [stored, shown] = [Buffer.from(verifier), Buffer.from(verifierOf(token))];
  return stored.length === shown.length && timingSafeEqual(stored, shown);
}
