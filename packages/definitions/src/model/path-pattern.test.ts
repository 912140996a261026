import fc from 'fast-check';
import { expect, test } from 'vitest';
import { standardDialect, tykDialect } from './dialect.ts';
import { PathPattern } from './path-pattern.ts';

test('the shortcuts for plain paths and templates match as RE2 does', () => {
  const pathOf = (...segments) =>
    fc.array(fc.constantFrom(...segments), { maxLength: 4 }).map((list) => `/${list.join('/')}`);
  const dialects = fc.constantFrom(standardDialect, tykDialect);
  const property = fc.property(
    pathOf('a', 'B', '{id}', 'a{id}', ''),
    pathOf('a', 'b', 'B', 'ab', ''),
    dialects,
    fc.boolean(),
    (text, path, dialect, ignoreCase) => {
      const general = new PathPattern(`${text}(?:)`, dialect, ignoreCase);
      expect(new PathPattern(text, dialect, ignoreCase).matches(path)).toBe(general.matches(path));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
