import { ManualClock } from '@conclave/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Balancer } from './balancer.ts';
import { fingerprintOf } from './hash.ts';
import { Health } from './health.ts';

const clock = new ManualClock();
const targetOf = (id, weight = 1, backup = false) => ({ id, weight, tier: Number(backup), health: new Health(clock) });
const eject = ({ health }) => [health.failed(), health.failed(), health.failed()];
const picks = (balancer, length, wanted = {}) => Array.from({ length }, () => balancer.pick(wanted).id).join('');

describe('the consistent hash', () => {
  const CALLERS = Array.from({ length: 4000 }, (_, at) => `caller-${at}`);
  const pools = fc
    .uniqueArray(fc.tuple(fc.nat(255), fc.integer({ min: 1, max: 9 })), { minLength: 2, selector: ([host]) => host })
    .map((listed) => listed.map(([host, weight]) => targetOf(`http://10.0.0.${host}:3000/?`, weight)));
  const check = (holds) => fc.assert(fc.property(pools, holds), { seed: 17, numRuns: 25 });

  function placed(targets, callers = CALLERS) {
    const balancer = new Balancer(targets);
    return callers.map((stickyValue) => balancer.pick({ stickyValue }).id);
  }

  test('does not depend on the order of the targets', () => {
    check((targets) => void expect(placed(targets.toReversed()).join()).toBe(placed(targets).join()));
  });

  test('gives each target its share', () => {
    check((targets) => {
      const [ids, total] = [placed(targets), targets.reduce((sum, { weight }) => sum + weight, 0)];
      for (const { id, weight } of targets)
        expect(Math.abs(ids.filter((each) => each === id).length / ids.length - weight / total)).toBeLessThan(0.03);
    });
  });

  test('moves only the callers of a target that is removed, or is down', () => {
    check(([gone, ...rest]) => {
      const [before, after] = [placed([gone, ...rest]), placed(rest)];
      expect(before.filter((id, at) => id !== gone.id && id !== after[at])).toEqual([]);
      gone.health.down = true;
      expect(placed([gone, ...rest]).join()).toBe(after.join());
    });
  });

  test('moves callers only to a target whose weight rises', () => {
    check(([first, ...rest]) => {
      const [before, after] = [placed([first, ...rest]), placed([{ ...first, weight: first.weight * 2 }, ...rest])];
      expect(new Set(after.filter((id, at) => id !== before[at]))).toEqual(new Set([first.id]));
    });
  });

  test('never changes, since nodes of different releases must agree', () => {
    const targets = [targetOf('a'), targetOf('b', 2), targetOf('c')];
    expect([placed(targets, CALLERS.slice(0, 24)).join(''), fingerprintOf('a')]).toMatchInlineSnapshot(`
      [
        "baaaacccbbbaccababacbbbb",
        "c5ed31b7e0371f19",
      ]
    `);
  });
});

test('a request with no sticky value is balanced as usual', () => {
  expect(picks(new Balancer([targetOf('a'), targetOf('b')]), 4, { stickyValue: '' })).toBe('abab');
});

test('least requests goes by load for weight, and by weight alone while all are idle', () => {
  const [a, b] = [targetOf('a', 3), targetOf('b')];
  const balancer = new Balancer([a, b], 'least_requests');
  expect(picks(balancer, 4)).toBe('aaba');
  [a.health.active, b.health.active] = [2, 1];
  expect(picks(balancer, 3)).toBe('aaa');
  a.health.active = 4;
  expect(picks(balancer, 3)).toBe('bbb');
});

test('a backup serves only while no other target can, and an ejected target only while no backup can', () => {
  const [a, b, z] = [targetOf('a'), targetOf('b'), targetOf('z', 1, true)];
  const balancer = new Balancer([z, a, b]);
  expect(picks(balancer, 4)).toBe('abab');
  a.health.down = true;
  expect(picks(balancer, 2)).toBe('bb');
  eject(b);
  expect(picks(balancer, 2)).toBe('zz');
  eject(z);
  expect(picks(balancer, 2)).toBe('bb');
});

test('a pin holds unless its target is out, has no weight, or is a backup that is not needed', () => {
  const [a, b] = [targetOf('a'), targetOf('b')];
  const balancer = new Balancer([a, b, targetOf('n', 0), targetOf('z', 1, true)]);
  const pinnedTo = (id) => picks(balancer, 2, { pinned: fingerprintOf(id) });
  expect(['b', 'n', 'z', 'gone'].map(pinnedTo)).toEqual(['bb', 'ab', 'ab', 'ab']);
  eject(b);
  expect(pinnedTo('b')).toBe('aa');
});

test('a retry prefers another target, but not one that is ejected', () => {
  const [a, b] = [targetOf('a'), targetOf('b')];
  const balancer = new Balancer([a, b]);
  expect(balancer.pickForRetry({}, [a])).toBe(b);
  eject(b);
  expect(balancer.pickForRetry({}, [a])).toBe(a);
  eject(a);
  expect(balancer.pickForRetry({}, [a])).toBe(b);
});
