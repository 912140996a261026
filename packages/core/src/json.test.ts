import fc from 'fast-check';
import { expect, test } from 'vitest';
import { canonicalJson } from './json.ts';

const SEEDED = { seed: 9, numRuns: 500 };

function backwards(value) {
  if (Array.isArray(value)) return value.map(backwards);
  if (typeof value !== 'object' || value === null) return value;
  const fields = Object.entries(value).map(([name, field]) => [name, backwards(field)]);
  return Object.fromEntries(fields.reverse());
}

test('canonical text reads back as the value, and does not depend on the order of fields', () => {
  fc.assert(
    fc.property(fc.jsonValue(), (value) => {
      expect(JSON.parse(canonicalJson(value))).toEqual(JSON.parse(JSON.stringify(value)));
      expect(canonicalJson(backwards(value))).toBe(canonicalJson(value));
    }),
    SEEDED,
  );
});

// Digests of it are stored.
test('canonical text is fixed: fields by code unit, and nothing for what JSON leaves out', () => {
  const value = { b: [undefined, 1], 9: '"', 10: new Date(0), a: undefined, B: JSON.parse('{"__proto__":null}') };
  expect(canonicalJson(value)).toBe('{"10":"1970-01-01T00:00:00.000Z","9":"\\"","B":{"__proto__":null},"b":[null,1]}');
});
