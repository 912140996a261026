import { ManualClock, NO_COST, silentLogger } from '@conclave/core';
import { openEmbeddedStore } from '@conclave/store';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { removeDir, scratchDir } from '../../../../test/support/processes.js';
import { until } from '../../../../test/support/wait.js';
import { useRedis } from '../redis.fixture.ts';
import { usageSections } from './backup.ts';
import { compact } from './compact.ts';
import { monthOf } from './layout.ts';
import { queryUsage } from './query.ts';
import { UsageCounter, UsageWriter } from './writer.ts';

const redis = useRedis();
const DAY = 86_400_000;
const names = (tenant, key = 'key', generation = 0) => [tenant, generation, 'shop', key, ''];

function writerOn(store) {
  const writer = new UsageWriter({ store, logger: silentLogger, node: () => 'node' });
  onTestFinished(() => writer.close(0));
  return writer;
}

function embedded(clock) {
  const path = scratchDir();
  const store = openEmbeddedStore({ path, clock });
  onTestFinished(() => store.close().then(() => removeDir(path)));
  return store;
}

const report = (store, query) =>
  queryUsage(store, { month: monthOf(store.now()), by: ['tenant'], filter: {}, ...query });
const requestsIn = async (store, query) => (await report(store, query)).total.requests;

async function write(writer, requests, who = names('acme')) {
  writer.count(new UsageCounter(who), requests);
  await writer.flush();
}

test('any mix of writers and compactions, at the same time too, adds up exactly', async () => {
  const { store } = await redis.connect();
  const writers = [writerOn(store), writerOn(store)];
  const use = fc.record({ writer: fc.nat(1), tenant: fc.constantFrom('a', 'b'), key: fc.nat(50), usd: fc.nat(1e9) });
  const sums = { a: 0, b: 0 };
  const property = fc.asyncProperty(fc.array(use), fc.nat(2), async (uses, compactions) => {
    for (const { writer, tenant, key, usd } of uses) {
      writers[writer].add(names(tenant, `${key}`), { requests: 1, usd });
      sums[tenant] += usd;
    }
    await Promise.all(writers.map((each) => each.flush()));
    const [{ groups, gaps }] = await Promise.all([
      report(store),
      ...Array.from({ length: compactions }, () => compact(store)),
    ]);
    const found = Object.fromEntries(groups.map(({ values, figures }) => [values[0], figures.usd]));
    expect([{ a: 0, b: 0, ...found }, gaps]).toEqual([sums, []]);
  });
  await fc.assert(property, { seed: 3, numRuns: 15 });
});

test('a batch whose reply is lost is counted once, and an outage loses nothing', async () => {
  const { store, loseReplyTo, heal } = await redis.connect();
  const writer = writerOn(store);
  loseReplyTo('{conclave.usage}.log');
  await write(writer, 5);
  await write(writer, 7);
  await heal();
  await writer.flush();
  expect(await report(store)).toMatchObject({ total: { requests: 12 }, gaps: [] });
});

test('what a failover takes back is written again', async () => {
  const { store } = await redis.connect();
  const writer = writerOn(store);
  await write(writer, 5);
  const copy = "for _, key in ipairs(redis.call('keys', '*')) do redis.call('copy', key, key, 'db', 1) end";
  await redis.call('eval', copy, 0);
  await write(writer, 7);
  await compact(store);
  await redis.call('swapdb', 0, 1);
  expect(await requestsIn(store)).toBe(5);
  await writer.flush();
  expect(await report(store)).toMatchObject({ total: { requests: 12 }, gaps: [] });
});

test('a store that is emptied says how much it has lost', async () => {
  const { store } = await redis.connect();
  const writer = writerOn(store);
  await write(writer, 5);
  await redis.call('flushall');
  await write(writer, 7);
  expect(await report(store)).toMatchObject({
    total: { requests: 7 },
    gaps: [{ cause: 'store_lost', most: { requests: 5 } }],
  });
});

test('a process that dies has stated a bound on what it had not written', async () => {
  const [dying, { store }] = [await redis.connect(), await redis.connect()];
  const isBound = ({ op, key }) => op === 'set' && key.includes('.gap.');
  const commits = [];
  const commit = (asked) =>
    asked.writes.some(isBound)
      ? commits[commits.push(dying.store.commit(asked)) - 1]
      : Promise.reject(new Error('dead'));
  const writer = writerOn({ now: () => dying.store.now(), commit });
  const counter = new UsageCounter(names('acme'));
  for (let sent = 0; sent < 1000; sent++) writer.count(counter, 1);
  writer.begin({ ...NO_COST, usd: 300 });
  await Promise.all(commits);
  const later = new Proxy(store, {
    get: (_, name) => (name === 'now' ? () => store.now() + 10_000 : store[name].bind(store)),
  });
  const [{ cause, most }] = (await report(later, { month: monthOf(store.now()) })).gaps;
  expect([cause, most.requests >= 1000, most.requests <= 2000, most.usd]).toEqual(['node_lost', true, true, 600]);
  expect(commits.length).toBeLessThan(12);
});

test('use belongs to its month to the millisecond, and is kept for 13 months after it', async () => {
  const clock = new ManualClock(Date.UTC(2030, 1, 1) - 1);
  const store = embedded(clock);
  const [writer, counter] = [writerOn(store), new UsageCounter(names('acme'))];
  writer.count(counter, 2);
  clock.advance(1);
  writer.count(counter, 3);
  await writer.flush();
  await compact(store);
  const both = async () => [
    await requestsIn(store, { month: '2030-01' }),
    await requestsIn(store, { month: '2030-02' }),
  ];
  clock.advance(Date.UTC(2031, 2, 1) - clock.now() - DAY);
  expect(await both()).toEqual([2, 3]);
  clock.advance(DAY);
  expect(await both()).toEqual([0, 3]);
});

test("a tenant does not get a deleted namesake's use", async () => {
  const store = embedded();
  const writer = writerOn(store);
  for (const [requests, generation] of [
    [1, 0],
    [10, 77],
    [100, null],
  ])
    await write(writer, requests, names('acme', 'key', generation));
  expect(await requestsIn(store, { filter: { tenant: 'acme' }, generation: 77 })).toBe(110);
  expect(await report(store)).toMatchObject({ total: { requests: 111 }, reusedTenants: ['acme'] });
});

test('more rows than a flush holds are written by the next ones', async () => {
  const store = embedded();
  const writer = writerOn(store);
  for (let key = 0; key < 6000; key++) writer.count(new UsageCounter(names('acme', `${key}`)), 1);
  await until('all is written', () => writer.flush().then(async () => (await requestsIn(store)) === 6000));
  await compact(store);
  expect((await report(store, { by: ['key'] })).groups).toHaveLength(6000);
});

test('a backup adds to what another store has counted, once, and nothing to its own', async () => {
  const [from, to] = [embedded(), embedded()];
  await write(writerOn(from), 5);
  await write(writerOn(to), 7);
  const items = [];
  for await (const page of usageSections(from)[0].export()) items.push(...page);
  const restore = (store) => usageSections(store)[0].restore(items);
  expect([await restore(to), await restore(to), await restore(from)]).toEqual([['added'], ['kept'], ['kept']]);
  expect([await requestsIn(to), await requestsIn(from)]).toEqual([12, 5]);
});
