import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';
import { readEntry } from './entry.ts';

test('an entry that is written again and again takes its room once, and evicts no other', async () => {
  const { responseCache: cache } = (await serve({})).deps;
  (await cache.lookup('shop', 'other')).fill('kept', 60_000);
  for (let round = 0; round < 30; round++)
    (await cache.lookup('shop', 'hot')).fill(`${round}`.padEnd(100_000), 120_000 + round);
  const values = [(await cache.lookup('shop', 'other')).value, (await cache.lookup('shop', 'hot')).value.trim()];
  expect(values).toEqual(['kept', '29']);
});

test('a lock has one holder at a time', async () => {
  const { responseCache: cache } = (await serve({})).deps;
  const unlock = await cache.lock('a', 60_000);
  const holder = await cache.holderOf('a');
  expect([await cache.lock('a', 60_000), await cache.endingOf('a', holder)]).toEqual([undefined, undefined]);
  unlock('unshared');
  await expect.poll(() => cache.holderOf('a'), { timeout: 60_000 }).toBeUndefined();
});

test("an entry in the first release's format is a miss", () => {
  expect(readEntry('1 [200,[],"",0]\nYQ==')).toBeUndefined();
});
