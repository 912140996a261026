// What makes a batch cheap must never change a verdict.
import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { startRedis } from '../../../../test/support/redis.js';
import { startRedisCluster } from '../../../../test/support/redis-topologies.js';
import { until } from '../../../../test/support/wait.js';
import { digestOf } from '../digest.ts';
import { clusterSlot } from './slots.ts';
import { openRedisStore } from './store.ts';

const HOUR = 3_600_000;
const numbers = (count) => Array.from({ length: count }, (_, at) => at);
const quota = (key, max = 1000) => ({ kind: 'quota', key, max, periodMs: HOUR });
const claimOn = (limit, count = 1) => ({ preconditions: [], limits: [limit], count });
const grantedIn = (verdicts) => verdicts.reduce((sum, { granted }) => sum + granted, 0);

let [cluster, redis] = [];
beforeAll(async () => {
  [cluster, redis] = await Promise.all([startRedisCluster(), startRedis()]);
});
afterAll(() => Promise.all([cluster.stop(), redis.stop()]));

async function open(options = { endpoints: cluster.endpoints, cluster: true }) {
  const store = openRedisStore({ timeoutMs: 10_000, ...options });
  onTestFinished(() => store.close());
  await until('every shard responds', () => store.read(['a', 'b', 'c']));
  return store;
}

async function scriptsDuring(work) {
  await Promise.all(cluster.servers.map((server) => server.call('config', 'resetstat')));
  await work();
  const stats = await Promise.all(cluster.servers.map((server) => server.call('info', 'commandstats')));
  return stats.reduce((sum, text) => sum + Number(/evalsha:calls=(\d+)/.exec(text)?.[1] ?? 0), 0);
}

/** Resolves once the store has learnt that a script may cross slots. */
const joinsSlots = (store, claims) =>
  until('a batch takes one script on each shard', async () => {
    const reads = claims.map((claim) => ({ ...claim, count: 0 }));
    return (await scriptsDuring(() => store.admit(reads))) === 3;
  });

describe('on Redis Cluster', () => {
  test('each claim of a joint script gets its own verdict', async () => {
    const store = await open();
    const claims = numbers(60).map((at) => claimOn(quota(`{é${at % 40}}own`, at % 40), 15));
    claims[7].preconditions = [{ key: '{é7}record', digest: digestOf('gone') }];
    await joinsSlots(store, claims);
    const granted = (await store.admit(claims)).map((verdict) => verdict.granted ?? verdict.outcome);
    const expected = numbers(60).map((at) => (at < 40 ? Math.min(15, at) : Math.max(0, at - 55)));
    expect(granted).toEqual(expected.with(7, 'stale').with(47, 7));
  });

  test('crossSlotScripts: false keeps to one script for each slot', async () => {
    const store = await open({ endpoints: cluster.endpoints, cluster: true, crossSlotScripts: false });
    const claims = numbers(12).map((at) => claimOn(quota(`{apart${at}}`)));
    for (const _ of numbers(3)) expect(await scriptsDuring(() => store.admit(claims))).toBe(12);
  });

  test('a slot that moves in the midst of batches is charged once for each', async () => {
    const store = await open();
    const pair = { preconditions: [], limits: [quota('{b}first'), quota('{b}second')], count: 1 };
    const claims = [pair, ...numbers(30).map((at) => claimOn(quota(`{beside${at}}`)))];
    const [from, other, to] = cluster.servers;
    const [fromId, toId] = await Promise.all([from, to].map((server) => server.call('cluster', 'myid')));
    const slot = clusterSlot('b');
    let batches = 0;
    async function expectCharged(sent = store.admit(claims)) {
      batches++;
      const remaining = (await sent).flatMap(({ balances }) => balances.map((balance) => balance.remaining));
      expect(remaining).toEqual(Array(32).fill(1000 - batches));
    }
    const migrate = (key) => from.call('migrate', to.host, to.port, key, 0, 30_000);
    await joinsSlots(store, claims);
    await expectCharged();
    await to.call('cluster', 'setslot', slot, 'importing', fromId);
    await from.call('cluster', 'setslot', slot, 'migrating', toId);
    await expectCharged();
    await migrate('{b}first');
    const halfMoved = store.admit(claims);
    await migrate('{b}second');
    await expectCharged(halfMoved);
    await expectCharged();
    for (const server of [to, from, other]) await server.call('cluster', 'setslot', slot, 'node', toId);
    await expectCharged();
    await joinsSlots(store, claims);
    await expectCharged();
  });

  test.each([
    ['quota', {}],
    ['rate', { kind: 'rate' }],
    ['fixed window', { kind: 'rate', fixed: true }],
  ])('a %s goes on from its former name, whichever nodes meet it first', async (name, kind) => {
    const stores = [await open(), await open(), await open()];
    const before = { ...quota(`{home}${name}`, 20), ...kind };
    const after = { ...before, key: `{away}${name}`, former: { key: before.key, until: Infinity } };
    await stores[0].admit([claimOn(before, 8)]);
    const verdicts = await Promise.all(stores.flatMap((store) => numbers(10).map(() => store.admit([claimOn(after)]))));
    expect(grantedIn(verdicts.flat())).toBe(12);
    const [former, moved] = await stores[0].read([before.key, after.key]);
    expect([former, moved.ttlMs > HOUR / 2]).toEqual([undefined, true]);
  });

  test('a reservation and a mere look move a counter too', async () => {
    const store = await open();
    const reservation = { id: 'one', action: 'reserve', cost: { requests: 2, tokens: 0, usd: 0 } };
    for (const [name, more, remaining] of [
      ['look', { count: 0 }, 5],
      ['reserve', { reservation }, 3],
    ]) {
      const limit = { ...quota(`{away}${name}`, 9), former: { key: `{home}${name}`, until: Infinity } };
      await store.admit([claimOn(quota(limit.former.key), 4)]);
      expect((await store.admit([{ ...claimOn(limit), ...more }]))[0].balances[0].remaining).toBe(remaining);
    }
  });
});

describe.each(['one Redis', 'Redis Cluster'])('records that name a log, on %s', (kind) => {
  const KEYS = 6;

  async function tenant(store) {
    const [log, versions] = [`{${randomUUID()}}log`, numbers(KEYS).map(() => 0)];
    const write = (at) =>
      store.commit({
        writes: [
          { op: 'set', key: `${log}.${at}`, value: `${++versions[at]}` },
          { op: 'append', key: log, value: 'changed', keep: 2 },
        ],
      });
    const read = (at) => ({
      version: versions[at],
      preconditions: [{ key: `${log}.${at}`, digest: digestOf(`${versions[at]}`), log }],
      limits: [quota(`${log}.${at}.used`, 1e6)],
      count: 1,
    });
    for (const at of numbers(KEYS)) await write(at);
    const claims = numbers(KEYS).map(read);
    const trusted = () =>
      until('the log stands for the records', async () => {
        await store.admit(claims.map((claim) => ({ ...claim, count: 0 })));
        return claims.every(({ preconditions }) => preconditions[0].heldAt);
      });
    await trusted();
    return { log, versions, claims, write, read };
  }
  const connect = () =>
    open(kind === 'one Redis' ? { endpoints: [{ host: redis.host, port: redis.port }] } : undefined);

  test('are not read while the log stands still, unless the batch is small or the log is gone', async () => {
    const store = await connect();
    const { log, claims } = await tenant(store);
    const firstOutcome = async (some) => (await store.admit(some))[0].outcome;
    await store.commit({ writes: [{ op: 'delete', key: `${log}.0` }] });
    expect(await firstOutcome(claims)).toBe('judged');
    expect(await firstOutcome(claims.slice(0, 3))).toBe('stale');
    await store.commit({ writes: [{ op: 'delete', key: log }] });
    expect(await firstOutcome(claims)).toBe('stale');
  });

  test('are stale exactly when they have changed, and each claim is charged once', async () => {
    const store = await connect();
    const steps = fc.array(fc.tuple(fc.constantFrom('write', 'read', 'admit', 'admit'), fc.nat(KEYS - 1)), {
      minLength: 8,
    });
    const property = fc.asyncProperty(steps, async (some) => {
      const { versions, claims, write, read } = await tenant(store);
      const used = numbers(KEYS).map(() => 0);
      for (const [step, at] of some) {
        if (step === 'write') await write(at);
        else if (step === 'read') claims[at] = read(at);
        else {
          const expected = claims.map(({ version }, key) => (version === versions[key] ? 1e6 - ++used[key] : 'stale'));
          const verdicts = await store.admit(claims);
          expect(verdicts.map(({ outcome, balances }) => balances?.[0].remaining ?? outcome)).toEqual(expected);
        }
      }
    });
    await fc.assert(property, { seed: 22, numRuns: 25 });
  });
});
