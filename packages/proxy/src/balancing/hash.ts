// Weighted rendezvous hashing: https://en.wikipedia.org/wiki/Rendezvous_hashing#Weighted_rendezvous_hash
// Nodes of different releases must agree on it, so its results must never change.
import { crc32 } from 'node:zlib';

/** Two unrelated hashes of a target's id. One alone would collide in about one of a hundred pools of 10,000. */
export type Seed = readonly [number, number];

/** MurmurHash3's finaliser. */
function mixed(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

export const hashOf = (text: string): number => mixed(crc32(text));

export function seedOf(id: string): Seed {
  let second = 0;
  for (let at = 0; at < id.length; at++) second = mixed(second + id.charCodeAt(at));
  return [hashOf(id), second];
}

/** Has the same length for every target. */
export const fingerprintOf = (id: string): string =>
  seedOf(id)
    .map((half) => half.toString(16).padStart(8, '0'))
    .join('');

/** A caller goes to the target with the lowest score. No target's score depends on another target. */
export function scoreOf(hash: number, seed: Seed, weight: number): number {
  return -Math.log((mixed(mixed(hash ^ seed[0]) ^ seed[1]) + 0.5) / 2 ** 32) / weight;
}
