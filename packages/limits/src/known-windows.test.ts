import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KnownWindows } from './known-windows.ts';

test('gives what a map would', () => {
  const writes = fc.array(
    fc.tuple(fc.string({ maxLength: 2, unit: 'binary' }), fc.integer(), fc.constantFrom(0.5, Infinity)),
    {
      maxLength: 3000,
      size: 'max',
    },
  );
  const property = fc.property(writes, (some) => {
    const [windows, model] = [new KnownWindows(), new Map()];
    for (const [name, remaining, renewsAt] of some) {
      windows.set(name, remaining, renewsAt);
      model.set(name, { remaining, renewsAt });
    }
    expect([...model.keys(), 'never set'].map((name) => windows.get(name))).toEqual([...model.values(), undefined]);
  });
  fc.assert(property, { seed: 22, numRuns: 10 });
});

test('keeps the last 200,000 counters, and lets older ones go', () => {
  const windows = new KnownWindows();
  for (let at = 0; at < 430_000; at++) windows.set(`quota.${at}`, at, 0);
  let kept = 0;
  for (let at = 230_000; at < 430_000; at++) if (windows.get(`quota.${at}`)?.remaining === at) kept++;
  expect([kept, windows.get('quota.0')]).toEqual([200_000, undefined]);
});
