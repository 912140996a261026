/** A table with 1 for each byte that the pattern matches. For short runs, a loop beats a regular expression. */
export function byteClass(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, code) => Number(pattern.test(String.fromCharCode(code))));
}

/** The first offset from `start` whose byte is not in the class `kind`, or `end`. */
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
