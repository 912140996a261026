import { expect, test } from 'vitest';
import { coalesce } from './coalesce.ts';

test('a burst of calls costs two runs, and each call gets a run that began after it', async () => {
  let runs = 0;
  const run = coalesce(async () => ++runs);
  expect(await Promise.all([run(), run(), run(), run()])).toEqual([1, 2, 2, 2]);
  expect(await run()).toBe(3);
});

test('a run that fails does not fail the next', async () => {
  const outcomes = [() => Promise.reject(new Error('first')), async () => 'second'];
  const run = coalesce(() => outcomes.shift()());
  expect(await Promise.allSettled([run(), run()])).toMatchObject([{ status: 'rejected' }, { value: 'second' }]);
});
