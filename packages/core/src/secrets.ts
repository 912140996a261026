import { hash, timingSafeEqual } from 'node:crypto';

/** Compares in a time that tells nothing of where the two differ. */
export function isSameSecret(a: string, b: string): boolean {
  return timingSafeEqual(hash('sha256', a, 'buffer'), hash('sha256', b, 'buffer'));
}
