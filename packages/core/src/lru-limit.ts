/** Options for an `LRUCache` of so many entries. With `max`, it would take the memory for all of them at once. */
export function lruLimit(entries: number): { maxSize: number; sizeCalculation: () => number } {
  return { maxSize: entries, sizeCalculation: () => 1 };
}
