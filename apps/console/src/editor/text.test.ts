import fc from 'fast-check';
import { expect, it } from 'vitest';
import { problemsIn } from './problems.ts';
import { readText, textOf } from './text.ts';

const marksOf = async (text, errors = [], warnings = []) =>
  (await problemsIn(text, async () => ({ errors, warnings }))).map(({ from, to, severity }) => [
    text.slice(from, to),
    severity,
  ]);

it('reads back whatever it writes, in both syntaxes', () => {
  const awkward = fc.constantFrom('no', '007', '1.10', '1e3', '~', '<<', '#', `$\{a}`, '2030-01-01', ' a', 'a\n\nb\n');
  const fields = fc.dictionary(fc.oneof(fc.string(), awkward), fc.oneof(fc.jsonValue({ maxDepth: 3 }), awkward));
  fc.assert(
    fc.property(fields, fc.constantFrom('api', undefined), (some, kind) => {
      const document = JSON.parse(JSON.stringify({ ...some, kind }));
      expect(readText(textOf(document))).toMatchObject({ document, remarks: [] });
    }),
    { seed: 18, numRuns: 400 },
  );
});

it('never throws, and gives a document or an error', () => {
  const piece = fc.constantFrom(
    'a',
    ': ',
    '\n',
    '  ',
    '- ',
    '{',
    '}',
    '[',
    '"',
    '*x',
    '&x ',
    '!t ',
    '---',
    '<<',
    '\t',
    '? ',
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 14 }), (pieces) => {
      const { document, remarks } = readText(pieces.join(''));
      expect(remarks.some(({ severity }) => severity === 'error')).toBe(document === undefined);
    }),
    { seed: 18, numRuns: 1500 },
  );
  expect(readText('['.repeat(100_000)).document).toBeUndefined();
});

it.each([
  ['a: 1\nb:\n  c: 1\n  c: 2', 'c'],
  ['{"b": [{"c": 1, "c": 2}]}', '"c"'],
  ['version: 1.10', '1.10'],
  ['id: 007', '007'],
  ['{"max": 12345678901234567890}', '12345678901234567890'],
  ['secret: !env NAME', '!env'],
])('marks what would be stored otherwise than it is written: %s', async (text, marked) => {
  expect(await marksOf(text)).toEqual([[marked, 'error']]);
});

it("marks the field that the gateway's message names", async () => {
  const text = 'routes:\n  - timeout: soon # later\nversions:\n  list:\n    v1.0:\n      deny: 7';
  const errors = ['routes[0].timeout: expected a duration', 'versions.list.v1.0.deny: is wrong'];
  expect(await marksOf(text, errors, ['routes: hides one'])).toEqual([
    ['routes', 'warning'],
    ['soon', 'error'],
    ['#', 'warning'],
    ['7', 'error'],
  ]);
});
