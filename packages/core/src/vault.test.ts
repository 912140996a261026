import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pepperIdOf, Vault } from './vault.ts';

const before = new Vault({ peppers: [], secret: 'old secret' });
const rotated = new Vault({ peppers: ['new pepper', 'old secret'], secret: 'new secret' });

test('what is sealed opens, for its purpose and owner only', () => {
  const property = fc.property(fc.string({ unit: 'grapheme' }), fc.string(), (text, owner) => {
    const sealed = before.seal('a', text, owner);
    expect(before.open('a', sealed, owner)).toBe(text);
    expect(() => before.open('b', sealed, owner)).toThrow('damaged');
    expect(() => before.open('a', sealed, `${owner}x`)).toThrow('damaged');
    expect(() => before.open('a', sealed.slice(0, -3), owner)).toThrow('damaged');
  });
  fc.assert(property, { seed: 5, numRuns: 50 });
});

test('a former secret, listed as a pepper, still reads but no longer writes', () => {
  expect(rotated.open('a', before.seal('a', 'text'))).toBe('text');
  expect(rotated.digests('a', 'key')).toEqual([rotated.digest('a', 'key'), before.digest('a', 'key')]);
  const sealed = rotated.seal('a', 'text');
  expect(rotated.fingerprints).toEqual([pepperIdOf(sealed), ...before.fingerprints]);
  expect(() => before.open('a', sealed)).toThrow(`its pepper (${rotated.fingerprints[0]}) is not among`);
});

test('digests differ by purpose and by pepper', () => {
  const all = [...rotated.digests('a', 'key'), ...rotated.digests('b', 'key')];
  expect(new Set(all.map(({ digest }) => digest)).size).toBe(4);
});

test('a later format is named as such', () => {
  expect(() => before.open('a', before.seal('a', 'text').replace('v1', 'v2'))).toThrow('format');
});
