import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lengthIn, readFieldLines } from './field-lines.ts';

const seeded = { seed: 9, numRuns: 2000 };

test('a name is read as it was sent, however near it is to a usual one', () => {
  const usual = fc.constantFrom('Host', 'host', 'Content-Length', 'content-type', 'ETag', 'X-Forwarded-For');
  const letter = fc.constantFrom('', 'h', 'H', 'E', 'L', 'l', '-', '_', 'tt');
  const name = fc.tuple(usual, fc.nat(15), fc.nat(1), letter).map(([text, at, over, put]) => {
    return text.slice(0, at) + put + text.slice(at + over);
  });
  const property = fc.property(fc.array(name), (names) => {
    const text = names.map((each) => `${each}: 1\r\n`).join('');
    const lines = [];
    expect(readFieldLines(Buffer.from(`${text}Left: from an earlier read\r\n`), text, 0, lines)).toBe(text.length);
    expect(lines).toEqual(names.flatMap((each) => [each, '1']));
  });
  fc.assert(property, seeded);
});

test('a length is one to fifteen digits', () => {
  const text = fc.string({ unit: fc.constantFrom(...'00112233445566778899/: +-.e'), maxLength: 17, size: 'max' });
  const digits = fc.stringMatching(/^\d{13,17}$/);
  const property = fc.property(fc.oneof(text, digits), (value) => {
    expect(lengthIn(value)).toBe(/^\d{1,15}$/.test(value) ? Number(value) : -1);
  });
  fc.assert(property, seeded);
});
