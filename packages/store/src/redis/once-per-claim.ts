import type { Claim } from '../port.ts';

type Lists = Pick<Claim, 'preconditions' | 'limits'>;

/** Memoises `make`. All requests of one key bring the same arrays, so the result is freed along with the key. */
export function oncePerClaim<Made extends Pick<Claim, 'preconditions'>>(
  make: (lists: Lists) => Made,
): (lists: Lists) => Made {
  const byLimits = new WeakMap<Claim['limits'], Made>();
  return (lists) => {
    const known = byLimits.get(lists.limits);
    if (known?.preconditions === lists.preconditions) return known;
    const made = make(lists);
    byLimits.set(lists.limits, made);
    return made;
  };
}
