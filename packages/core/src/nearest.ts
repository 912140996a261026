/** The candidate that is a typo or two away from `name`, if any. */
export function nearest(name: string, candidates: readonly string[]): string | undefined {
  const distances = candidates.map((candidate) => editDistance(name.slice(0, 100), candidate));
  const least = Math.min(...distances);
  return least <= Math.min(2, name.length / 2) ? candidates[distances.indexOf(least)] : undefined;
}

/** Two letters that have changed places count as one typo. */
function editDistance(a: string, b: string): number {
  let [earlier, row] = [[] as number[], Array.from({ length: b.length + 1 }, (_, at) => at)];
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const swapped = a[i] === b[j - 1] && a[i - 1] === b[j] ? (earlier[j - 1] ?? Infinity) + 1 : Infinity;
      next.push(Math.min((row[j] ?? 0) + Number(a[i] !== b[j]), (row[j + 1] ?? 0) + 1, (next[j] ?? 0) + 1, swapped));
    }
    [earlier, row] = [row, next];
  }
  return row[b.length] ?? 0;
}
