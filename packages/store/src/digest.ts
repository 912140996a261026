import { hash } from 'node:crypto';

/** What a precondition compares. SHA-1 is the one digest that a Redis script can compute; it only detects change. */
export function digestOf(value: string): string {
  return hash('sha1', value, 'hex');
}
