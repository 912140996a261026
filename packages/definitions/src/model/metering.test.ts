import { MAX_AMOUNT, parseAmount, shownAmount } from '@conclave/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { meteringFields, parseBudget, usesMetering, writeBudget } from './metering.ts';
import { parseQuota, writeLimit } from './units.ts';

test('any amount of money survives being shown as JSON and read again', () => {
  const amounts = fc.oneof(fc.nat(2_000_000), fc.integer({ min: 0, max: MAX_AMOUNT }));
  const roundTrip = (amount) => parseAmount('usd', JSON.parse(JSON.stringify(shownAmount('usd', amount)))) === amount;
  fc.assert(fc.property(amounts, roundTrip), { seed: 1, numRuns: 5000 });
});

test.each([0.1 + 0.2, 1e-7, -1, '1e3', '', '0x10', '1,000', 1e9 + 1, Number.NaN])(
  '%j is no amount of money',
  (written) => {
    expect(parseAmount('usd', written)).toBeUndefined();
  },
);

test.each([
  ['tokens', '100_000/day', { max: 100_000, period_seconds: 86_400 }],
  ['tokens', '5 per ever grace', { max: 5, period_seconds: 0, grace: true }],
  ['usd', '$20.50/Month Soft', { max: 20.5, calendar_month: true, soft: true }],
  ['usd', '0.000001/90m', { max: 0.000001, period_seconds: 5400 }],
])('reads a budget in %s of %s, and writes it back', (unit, text, fields) => {
  const budget = parseBudget(unit, text);
  expect([budget, parseBudget(unit, writeBudget(budget))]).toEqual([{ unit, ...fields }, budget]);
});

test.each([
  ['tokens', '1.5/day', /whole number/],
  ['usd', '0.0000001/day', /6 decimals/],
  ['usd', '0/day', /above 0/],
  ['tokens', '1.000/day', /no separator/],
  ['usd', '20/m', /month or min/],
  ['usd', 20, /such as 20\/month/],
  ['tokens', '5/500ms', /such as/],
])('rejects a budget in %s of %s', (unit, text, message) => {
  expect(() => parseBudget(unit, text)).toThrow(message);
});

test('two budgets cannot share a counter', () => {
  const day = { unit: 'usd', max: 1, period_seconds: 86_400 };
  expect(meteringFields.budgets.safeParse([day, { ...day, unit: 'tokens' }]).success).toBe(true);
  expect(meteringFields.budgets.safeParse([day, { ...day, max: 2 }]).success).toBe(false);
});

test('a soft quota is written as it is read', () => {
  expect(writeLimit(parseQuota('500/month soft'))).toBe('500/month soft');
});

test('only fields that an earlier release would ignore need the new format', () => {
  const needing = [{ models: [] }, { quota: { soft: true } }, { first_key: { max_in_flight: 1 } }];
  const others = [{ budgets: null }, { quota: { max: 1 } }, { first_key: true }, null, 'text'];
  expect([needing.every(usesMetering), others.some(usesMetering)]).toEqual([true, false]);
});
