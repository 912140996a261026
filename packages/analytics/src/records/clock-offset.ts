import type { Store } from '@conclave/store';

/** The store's time is known only to within a round trip. */
const TOLERANCE_MS = 10;
const offsets = new WeakMap<Store, number>();

/**
 * Turns `performance.now` into the store's Unix milliseconds. It holds still while the clocks agree, so that a process's
 * requests keep their order from one batch to another.
 */
export function clockOffsetOf(store: Store): number {
  const [known, measured] = [offsets.get(store), Math.round(store.now() - performance.now())];
  if (known !== undefined && Math.abs(measured - known) <= TOLERANCE_MS) return known;
  offsets.set(store, measured);
  return measured;
}
