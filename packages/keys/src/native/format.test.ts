import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { toBase58 } from '../base58.ts';
import { idIn, newId, newKeyText } from './format.ts';

const seeded = { seed: 8, numRuns: 500 };
const keys = fc
  .tuple(
    fc.stringMatching(/^[a-z][a-z0-9]{0,15}$/),
    fc.constantFrom('live', 'test'),
    fc.integer({ min: 128, max: 256 }),
  )
  .map(([prefix, environment, bits]) => {
    const id = newId();
    return { id, bits, text: newKeyText({ prefix, environment, id }, bits) };
  });

it('writes numbers as Bitcoin does', () => {
  expect([toBase58(0, 6), toBase58(57, 6), toBase58(0xffffffff, 6)]).toEqual(['111111', '11111z', '7YXq9G']);
});

it("makes keys that it reads, that hold their bits, and that the manual's pattern finds", () => {
  const manual = readFileSync(new URL('../../../../docs/keys.md', import.meta.url), 'utf8');
  const scanner = new RegExp(/```regex\n(.*)\n/.exec(manual)[1]);
  fc.assert(
    fc.property(keys, ({ id, bits, text }) => {
      expect(idIn(text)).toBe(id);
      expect((text.split('_')[3].length - 6) * Math.log2(58)).toBeGreaterThanOrEqual(bits);
      expect(scanner.exec(`KEY="${text}";`)[0]).toBe(text);
    }),
    seeded,
  );
});

it('refuses any one character that is changed, dropped or added', () => {
  const slips = fc.tuple(fc.nat(), fc.constantFrom(0, 1), fc.stringMatching(/^\w?$/));
  fc.assert(
    fc.property(keys, slips, ({ text }, [place, dropped, added]) => {
      const at = place % text.length;
      const mistyped = text.slice(0, at) + added + text.slice(at + dropped);
      expect(idIn(mistyped) === undefined).toBe(mistyped !== text);
    }),
    seeded,
  );
});
