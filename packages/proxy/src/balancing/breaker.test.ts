import { ManualClock } from '@conclave/core';
import { expect, test } from 'vitest';
import { Breaker } from './breaker.ts';

function start(settings = {}) {
  const clock = new ManualClock();
  const changes = [];
  const all = { threshold: 0.5, samples: 4, openMs: 60_000, ...settings };
  const breaker = new Breaker(all, clock, (change) => changes.push(change));
  const play = (results) => {
    for (const result of results) breaker.record(breaker.admit(), result === '+');
  };
  return { clock, changes, breaker, play };
}

test.each([
  ['---', []],
  ['++--', ['tripped']],
  ['+++--', []],
  ['+++---', ['tripped']],
])('after %s its changes are %j', (results, expected) => {
  const { play, changes } = start();
  play(results);
  expect(changes).toEqual(expected);
});

test('it judges by the last ten seconds', () => {
  const { play, clock, changes } = start();
  play('---');
  clock.advance(10_000);
  play('-');
  expect(changes).toEqual([]);
});

test('one probe at a time may close it, and a request from before may not', () => {
  const { play, clock, changes, breaker } = start({ probeEveryMs: 1000 });
  const slow = breaker.admit();
  play('----');
  breaker.record(slow, true);
  expect(breaker.admit()).toBeUndefined();
  for (const end of [(permit) => breaker.record(permit, false), (permit) => breaker.withdraw(permit)]) {
    clock.advance(1000);
    const probe = breaker.admit();
    expect([probe > 0, breaker.admit()]).toEqual([true, undefined]);
    end(probe);
    expect(breaker.admit()).toBeUndefined();
  }
  clock.advance(1000);
  play('+');
  expect(changes).toEqual(['tripped', 'reset']);
});
