// Counts what each pepper protects, so that a node which lacks one can refuse to start.
import type { Store } from '@conclave/store';
import { PEPPERS, pepperUses } from './names.ts';
import type { Transaction } from './transaction.ts';

const MAX_PEPPERS_EVER = 1000;

/** `before` and `after` are the ids of the peppers that a record needed, and needs now. */
export function countPepperUses(transaction: Transaction, before: readonly string[], after: readonly string[]): void {
  for (const id of new Set([...before, ...after])) {
    const change = Number(after.includes(id)) - Number(before.includes(id));
    transaction.add(pepperUses(id), change);
    if (change > 0) transaction.reindex(PEPPERS, [], [id]);
  }
}

/** The number of records that need each pepper, by its id. */
export async function readPepperUses(store: Store): Promise<Map<string, number>> {
  const ids = await store.page(PEPPERS, { limit: MAX_PEPPERS_EVER });
  const counts = await store.read(ids.map(pepperUses));
  return new Map(ids.map((id, at) => [id, Number(counts[at]?.value ?? 0)]));
}
