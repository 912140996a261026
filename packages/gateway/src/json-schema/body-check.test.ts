import { atOnce } from '@conclave/core';
import { expect, test } from 'vitest';
import { bodyCheckOf } from './body-check.ts';
import { ON_EVENT_LOOP, OverBudget, withBudget } from './budget.ts';

const choiceOf = ($ref) => ({ oneOf: [1, 2].map((k) => ({ properties: { c: { $ref }, k: { const: k } } })) });
const nested = (levels, k = 1) => JSON.parse(`${'{"c":'.repeat(levels)}{"k":${k}}${',"k":1}'.repeat(levels)}`);

test.each([choiceOf('#'), { $ref: '#/definitions/n', definitions: { n: choiceOf('#/definitions/n') } }])(
  'alternatives that each lead to the same schema do not double the work at each level (%#)',
  (schema) => {
    const check = bodyCheckOf(schema);
    expect(atOnce(check(nested(100)))).toBeUndefined();
    expect(atOnce(check(nested(100, 3)))).toMatch(/^c\.c\.c/);
  },
);

test.each([
  ['references that only the library follows', { $ref: '#/n', n: choiceOf('#/n') }, nested(60)],
  ['a long text under a large pattern', { pattern: '(a|b){900}c' }, 'a'.repeat(60_000)],
  ['a pattern that backtracks', { pattern: '^(?!b)(a+)+$' }, `${'a'.repeat(60)}!`],
  ['a long text under a format', { format: 'uri' }, 'a'.repeat(60_000)],
  ['many objects to compare with', { enum: Array.from({ length: 99 }, (_, a) => ({ a })) }, nested(100)],
])('on the event loop, a check is given up at %s', (_name, schema, value) => {
  expect(() => atOnce(withBudget(ON_EVENT_LOOP, bodyCheckOf(schema)(value)))).toThrow(OverBudget);
});

test('a schema that leads to itself without end rejects with a cause', () => {
  expect(() => atOnce(bodyCheckOf({ allOf: [{ $ref: '#' }] })({}))).toThrow(/too costly.*deeper/);
});

test('a fault in a schema that is referred to is found when it is read', () => {
  expect(() => bodyCheckOf({ items: { $ref: '#/$defs/a' }, $defs: { a: { type: 'text' } } })).toThrow(/type/);
});
