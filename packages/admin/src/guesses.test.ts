import { ManualClock } from '@conclave/core';
import { expect, test } from 'vitest';
import { Guesses } from './guesses.ts';

function setUp(allowed = 3) {
  const [clock, waits, checked] = [new ManualClock(), [], []];
  const metrics = { series: () => ({ add() {} }) };
  const guesses = new Guesses({ allowed, clock, metrics, logger: { warn() {} }, wait: async (ms) => waits.push(ms) });
  const attempt = (credential, address = '10.0.0.1') =>
    guesses
      .attempt(address, credential, async () => (checked.push(credential) && credential === 'right' ? 'in' : undefined))
      .then(
        (caller) => caller ?? 'wrong',
        ({ code }) => code,
      );
  const inTurn = async (credentials, address) => {
    const outcomes = [];
    for (const credential of credentials) outcomes.push(await attempt(credential, address));
    return outcomes;
  };
  return { clock, waits, checked, attempt, inTurn };
}

test('beyond the allowance every new credential waits its turn, and the right one passes', async () => {
  const { inTurn, waits } = setUp();
  expect(await inTurn(['a', 'b', 'c', 'd', 'right', 'right', 'a'])).toEqual([
    ...['wrong', 'wrong', 'wrong', 'admin_throttled'],
    ...['in', 'in', 'wrong'],
  ]);
  expect(waits).toEqual([100, 200]);
  expect(await inTurn(['e'], '10.0.0.2')).toEqual(['wrong']);
});

test('a flood gets 200 checks in 20 s, and does not keep out who has passed before', async () => {
  const { inTurn, attempt, checked } = setUp();
  await inTurn(['right', 'a', 'b', 'c']);
  await Promise.all(Array.from({ length: 1000 }, (_, at) => attempt(`guess ${at}`)));
  expect(checked).toHaveLength(204);
  expect(await attempt('right')).toBe('in');
});

test('an IPv6 network counts as one address, and is forgiven a minute after its last guess', async () => {
  const { attempt, clock } = setUp();
  for (const last of [1, 2, 3]) await attempt(`guess ${last}`, `2001:db8::${last}`);
  clock.advance(59_000);
  expect(await attempt('more', '2001:db8::9')).toBe('admin_throttled');
  clock.advance(60_000);
  expect(await attempt('again', '2001:db8::9')).toBe('wrong');
});

test('one stale credential, or an allowance of 0, slows nobody', async () => {
  expect(new Set(await setUp().inTurn(Array(50).fill('stale')))).toEqual(new Set(['wrong']));
  expect(new Set(await setUp(0).inTurn([...'abcdefgh']))).toEqual(new Set(['wrong']));
});
