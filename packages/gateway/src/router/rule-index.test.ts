import { PathPattern } from '@conclave/definitions';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { standardCompat, tykCompat } from '../../../tyk/src/index.ts';
import { RuleIndex } from './rule-index.ts';

const joined = (...parts) => fc.array(fc.constantFrom(...parts), { maxLength: 5 }).map((list) => `/${list.join('')}`);
const WORDS = ['/', 'a', 'ab', 'users', 'Users', 'orders', '7', '.json', '%20'];
const SYNTAX = [
  '{id}',
  '/*',
  '.*',
  's?',
  'b*',
  'a+',
  '(users|7)',
  '(?:ab)?',
  '[a-c]',
  '[|]',
  '\\d',
  '\\.',
  '|',
  'a{0}',
  '$',
  '(?i)',
  '\\x61',
  '\\Q.\\E',
  '\\pL',
];

test('finds the rule that trying each in turn finds', () => {
  const rule = fc.record({ text: joined(...WORDS, ...WORDS, ...SYNTAX), ignoreCase: fc.boolean() });
  const property = fc.property(
    fc.constantFrom(standardCompat, tykCompat),
    fc.array(rule, { maxLength: 6 }),
    fc.array(joined(...WORDS, 'USERS', 'user', '|', '.'), { minLength: 20, maxLength: 20 }),
    (compat, written, paths) => {
      const rules = written.map(({ text, ignoreCase }) => ({ path: new PathPattern(text, compat, ignoreCase) }));
      const index = new RuleIndex(rules);
      for (const path of paths) {
        const matches = (each) => each.path.matches(path);
        expect(index.find([path], matches)).toBe(rules.find(matches));
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test.each([standardCompat, tykCompat])('tries few of 5,000 rules on the way to the last', (compat) => {
  const rules = Array.from({ length: 5000 }, (_, at) => ({
    path: new PathPattern(`/things-${at}/{id}/parts`, compat),
  }));
  const path = '/things-4999/7/parts';
  let tried = 0;
  const found = new RuleIndex(rules).find([path], (rule) => ++tried && rule.path.matches(path));
  expect(found).toBe(rules.at(-1));
  expect(tried).toBeLessThan(20);
});
