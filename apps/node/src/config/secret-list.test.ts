import { expect, test } from 'vitest';
import { configOf } from './load.ts';
import { secretsOf } from './secret-list.ts';

const read = (document, env = {}) => secretsOf(configOf('conclave.json', document, env).settings);

test.each([
  [{ secret: 'a' }, {}, ['a']],
  [{ secret: [' a ', 'env://OLD', 'a'] }, { OLD: 'b' }, ['a', 'b']],
  [{}, { CONCLAVE_SECRET: 'a,b' }, ['a,b']],
  [{}, { TYK_GW_SECRET: '12345' }, ['12345']],
  [{ secret: 'c' }, { CONCLAVE_SECRET: '["a", "b"]' }, ['a', 'b']],
  [{}, { CONCLAVE_SECRET_2: 'c', CONCLAVE_SECRET_1: 'b', CONCLAVE_SECRET: 'a' }, ['a', 'b', 'c']],
  [{ secret: ['a', 'b'] }, { CONCLAVE_SECRET_1: ' ' }, ['a', 'b']],
])('%j under %j', (document, env, secrets) => {
  expect(read(document, env)).toEqual(secrets);
});

test.each([
  [{}, { CONCLAVE_SECRET_1: 'b' }, /secret: is required/],
  [{ secret: [] }, {}, /secret: is required/],
  [{ secret: ['a', ' '] }, {}, /secret/],
  [{ secret: ['a', 5] }, {}, /secret: expected text, or a list of 1 to 4/],
  [{ secret: [...'abcde'] }, {}, /secret/],
])('%j under %j is rejected', (document, env, message) => {
  expect(() => read(document, env)).toThrow(message);
});

test.each([
  ['[old-secret, new-secret]', /counts as one secret/],
  ['["a-secret-that-is-long", "x"]', /under 16 characters/],
])('CONCLAVE_SECRET=%s has a warning', (CONCLAVE_SECRET, warning) => {
  expect(configOf('conclave.json', {}, { CONCLAVE_SECRET }).warnings).toEqual([expect.stringMatching(warning)]);
});
