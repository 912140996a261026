import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pepperIdOf, Vault } from './vault.ts';

const before = new Vault({ peppers: [], secret: 'old secret' });
const rotated = new Vault({ peppers: ['new pepper', 'old secret'], secret: 'new secret' });
const digestsOf = (purpose) => rotated.fingerprints.map((id) => rotated.digestUnder(id, purpose, 'key'));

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
  expect(digestsOf('a')).toEqual([rotated.digest('a', 'key').digest, before.digest('a', 'key').digest]);
  const sealed = rotated.seal('a', 'text');
  expect(rotated.fingerprints).toEqual([pepperIdOf(sealed), ...before.fingerprints]);
  expect(() => before.open('a', sealed)).toThrow(`its pepper (${rotated.fingerprints[0]}) is not among`);
});

test('digests differ by purpose and by pepper', () => {
  expect(new Set([...digestsOf('a'), ...digestsOf('b')]).size).toBe(4);
});

test('a later format is named as such', () => {
  expect(() => before.open('a', before.seal('a', 'text').replace('v1', 'v2'))).toThrow('format');
});

test('a former pepper opens through its successors, and not once it is retired or damaged', () => {
  const vaultOf = (...secret) => new Vault({ peppers: [], secret });
  const [second, third] = [vaultOf('second', 'old secret'), vaultOf('third', 'second')];
  const [first, middle] = [second.configured[1], third.configured[1]];
  const wrapped = new Map([
    [first, second.wrap(first)],
    [middle, third.wrap(middle)],
  ]);
  const sealed = before.seal('a', 'text');
  const last = vaultOf('third');
  last.unwrap(new Map([[middle, wrapped.get(middle).slice(0, -4)]]));
  expect(last.fingerprints).toEqual(last.configured);
  last.unwrap(wrapped);
  expect([last.open('a', sealed), last.neededFor(first)]).toEqual(['text', last.configured[0]]);
  expect(pepperIdOf(last.seal('a', 'text'))).toBe(last.configured[0]);
  last.unwrap(wrapped, [first]);
  expect(() => last.open('a', sealed)).toThrow('is not among');
  before.unwrap(wrapped);
  expect(before.fingerprints).toEqual([first]);
});
