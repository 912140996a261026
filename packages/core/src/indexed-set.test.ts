import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IndexedSet } from './indexed-set.ts';

test('an IndexedSet holds what a Set would, after any run of changes', () => {
  const change = fc.tuple(fc.constantFrom('add', 'add', 'delete', 'delete', 'takeAll'), fc.nat(7));
  const holdsAlike = fc.property(fc.array(change, { maxLength: 60 }), (changes) => {
    const items = Array.from({ length: 8 }, (_, id) => ({ id, index: -1 }));
    const [bag, set] = [new IndexedSet(), new Set()];
    for (const [verb, id] of changes) {
      if (verb === 'takeAll') {
        expect(new Set(bag.takeAll())).toEqual(set);
        set.clear();
      } else for (const holder of [bag, set]) holder[verb](items[id]);
      expect([bag.size, new Set(bag.items)]).toEqual([set.size, set]);
    }
  });
  fc.assert(holdsAlike, { seed: 1 });
});
