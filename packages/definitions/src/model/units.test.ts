import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseQuota, parseRate, parseSize, parseSpan, writeLimit, writeSize, writeSpan } from './units.ts';

test.each([
  [parseSpan, '1h30m', 5_400_000],
  [parseSpan, '1.1 s', 1100],
  [parseSpan, '2 Minutes', 120_000],
  [parseSize, '1.5MB', 1_500_000],
  [parseSize, '64 KiB', 65_536],
  [parseSize, 100, 100],
  [parseRate, '1000/min', { max: 1000, periodMs: 60_000 }],
  [parseRate, '100 per 5m', { max: 100, periodMs: 300_000 }],
  [parseQuota, '10_000/day', { max: 10_000, periodMs: 86_400_000 }],
  [parseQuota, '500/month', expect.objectContaining({ max: 500, monthly: true })],
])('%o reads %j', (parse, text, value) => expect(parse(text)).toEqual(value));

test.each([
  [parseSpan, [30, '30', '1M', '-1s', '1,5s', 's', '']],
  [parseSize, ['1,000', '1.5', '1 parsec', '']],
  [parseRate, [10, '0/s', '1.5/s', '1,000/s', '1/0s', '10/M', '10/month']],
])('%o rejects what could be read in two ways, or in none', (parse, texts) => {
  for (const text of texts) expect(() => parse(text), String(text)).toThrow('expected a');
});

test('what is written is read back', () => {
  const amount = fc
    .tuple(fc.integer({ min: 1, max: 5000 }), fc.constantFrom(1, 1000, 1024, 60_000, 86_400_000))
    .map(([a, b]) => a * b);
  const property = fc.property(amount, amount, (max, periodMs) => {
    expect([parseSpan(writeSpan(periodMs)), parseSize(writeSize(max))]).toEqual([periodMs, max]);
    expect(parseRate(writeLimit({ max, periodMs }))).toEqual({ max, periodMs });
  });
  fc.assert(property, { seed: 17 });
});
