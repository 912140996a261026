import { randomInt } from 'node:crypto';

const ALPHABET = '123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz';

/** One character, as a class of a regular expression. */
export const BASE58 = '[1-9A-HJ-NP-Za-km-z]';

export function lengthFor(bits: number): number {
  return Math.ceil(bits / Math.log2(ALPHABET.length));
}

export function randomBase58(length: number): string {
  return Array.from({ length }, () => ALPHABET[randomInt(ALPHABET.length)]).join('');
}

/** The most significant digit first, padded with `1`, which is zero. */
export function toBase58(number: number, length: number): string {
  const digitAt = (place: number): number => Math.floor(number / ALPHABET.length ** place) % ALPHABET.length;
  return Array.from({ length }, (_, at) => ALPHABET[digitAt(length - 1 - at)]).join('');
}
