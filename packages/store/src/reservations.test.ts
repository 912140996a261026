import { randomUUID } from 'node:crypto';
import { ManualClock, NO_COST } from '@conclave/core';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { removeDir, scratchDir } from '../../../test/support/processes.js';
import { until } from '../../../test/support/wait.js';
import { digestOf, LEASE_MS, openEmbeddedStore } from './index.ts';
import { backends } from './stores.fixture.ts';

const HOUR = 3_600_000;

/** Without `key`, each limit lies in a slot of its own. */
const limit = (kind, max, more) => ({ kind, key: randomUUID(), max, periodMs: HOUR, ...more });
const budget = (max, more) => limit('budget', max, { unit: 'tokens', ...more });

function stepsOn(storeOf) {
  const step = async (limits, reservation, preconditions = []) => {
    const cost = { ...NO_COST, ...reservation.cost };
    return (await storeOf().admit([{ preconditions, limits, count: 1, reservation: { ...reservation, cost } }]))[0];
  };
  return {
    step,
    async reserve(limits, cost, preconditions) {
      const id = randomUUID();
      const verdict = await step(limits, { id, action: 'reserve', cost }, preconditions);
      const renew = () => step(limits, { id, action: 'renew' });
      return { ...verdict, renew, settle: (cost, more) => step(limits, { id, action: 'settle', cost, ...more }) };
    },
    /** `remaining/reserved` of each limit. */
    read: async (...limits) =>
      (await step(limits, { id: '', action: 'read' })).balances.map((each) => `${each.remaining}/${each.reserved}`),
  };
}

describe.each(Object.keys(backends))('the %s store', (name) => {
  let backend;
  let store;
  beforeAll(async () => {
    backend = await backends[name]();
    store = backend.open();
    await store.connected();
  });
  afterAll(async () => {
    await store.close();
    await backend.stop();
  });
  const { step, reserve, read } = stepsOn(() => store);
  const admit = async (limits, count, weight) => (await store.admit([{ preconditions: [], limits, count, weight }]))[0];

  test('a weight is charged whole or not at all, to rates and quotas', async () => {
    const limits = [limit('quota', 100), limit('rate', 25), limit('rate', 50, { fixed: true })];
    const { granted, balances } = await admit(limits, 5, 10);
    expect([granted, ...balances.map(({ remaining }) => remaining)]).toEqual([2, 80, 5, 30]);
    expect(balances.map(({ retryMs }) => Math.round(retryMs / 60_000))).toEqual([0, 12, 0]);
    expect((await admit(limits, 9, 1)).granted).toBe(5);
  });

  test('a soft quota passes everything and counts on', async () => {
    const limits = [limit('quota', 3, { soft: true })];
    await admit(limits, 4, 1);
    expect(await admit(limits, 2, 3)).toMatchObject({ granted: 2, balances: [{ remaining: -7, retryMs: 0 }] });
  });

  test('a reservation is replaced by the real cost, once', async () => {
    const limits = [budget(1000), budget(5e14, { unit: 'usd' }), limit('quota', 10)];
    const { settle } = await reserve(limits, { requests: 1, tokens: 600, usd: 4e14 + 1 });
    expect(await read(...limits)).toEqual(['400/600', '99999999999999/400000000000001', '9/1']);
    await settle({ requests: 1, tokens: 50, usd: 7 });
    await settle({ requests: 1, tokens: 50, usd: 7 }, { mayBeSettled: true });
    expect(await read(...limits)).toEqual(['950/0', '499999999999993/0', '9/0']);
  });

  test('what one limit rejects is charged to none', async () => {
    const limits = [limit('rate', 10), limit('quota', 10), limit('in_flight', 5), budget(100)];
    await reserve(limits, { requests: 1, tokens: 80 });
    const { granted, balances } = await reserve(limits, { requests: 1, tokens: 21 });
    expect([granted, balances[3]]).toMatchObject([0, { remaining: 20, reserved: 80 }]);
    expect((await read(...limits)).slice(1)).toEqual(['9/1', '4/1', '20/80']);
    expect((await admit([limits[0]], 20, 1)).granted).toBe(9);
  });

  test('a changed record reserves nothing', async () => {
    const limits = [budget(100)];
    await store.commit({ writes: [{ op: 'set', key: 'record', value: 'new' }] });
    const ask = (value) => reserve(limits, { tokens: 10 }, [{ key: 'record', digest: digestOf(value) }]);
    expect([(await ask('old')).outcome, (await ask('new')).granted, await read(...limits)]).toEqual([
      'stale',
      1,
      ['90/10'],
    ]);
  });

  test('a cost above the reservation is charged in full', async () => {
    const limits = [budget(100)];
    await (await reserve(limits, { tokens: 10 })).settle({ tokens: 130 });
    expect([await read(...limits), (await reserve(limits, { tokens: 1 })).granted]).toEqual([['-30/0'], 0]);
  });

  test('a cost that was never reserved is charged once, however often it is sent', async () => {
    const limits = [budget(100)];
    const held = await reserve(limits, { tokens: 50 });
    for (let time = 0; time < 2; time++) {
      await step(limits, { id: 'local', action: 'settle', cost: { tokens: 7 }, isUnconfirmed: true });
      await held.settle({ tokens: 3 }, { isUnconfirmed: true });
    }
    expect(await read(...limits)).toEqual(['90/0']);
  });

  test('a request that outlasts its period leaves the next period alone', async () => {
    const limits = [budget(100, { periodMs: 30 })];
    const { settle } = await reserve(limits, { tokens: 90 });
    await until('the period ends', async () => (await read(...limits))[0] === '100/0');
    const next = [{ ...limits[0], periodMs: HOUR }];
    await reserve(next, { tokens: 40 });
    await settle({ tokens: 5 });
    expect(await read(...next)).toEqual(['60/40']);
  });

  test('requests in flight are counted until they are settled', async () => {
    const limits = [limit('in_flight', 2)];
    const all = await Promise.all([1, 2, 3].map(() => reserve(limits, {})));
    expect(all.map(({ granted }) => granted).sort()).toEqual([0, 1, 1]);
    const first = all.find(({ granted }) => granted);
    await first.renew();
    expect(await read(...limits)).toEqual(['0/2']);
    await first.settle({});
    expect(await read(...limits)).toEqual(['1/1']);
  });

  test('a rate gets back what was not used, and keeps the cost of a refunded request', async () => {
    const limits = [limit('rate', 100), limit('rate', 100, { fixed: true }), limit('quota', 100)];
    await (await reserve(limits, { requests: 60 })).settle({ requests: 0 }, { rateCost: 5 });
    expect((await admit(limits, 0, 1)).balances.map(({ remaining }) => remaining)).toEqual([95, 95, 100]);
  });

  test('a credit pays only for what its takers have no room for', async () => {
    const tag = `{${randomUUID()}}`;
    const limits = [
      budget(100, { key: `${tag}plan`, takesCredit: true }),
      budget(500, { key: `${tag}own` }),
      limit('credit', 50, { key: `${tag}credit`, unit: 'tokens', periodMs: 0 }),
    ];
    const first = await reserve(limits, { tokens: 140 });
    expect(await read(...limits)).toEqual(['0/100', '360/140', '10/40']);
    await first.settle({ tokens: 90 });
    expect(await read(...limits)).toEqual(['10/0', '410/0', '50/0']);
    expect((await reserve(limits, { tokens: 61 })).granted).toBe(0);
    await (await reserve(limits, { tokens: 20 })).settle({ tokens: 70 });
    expect(await read(...limits)).toEqual(['-10/0', '340/0', '0/0']);
  });

  test('in any order of steps, the counter is what was settled plus what is open, and within its limit', async () => {
    const request = fc.record({ most: fc.nat(60), share: fc.nat(100), settles: fc.nat(5), repeats: fc.boolean() });
    const property = fc.asyncProperty(fc.array(request, { maxLength: 15 }), async (requests) => {
      const limits = [limit('in_flight', 4), budget(150)];
      const open = [];
      let spent = 0;
      for (const { most, share, settles, repeats } of requests) {
        const reserved = () => open.reduce((sum, each) => sum + each.most, 0);
        const made = await reserve(limits, { tokens: most });
        expect(made.granted).toBe(Number(open.length < 4 && spent + reserved() + most <= 150));
        if (made.granted) open.push({ ...made, most, tokens: Math.floor((most * share) / 100) });
        for (const { settle, renew, tokens } of open.splice(settles, 1)) {
          await settle({ tokens });
          if (repeats) await Promise.all([renew(), settle({ tokens }, { mayBeSettled: true })]);
          spent += tokens;
        }
        expect(await read(...limits)).toEqual([
          `${4 - open.length}/${open.length}`,
          `${150 - spent - reserved()}/${reserved()}`,
        ]);
      }
    });
    await fc.assert(property, { seed: 21, numRuns: 25 });
  });
});

test('a reservation that is not renewed stays charged, frees its place, and can still be settled', async () => {
  const [path, clock] = [scratchDir(), new ManualClock()];
  const store = openEmbeddedStore({ path, clock });
  onTestFinished(() => store.close().then(() => removeDir(path)));
  const { reserve, read } = stepsOn(() => store);
  const limits = [budget(100), limit('in_flight', 2)];
  const [silent, renewed] = [await reserve(limits, { tokens: 30 }), await reserve(limits, { tokens: 20 })];
  clock.advance(LEASE_MS - 1000);
  await renewed.renew();
  clock.advance(3000);
  expect(await read(...limits)).toEqual(['50/20', '1/1']);
  await silent.settle({ tokens: 1 });
  expect(await read(...limits)).toEqual(['79/20', '1/1']);
});
