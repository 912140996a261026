import { atOnce } from '@conclave/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as envelope from './envelope.ts';

const KEY = Buffer.alloc(32, 1);
const seal = (...given) => atOnce(envelope.seal(...given));
const unseal = (...given) => atOnce(envelope.unseal(...given));

test('a large value comes out whole, wherever its characters are cut', () => {
  const value = Array.from({ length: 40_000 }, (_, at) => `€😀${at}`);
  expect(unseal(KEY, 'request', seal(KEY, 'request', value))).toEqual(value);
});

test('opens only whole, under its key and for its purpose', () => {
  const property = fc.property(fc.json(), fc.nat(), fc.integer({ min: 1, max: 255 }), (json, at, flip) => {
    const sealed = seal(KEY, 'request', { json });
    expect(unseal(KEY, 'request', sealed)).toEqual({ json });
    const altered = sealed.map((byte, place) => (place === at % sealed.length ? byte ^ flip : byte));
    for (const open of [
      () => unseal(KEY, 'answer', sealed),
      () => unseal(Buffer.alloc(32, 2), 'request', sealed),
      () => unseal(KEY, 'request', altered),
      () => unseal(KEY, 'request', sealed.subarray(0, at % sealed.length)),
    ]) {
      expect(open).toThrow(expect.objectContaining({ code: 'bad_envelope' }));
    }
  });
  fc.assert(property, { seed: 1 });
});
