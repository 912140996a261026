import { hash } from 'node:crypto';
import { murmur128, unfinishedMurmur32 } from './murmur.ts';

export const HASH_FUNCTIONS = ['murmur32', 'murmur64', 'murmur128', 'sha256'] as const;

export type HashFunction = (typeof HASH_FUNCTIONS)[number];

/** Each function returns its hash in hex. */
export const hashes: Readonly<Record<HashFunction, (token: string) => string>> = {
  murmur32: (token) => unfinishedMurmur32(Buffer.from(token)),
  murmur64: (token) => murmur128(Buffer.from(token)).slice(0, 16),
  murmur128: (token) => murmur128(Buffer.from(token)),
  sha256: (token) => hash('sha256', token, 'hex'),
};
