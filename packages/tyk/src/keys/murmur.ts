// MurmurHash3 with seed 0, after Austin Appleby's public-domain description, in the two forms that Tyk stores.

/**
 * The 32-bit hash stopped after its last whole block, which is how Tyk's library writes it out. Up to three trailing
 * bytes therefore make no difference, and no other library gives these values.
 */
export function unfinishedMurmur32(bytes: Buffer): string {
  const rotate = (word: number, by: number): number => (word << by) | (word >>> (32 - by));
  let state = 0;
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    state ^= Math.imul(rotate(Math.imul(bytes.readInt32LE(at), 0xcc9e2d51), 15), 0x1b873593);
    state = (Math.imul(rotate(state, 13), 5) + 0xe6546b64) | 0;
  }
  return (state >>> 0).toString(16).padStart(8, '0');
}

const C1 = 0x87c37b91114253d5n;
const C2 = 0x4cf5ad432745937fn;

const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotate64 = (word: bigint, by: bigint): bigint => wrap(word << by) | (word >> (64n - by));
const hex64 = (word: bigint): string => wrap(word).toString(16).padStart(16, '0');

function avalanche(word: bigint): bigint {
  const first = wrap((word ^ (word >> 33n)) * 0xff51afd7ed558ccdn);
  const second = wrap((first ^ (first >> 33n)) * 0xc4ceb9fe1a85ec53n);
  return second ^ (second >> 33n);
}

/** The x64 128-bit hash, as two big-endian words. */
export function murmur128(bytes: Buffer): string {
  const padded = Buffer.concat([bytes], Math.ceil(bytes.length / 16) * 16);
  let a = 0n;
  let b = 0n;
  for (let at = 0; at < padded.length; at += 16) {
    const whole = at + 16 <= bytes.length;
    a ^= wrap(rotate64(wrap(padded.readBigUInt64LE(at) * C1), 31n) * C2);
    if (whole) a = wrap((rotate64(a, 27n) + b) * 5n + 0x52dce729n);
    b ^= wrap(rotate64(wrap(padded.readBigUInt64LE(at + 8) * C2), 33n) * C1);
    if (whole) b = wrap((rotate64(b, 31n) + a) * 5n + 0x38495ab5n);
  }
  a ^= BigInt(bytes.length);
  b ^= BigInt(bytes.length);
  const first = avalanche(wrap(a + b));
  const second = avalanche(wrap(a + b + b));
  return hex64(first + second) + hex64(first + second + second);
}
