import { expect, test } from 'vitest';
import { latestIdempotencyRecords } from './idempotency.ts';

const naming = (count, id) => ({ id, at: 0, result: { changes: Array(count).fill({}), refusals: [] } });
const keptOf = (counts) => latestIdempotencyRecords(counts.map(naming)).map(({ id }) => id);

test('the latest thousand receipts are kept, in order', () => {
  expect(keptOf(Array(1002).fill(1))).toEqual(Array.from({ length: 1000 }, (_, at) => at + 2));
});

test('large receipts give way, oldest first, and push out no small one', () => {
  expect(keptOf([1, 6000, 6000, 10_001, 1])).toEqual([0, 2, 4]);
});
