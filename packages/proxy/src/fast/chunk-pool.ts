// Memory for the pieces of large bodies. Allocating each anew sets off a full garbage collection for every 64 MiB.
import { Buffer } from 'node:buffer';
import type { Release } from '../message/release.ts';

export const LARGEST_CHUNK = 256 * 1024;
/** A holder that keeps a chunk keeps twice its size at most. */
const SIZES = [LARGEST_CHUNK / 8, LARGEST_CHUNK / 4, LARGEST_CHUNK / 2, LARGEST_CHUNK];
const SMALLEST_CHUNK = LARGEST_CHUNK / 16;
/** Of each size. */
const MOST_SPARE_BYTES = 2 * 1024 * 1024;

export interface PooledChunk {
  readonly bytes: Buffer;
  readonly release: Release;
}

const pools = SIZES.map((size) => ({ size, spare: [] as PooledChunk[] }));

/** Undefined for a length that is not worth it. */
export function takeChunk(length: number): PooledChunk | undefined {
  const pool = length < SMALLEST_CHUNK ? undefined : pools.find(({ size }) => size >= length);
  if (!pool) return undefined;
  const { size, spare } = pool;
  const chunk: PooledChunk = spare.pop() ?? {
    bytes: Buffer.allocUnsafeSlow(size),
    release(error) {
      if (!error && spare.length * size < MOST_SPARE_BYTES) spare.push(chunk);
    },
  };
  return chunk;
}
