import fc from 'fast-check';
import { expect, test } from 'vitest';
import { standardCompat, tykCompat } from '../../../tyk/src/index.ts';
import { PathPattern } from './path-pattern.ts';

test('the shortcuts for plain paths and templates match as RE2 does', () => {
  const pathOf = (...segments) =>
    fc.array(fc.constantFrom(...segments), { maxLength: 4 }).map((list) => `/${list.join('/')}`);
  const dialects = fc.constantFrom(standardCompat, tykCompat);
  const property = fc.property(
    pathOf('a', 'B', '{id}', 'a{id}', ''),
    pathOf('a', 'b', 'B', 'ab', ''),
    dialects,
    fc.boolean(),
    (text, path, compat, ignoreCase) => {
      const general = new PathPattern(`${text}(?:)`, compat, ignoreCase);
      expect(new PathPattern(text, compat, ignoreCase).matches(path)).toBe(general.matches(path));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test.each(['{1}', '{0,2}', '{user-id}', '{user.id}', '{user id}', '{é}', '{id:[a-z]+}', '{a|b}'])(
  "under Tyk's rules %s is one segment",
  (braces) => {
    const pattern = new PathPattern(`/users/${braces}/secret`, tykCompat);
    expect(['/users/7/secret', '/users/7/8/secret', '/users/secret'].map((path) => pattern.matches(path))).toEqual([
      true,
      false,
      false,
    ]);
  },
);

test.each([
  ['/users/{1}/secret', '/users/7/secret', '/users/secret'],
  ['/pin/[0-9]{4}', '/pin/1234', '/pin/1x'],
  ['/users/{id:[0-9]+}', '/users/7', '/users/me'],
])('otherwise %s matches %s and not %s', (text, taken, passed) => {
  const pattern = new PathPattern(text, standardCompat);
  expect([pattern.matches(taken), pattern.matches(passed)]).toEqual([true, false]);
});
