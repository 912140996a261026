import { performance } from 'node:perf_hooks';
import { expect, onTestFinished, test, vi } from 'vitest';
import { LoadShedder } from './load-shedder.ts';

/** On a simulated clock, each request takes a millisecond and a rejection takes none. */
function simulate({ perMs, forMs, maxWaitMs = 250 }) {
  let now = 0;
  const [served, rejected] = [[], []];
  vi.useFakeTimers({ toFake: ['setImmediate'] });
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => {
    clock.mockRestore();
    vi.useRealTimers();
  });
  const note = (list, { startedAt }) => list.push({ at: now, waited: now - startedAt });
  const serve = (request) => {
    note(served, request);
    now++;
  };
  const shedder = new LoadShedder(maxWaitMs, serve, (request) => note(rejected, request));
  let sent = 0;
  while (now < forMs || vi.getTimerCount() > 0) {
    for (const due = Math.min(now, forMs) * perMs; sent < due; sent++) shedder.enter({ startedAt: now });
    now += 0.01;
    vi.runOnlyPendingTimers();
  }
  const late = (list) => list.filter(({ at }) => at > 3000 && at <= forMs);
  return { sent, served, rejected, late };
}

test('at twice the capacity the wait settles at the bound, and the rest is rejected at once', () => {
  const { sent, served, rejected, late } = simulate({ perMs: 2, forMs: 5000 });
  const waits = late(served).map(({ waited }) => waited);
  expect(served.length + rejected.length).toBe(sent);
  expect([Math.min(...waits) > 200, Math.max(...waits) < 300, waits.length > 1980]).toEqual([true, true, true]);
  expect(new Set(late(rejected).map(({ waited }) => waited))).toEqual(new Set([0]));
});

test('far beyond it rejections keep a pace, and every request still gets a response', () => {
  const { sent, served, rejected, late } = simulate({ perMs: 13.75, forMs: 5000 });
  expect(late(rejected).length).toBeLessThan(2000 * 12 + 200);
  expect(served.length + rejected.length).toBe(sent);
});

test.each([
  ['a burst', { perMs: 2, forMs: 450 }],
  ['a node that sets no bound', { perMs: 2, forMs: 3000, maxWaitMs: 0 }],
])('nothing is rejected of %s', (_, load) => {
  const { sent, served } = simulate(load);
  expect(served).toHaveLength(sent);
});
