import type { Claim } from '../port.ts';

type Lists = Pick<Claim, 'preconditions' | 'limits'>;

/** A key's requests all bring the same lists, so what follows from them is made once, and forgotten with the key. */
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
