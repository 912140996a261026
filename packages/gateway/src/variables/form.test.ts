import { atOnce } from '@conclave/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fieldsIn } from './form.ts';

test('a form is read as URLSearchParams reads it', () => {
  const part = fc.constantFrom(...'a b = & + % %4 %41 %zz %C3%A9 %26 %3d'.split(' '), '%E2%82%AC'.repeat(6000));
  const property = fc.property(fc.array(part, { maxLength: 12 }), (parts) => {
    const form = parts.join('');
    expect(atOnce(fieldsIn(Buffer.from(form)))).toEqual([...new URLSearchParams(form)]);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
