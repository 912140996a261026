/** Options that limit an `LRUCache` to `entries`. The `max` option would allocate all entries up front. */
export function lruLimit(entries: number): { maxSize: number; sizeCalculation: () => number } {
  return { maxSize: entries, sizeCalculation: () => 1 };
}
