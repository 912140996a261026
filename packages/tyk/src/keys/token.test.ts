import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HASH_FUNCTIONS, hashes } from './hashes.ts';
import { hashFunctionOf, tokenFor } from './token.ts';

const ORG = '5e9d9544a1dcd60001d0ed20';

function recordedKeys(suite) {
  const file = new URL(`../../../../test/compat/scenarios/tokens-${suite}.json`, import.meta.url);
  const [steps] = Object.values(JSON.parse(readFileSync(file, 'utf8')));
  return steps.filter(({ value }) => value.key_hash).map(({ step, value }) => [step.split('/').at(-1), value]);
}

test.each([undefined, ...HASH_FUNCTIONS])('tokens and hashes in format %s are those that Tyk made', (format) => {
  const recorded = recordedKeys(format ?? 'legacy');
  expect(recorded).toHaveLength(3);
  for (const [name, { key, key_hash }] of recorded) {
    expect(tokenFor(ORG, name, format)).toBe(key);
    expect(hashes[hashFunctionOf(key)](key)).toBe(key_hash);
  }
});

test('a token names its hash function, whatever its name holds', () => {
  const property = fc.property(fc.string(), fc.constantFrom(...HASH_FUNCTIONS), (name, format) => {
    expect(hashFunctionOf(tokenFor(ORG, `${name}","h":"other`, format))).toBe(format);
  });
  fc.assert(property, { seed: 1 });
});
