import { scryptSync } from 'node:crypto';

/** 32 MiB, which is also the size from which glibc returns freed memory at once. */
const COST = { N: 2 ** 15, r: 8, p: 1, maxmem: 64 * 1024 * 1024 };

/** Derives key bytes from a secret that a person may have chosen, slowly enough to resist guessing. */
export function deriveKey(secret: string, purpose: string, bytes: number): Buffer {
  return scryptSync(secret, purpose, bytes, COST);
}
