import fc from 'fast-check';
import { expect, it } from 'vitest';
import { merge } from './merge.ts';

it('keeps the changes of both, and names the fields that both changed', () => {
  const base = { name: 'a', gone: 1, upstream: { url: 'x', retry: true }, routes: [1] };
  const mine = { name: 'mine', upstream: { url: 'y', retry: true }, routes: [1, 2] };
  const theirs = { name: 'a', gone: 1, added: 1, upstream: { url: 'x' }, routes: [3, 1] };
  expect(merge(base, mine, theirs)).toEqual({
    document: { name: 'mine', added: 1, upstream: { url: 'y' }, routes: [1, 2] },
    clashes: ['routes'],
  });
});

it('gives the one side whole where the other changed nothing', () => {
  const leaf = fc.oneof(fc.nat(2), fc.array(fc.nat(1)));
  const fields = (value) => fc.dictionary(fc.constantFrom('a', 'b', 'constructor'), value, { noNullPrototype: true });
  const document = fields(fc.oneof(leaf, fields(leaf)));
  fc.assert(
    fc.property(document, document, (base, other) => {
      for (const merged of [merge(base, other, base), merge(base, base, other)])
        expect(merged).toEqual({ document: other, clashes: [] });
    }),
    { seed: 18 },
  );
});
