import { expect, test } from 'vitest';
import { inSharedSlices } from './shared-slices.ts';

test('the event loop has a turn between any two pieces of work that each fill a slice', async () => {
  let turns = 0;
  let timer = setImmediate(function count() {
    turns++;
    timer = setImmediate(count);
  });
  function* busy() {
    yield;
    for (const until = performance.now() + 5; performance.now() < until; );
    return turns;
  }
  const seen = await Promise.all(Array.from({ length: 10 }, () => inSharedSlices(busy())));
  clearImmediate(timer);
  expect(new Set(seen).size).toBe(10);
});
