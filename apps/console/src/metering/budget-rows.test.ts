import { expect, it } from 'vitest';
import { budgetsOf, pathOf, rowsOf } from './budget-rows.ts';

const short = { tokens: '100000/day grace', usd: ['0.000001/1h30m', '20/month soft'] };
const listed = [
  { unit: 'usd', max: 0.000001, period_seconds: 5400, grace: true },
  { unit: 'tokens', max: 9, calendar_month: true, soft: true },
  { unit: 'usd', max: 5, period_seconds: 0 },
];

it('writes back what it has read, in either form', () => {
  expect(budgetsOf(rowsOf(short) ?? [], true)).toEqual(short);
  expect(budgetsOf(rowsOf(listed) ?? [], false)).toEqual(listed);
  expect([rowsOf(null), budgetsOf([], true)]).toEqual([[], undefined]);
});

it.each([['a variable'], [{ usd: '20 per month' }], [{ requests: '5/day' }], [[{ unit: 'usd', max: '5' }]]])(
  'has no rows for %j',
  (budgets) => expect(rowsOf(budgets)).toBeUndefined(),
);

it('names the path of each row', () => {
  const rows = rowsOf(listed) ?? [];
  expect(rows.map((_, at) => pathOf(rows, at, true))).toEqual(['budgets.usd[0]', 'budgets.tokens', 'budgets.usd[1]']);
});
