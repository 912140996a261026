import { randomUUID } from 'node:crypto';
import { ManualClock, silentLogger } from '@conclave/core';
import { openRedisStore } from '@conclave/store';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { startRedis } from '../../../test/support/redis.js';
import { Relay } from '../../../test/support/relay.js';
import { until } from '../../../test/support/wait.js';
import { Limiter, MAX_WAITING } from './limiter.ts';

const HOUR = 3_600_000;
const GRACE_MS = 30_000;

let redis;
beforeAll(async () => {
  redis = await startRedis();
});
afterAll(() => redis.stop());

const limit = (kind, max, periodMs = HOUR) => ({ kind, key: randomUUID(), max, periodMs });
const keyed = (...limits) => ({ preconditions: [{ key: 'absent', digest: undefined }], limits, offline: 'grace' });
const used = async ({ key }) => Number(await redis.call('get', key));

async function start({ graceMs = GRACE_MS, nodes = 1 } = {}) {
  const relay = await Relay.start(redis.port);
  const store = openRedisStore({ endpoints: [{ host: '127.0.0.1', port: relay.port }], timeoutMs: 10_000 });
  await store.connected();
  const clock = new ManualClock();
  const limiter = new Limiter({ store, clock, logger: silentLogger, graceMs, nodeCount: () => nodes });
  onTestFinished(async () => {
    await limiter.close();
    await store.close();
    await relay.stop();
  });
  const one = (check) =>
    new Promise((resolve) =>
      limiter.admit(check, {
        admitted: (balances, behind) => resolve({ outcome: 'admitted', remaining: balances[0]?.remaining + behind }),
        rejected: () => resolve({ outcome: 'rejected' }),
        stale: () => resolve({ outcome: 'stale' }),
        unavailable: () => resolve({ outcome: 'unavailable' }),
      }),
    );
  async function send(check, count = 1) {
    const tally = {};
    for (const { outcome } of await Promise.all(Array.from({ length: count }, () => one(check)))) {
      tally[outcome] = (tally[outcome] ?? 0) + 1;
    }
    return tally;
  }
  const reachable = () => store.read(['any']).then(Boolean, () => false);
  async function cut() {
    relay.refuse();
    await until('the store has noticed', async () => !(await reachable()));
  }
  async function heal() {
    relay.heal();
    await until('the store answers', reachable);
  }
  /** Lets the next command that holds `text` reach Redis, and breaks the link in place of the reply. */
  function loseReplyTo(text) {
    let doomed;
    relay.filter = (chunk, link, direction) => {
      if (direction === 'up' && chunk.includes(text)) doomed = link;
      if (direction === 'up' || link !== doomed) return true;
      relay.refuse();
      return false;
    };
  }
  return { relay, store, clock, limiter, one, send, cut, heal, loseReplyTo };
}

test('the requests of one turn go in one call, like ones as one claim, and each learns its own place', async () => {
  const { store, one } = await start({ graceMs: 0 });
  const admit = vi.spyOn(store, 'admit');
  const [a, b] = [keyed(limit('quota', 2)), keyed(limit('rate', 9))];
  const answers = await Promise.all([a, b, a, a].map(one));
  expect(answers.map(({ outcome, remaining }) => remaining ?? outcome)).toEqual([1, 8, 0, 'rejected']);
  expect(admit.mock.calls.map(([claims]) => claims.map(({ count }) => count))).toEqual([[3, 1]]);
});

test('the queue is bounded', async () => {
  const { send } = await start();
  expect(await send(keyed(), MAX_WAITING + 5)).toEqual({ admitted: MAX_WAITING, unavailable: 5 });
  expect(await send(keyed())).toEqual({ admitted: 1 });
});

describe('in an outage', () => {
  test('a recent key gets its share of what was left, which is charged afterwards', async () => {
    const { send, cut, heal } = await start({ nodes: 3 });
    const quota = limit('quota', 40);
    const check = keyed(quota);
    await send(check, 10);
    await cut();
    expect(await send(check, 4)).toEqual({ admitted: 4 });
    expect(await send(check, 20)).toEqual({ admitted: 6, rejected: 14 });
    await heal();
    expect(await send(check, 40)).toEqual({ admitted: 20, rejected: 20 });
    expect(await used(quota)).toBe(40);
  });

  test('grace is for keys of the last minute, and ends', async () => {
    const { send, cut, clock } = await start();
    const [old, recent, unseen] = [keyed(), keyed(), keyed()];
    await send(old);
    clock.advance(60_001);
    await send(recent);
    await cut();
    expect(await Promise.all([old, recent, unseen].map((check) => send(check)))).toEqual([
      { unavailable: 1 },
      { admitted: 1 },
      { unavailable: 1 },
    ]);
    clock.advance(GRACE_MS);
    expect(await send(recent)).toEqual({ unavailable: 1 });
  });

  test('a key whose precondition has failed gets none', async () => {
    const { send, cut } = await start();
    const check = { ...keyed(), preconditions: [{ key: randomUUID(), digest: undefined }] };
    await send(check);
    await redis.call('set', check.preconditions[0].key, 'changed');
    expect(await send(check)).toEqual({ stale: 1 });
    await cut();
    expect(await send(check)).toEqual({ unavailable: 1 });
  });

  test('with grace off keys are turned away, while an open API goes on within its share of the rate', async () => {
    const { send, cut, clock } = await start({ graceMs: 0, nodes: 2 });
    const [check, open] = [keyed(), { preconditions: [], limits: [limit('rate', 10, 1000)], offline: 'always' }];
    await send(check);
    await cut();
    expect(await send(check)).toEqual({ unavailable: 1 });
    clock.advance(HOUR);
    expect(await send(open, 9)).toEqual({ admitted: 5, rejected: 4 });
    clock.advance(400);
    expect(await send(open, 9)).toEqual({ admitted: 2, rejected: 7 });
  });

  test('a batch whose reply was lost is charged once', async () => {
    const { send, heal, loseReplyTo, limiter } = await start();
    const quota = limit('quota', 100);
    const check = keyed(quota);
    await send(check);
    loseReplyTo(quota.key);
    expect(await send(check, 5)).toEqual({ admitted: 5 });
    expect(await send(check, 2)).toEqual({ admitted: 2 });
    expect(await used(quota)).toBe(6);
    await heal();
    await limiter.close();
    expect(await used(quota)).toBe(8);
  });

  test('a debt whose payment had no reply is paid once', async () => {
    const { send, cut, heal, relay, loseReplyTo, limiter } = await start();
    const quota = limit('quota', 100);
    const check = keyed(quota);
    await send(check);
    await cut();
    await send(keyed());
    await send(check, 5);
    // Redis must know the script already, or the reply that is lost would be NOSCRIPT.
    const direct = openRedisStore({ endpoints: [{ host: redis.host, port: redis.port }], timeoutMs: 10_000 });
    await direct.connected().then(() => direct.commit({ writes: [{ op: 'delete', key: 'any' }] }));
    await direct.close();
    relay.heal();
    loseReplyTo(quota.key);
    await until('the debt is paid', async () => (await used(quota)) === 6);
    await heal();
    await limiter.close();
    expect(await used(quota)).toBe(6);
  });

  test('a Redis that is out of memory gives no more than one share', async () => {
    const { send } = await start({ nodes: 2 });
    const check = keyed(limit('quota', 11));
    await send(check);
    await redis.call('config', 'set', 'maxmemory', '1');
    onTestFinished(() => redis.call('config', 'set', 'maxmemory', '0'));
    let admitted = 0;
    for (let round = 0; round < 8; round++) admitted += (await send(check)).admitted ?? 0;
    expect(admitted).toBe(5);
  });
});
