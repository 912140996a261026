import { ManualClock, NO_COST, silentLogger } from '@conclave/core';
import { expect, onTestFinished, test } from 'vitest';
import { until } from '../../../../test/support/wait.js';
import { Limiter } from '../limiter.ts';
import { useRedis } from '../redis.fixture.ts';
import { Reservations } from './reservations.ts';

const redis = useRedis();
const BUDGET = { kind: 'budget', unit: 'tokens', key: 'budget', max: 100, periodMs: 3_600_000 };
const PRECONDITIONS = [{ key: 'absent', digest: undefined }];
const tokens = (count) => ({ ...NO_COST, tokens: count });
const charged = (amount) =>
  until(`${amount} are charged`, async () => Number(await redis.call('get', 'budget')) === amount);

async function start({ waitMs = 60_000, offline = 'never', limits = [BUDGET], nodes = 1 } = {}) {
  const link = await redis.connect();
  const common = { store: link.store, logger: silentLogger };
  const limiter = new Limiter({ ...common, clock: new ManualClock(), graceMs: 30_000, nodeCount: () => nodes });
  const reservations = new Reservations({ ...common, limiter, waitMs });
  onTestFinished(() => Promise.all([reservations.close(0), limiter.close()]));
  const reserve = (count, isAbandoned = () => false) =>
    reservations.reserve({ preconditions: PRECONDITIONS, limits, offline }, { cost: tokens(count), isAbandoned });
  return { ...link, reserve, reservations };
}

test('generous reservations make requests wait, and all pass that fit in the end', async () => {
  const nodes = [await start(), await start()];
  const outcomes = await Promise.all(
    Array.from({ length: 40 }, async (_, at) => {
      const { outcome, reservation, shortage } = await nodes[at % 2].reserve(70);
      reservation?.settle(tokens(1));
      return shortage?.isOnlyReserved ? 'gave up' : outcome;
    }),
  );
  expect(outcomes.sort()).toEqual([...Array(9).fill('rejected'), ...Array(31).fill('reserved')]);
  await charged(31);
});

test('the wait is bounded, and ends when the client leaves', async () => {
  await (await start()).reserve(70);
  const short = await (await start({ waitMs: 20 })).reserve(70);
  expect(short).toMatchObject({
    outcome: 'rejected',
    hasWaited: true,
    shortage: { isOnlyReserved: true, retryMs: 1000 },
  });
  expect((await (await start()).reserve(70, () => true)).outcome).toBe('rejected');
});

test('a request that no period could hold is told of no time to retry', async () => {
  expect((await (await start()).reserve(101)).shortage).toMatchObject({ isOnlyReserved: false, retryMs: -1 });
});

test('a request is settled once, although it is told twice and the reply is lost', async () => {
  const { reserve, loseReplyTo, heal, reservations } = await start();
  const { reservation } = await reserve(70);
  loseReplyTo('"settle"');
  reservation.settle(tokens(7));
  reservation.settle(tokens(50));
  await charged(7);
  await heal();
  await reservations.close(30_000);
  await charged(7);
});

test('a reservation whose reply is lost is given back', async () => {
  const { reserve, loseReplyTo, heal } = await start();
  loseReplyTo('"reserve"');
  expect((await reserve(70)).outcome).toBe('unavailable');
  await charged(70);
  await heal();
  await charged(0);
});

test('without the store nothing is admitted, and what has ended is settled later', async () => {
  const { reserve, cut, heal } = await start();
  const { reservation } = await reserve(70);
  await cut();
  reservation.settle(tokens(5));
  expect((await reserve(1)).outcome).toBe('unavailable');
  await heal();
  await charged(5);
});

test('with grace, a node spends its share and charges it once the store is back', async () => {
  const { reserve, cut, heal } = await start({ offline: 'grace', nodes: 2 });
  (await reserve(20)).reservation.settle(tokens(20));
  await cut();
  let admitted = 0;
  for (let result = await reserve(30); result.reservation; result = await reserve(30)) {
    result.reservation.settle(tokens(5));
    admitted++;
  }
  expect(admitted).toBe(3);
  await heal();
  await charged(35);
});

test('without the store, a node keeps to its share of the requests in flight', async () => {
  const limits = [{ kind: 'in_flight', key: 'flight', max: 4, periodMs: 0 }];
  const { reserve, cut } = await start({ offline: 'grace', nodes: 2, limits });
  const first = await reserve(0);
  await cut();
  expect([(await reserve(0)).outcome, (await reserve(0)).outcome]).toEqual(['reserved', 'rejected']);
  first.reservation.settle(NO_COST);
  expect((await reserve(0)).outcome).toBe('reserved');
});
