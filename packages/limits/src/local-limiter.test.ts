import { expect, test } from 'vitest';
import { LocalLimiter } from './local-limiter.ts';

const fixed = (max) => ({ limits: [{ kind: 'rate', key: 'window', max, periodMs: 60_000, fixed: true }] });

test("a fixed window goes on from the store's last balance, refills nothing, and then renews", () => {
  const limiter = new LocalLimiter(() => 2);
  limiter.learn(fixed(10), { granted: 1, balances: [{ remaining: 4, resetMs: 40_000, retryMs: 0 }] }, 0);
  expect(limiter.evaluate(fixed(10), 9, 1000).granted).toBe(2);
  expect(limiter.evaluate(fixed(10), 9, 39_000)).toEqual({
    granted: 0,
    balances: [{ remaining: 0, resetMs: 1000, retryMs: 1000, isLocal: true }],
  });
  expect(limiter.evaluate(fixed(10), 9, 40_000).granted).toBe(5);
  expect(limiter.evaluate(fixed(10), 9, 99_000).granted).toBe(0);
});

test('a fixed window that is smaller than the cluster lets one through on each node', () => {
  expect(new LocalLimiter(() => 3).evaluate(fixed(2), 9, 0).granted).toBe(1);
});
