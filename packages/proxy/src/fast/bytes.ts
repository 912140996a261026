/** Holds 1 for each byte that the pattern matches. Over a short run of bytes, a loop is quicker than the pattern. */
export function byteClass(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, code) => Number(pattern.test(String.fromCharCode(code))));
}

/** The first place from `start` on whose byte is not of this kind, or `end`. */
export function endOfRun(kind: Uint8Array, bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && kind[bytes[at] as number] === 1) at++;
  return at;
}

export function matchesAt(bytes: Uint8Array, at: number, end: number, wanted: Uint8Array): boolean {
  if (at + wanted.length > end) return false;
  for (let offset = 0; offset < wanted.length; offset++) if (bytes[at + offset] !== wanted[offset]) return false;
  return true;
}
