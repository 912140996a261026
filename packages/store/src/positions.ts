/** Compares two positions in one log, of either store. Undefined comes before them all. */
export function isAfter(position: string | undefined, other: string | undefined): boolean {
  if (position === undefined || other === undefined) return position !== undefined;
  const [major = 0, minor = 0] = position.split('-').map(Number);
  const [otherMajor = 0, otherMinor = 0] = other.split('-').map(Number);
  return major === otherMajor ? minor > otherMinor : major > otherMajor;
}
