import fc from 'fast-check';
import { expect, test } from 'vitest';
import { differencesOf } from './preview.ts';

const between = (before, after) => differencesOf({ list: before }, { list: after }, true);
const route = (match, more) => ({ match, ...more });

test('a list is compared by its items: one that is added, edited, removed or moved', () => {
  const [a, b, c] = ['/a', '/b', '/c'].map((match) => route(match));
  expect(between([a, c], [a, b, c])).toEqual([{ path: 'list[1]', after: b }]);
  expect(between([a, b, c], [b, route('/c', { deny: true })])).toEqual([
    { path: 'list[0]', before: a },
    { path: 'list[1].deny', after: true },
  ]);
  expect(between([a, b], [b, a])).toEqual([
    { path: 'list[0]', before: a },
    { path: 'list[1]', after: a },
  ]);
});

test('two lists differ exactly when a difference is found', () => {
  const list = fc.array(fc.integer({ min: 0, max: 3 }), { maxLength: 6 });
  const property = fc.property(list, list, (before, after) => {
    expect(between(before, after).length === 0).toBe(before.join() === after.join());
  });
  fc.assert(property, { seed: 17, numRuns: 1000 });
});
