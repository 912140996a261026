// Ways to look at recorded operations, for the checkers.
export const during = ({ faults }, trait) => faults.some((fault) => fault[trait]);

export const describe = ({ node, status, faults, error }) =>
  `${node} gave ${status} during ${faults[0].name}${error ? `: ${error}` : ''}`;

export function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}
