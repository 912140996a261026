import fc from 'fast-check';
import { expect, test } from 'vitest';
import { COOKIES, firstValue, QUERY, withoutName } from './pairs.ts';

test('a query is read as URLSearchParams reads it, and nothing of a removed name is left', () => {
  const queries = fc
    .array(fc.constantFrom('k', '%6B', 'x', '=', '=', '&', '&', '+', '%3D', '%'))
    .map((list) => list.join(''));
  const property = fc.property(queries, (query) => {
    const expected = new URLSearchParams(query);
    expect(firstValue(query, 'k', QUERY) ?? '').toBe(expected.get('k') ?? '');
    expected.delete('k');
    expect([...new URLSearchParams(withoutName(query, 'k', QUERY))]).toEqual([...expected]);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('a cookie may be quoted, and the others stay as they were sent', () => {
  const header = 'sid="a=b"; xsid=1; theme="dark blue"; sid=again';
  expect(firstValue(header, 'sid', COOKIES)).toBe('a=b');
  expect(withoutName(header, 'sid', COOKIES)).toBe('xsid=1; theme="dark blue"');
});
