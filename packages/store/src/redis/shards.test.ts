import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { startRedisCluster } from '../../../../test/support/redis-topologies.js';
import { until } from '../../../../test/support/wait.js';
import { clusterSlot } from './slots.ts';
import { openRedisStore } from './store.ts';

/** One key in each of the three shards. */
const KEYS = ['b', 'c', 'a'];
const claimOn = (key) => ({ preconditions: [], limits: [{ kind: 'quota', key, max: 100, periodMs: 0 }], count: 1 });

let cluster;
beforeAll(async () => {
  cluster = await startRedisCluster();
});
afterAll(() => cluster.stop());

async function open() {
  const store = openRedisStore({ endpoints: cluster.endpoints, cluster: true });
  onTestFinished(() => store.close());
  await store.connected();
  return store;
}

test('a frozen shard fails its own keys and no others, also in a store that opens meanwhile', async () => {
  const store = await open();
  const outcomes = async (...keys) => (await store.admit(keys.map(claimOn))).map(({ outcome }) => outcome);
  expect(await outcomes(...KEYS)).toEqual(['judged', 'judged', 'judged']);
  const { process: frozen, port } = cluster.servers[0];
  frozen.signal('SIGSTOP');
  onTestFinished(() => frozen.signal('SIGCONT'));
  for (const _ of [1, 2]) expect(await outcomes(...KEYS)).toEqual(['unavailable', 'judged', 'judged']);
  expect(await outcomes(KEYS[0])).toEqual(['unavailable']);
  await store.publish('news', 'passed on by another shard');
  expect((await store.inspect()).errors).toEqual([expect.stringContaining(`shard 127.0.0.1:${port}`)]);
  expect(await (await open()).read(KEYS.slice(1))).toEqual([{ value: '3' }, { value: '3' }]);
  frozen.signal('SIGCONT');
  expect(await until('it is back', () => store.read([KEYS[0]]))).toEqual([{ value: '1' }]);
});

test('a slot that stays half moved fails its own keys, and is waited for only once', async () => {
  const store = await open();
  const [, from, to] = cluster.servers;
  const [fromId, toId] = await Promise.all([from, to].map((server) => server.call('cluster', 'myid')));
  const slot = clusterSlot('c');
  const pair = { ...claimOn('{c}left'), limits: ['{c}left', '{c}gone'].flatMap((key) => claimOn(key).limits) };
  const outcomes = async () => (await store.admit([pair, claimOn('{a}other')])).map(({ outcome }) => outcome);
  const refusals = async () => /errorstat_TRYAGAIN:count=(\d+)/.exec(await from.call('info', 'errorstats'))[1];
  await outcomes();
  await to.call('cluster', 'setslot', slot, 'importing', fromId);
  await from.call('cluster', 'setslot', slot, 'migrating', toId);
  await from.call('migrate', to.host, to.port, '{c}gone', 0, 30_000);
  expect(await outcomes()).toEqual(['unavailable', 'judged']);
  await expect(store.read(['{c}left', '{c}gone'])).rejects.toThrow(`slot ${slot} is being moved`);
  await until('a call is tried just once', async () => {
    const before = await refusals();
    await outcomes();
    return (await refusals()) - before === 1;
  });
  await from.call('migrate', to.host, to.port, '', 0, 30_000, 'keys', '{c}left', 'c');
  for (const server of [to, from]) await server.call('cluster', 'setslot', slot, 'node', toId);
  expect((await store.admit([pair]))[0].balances).toMatchObject([{ remaining: 98 }, { remaining: 98 }]);
});

test('follows a slot while it moves to another shard, and after', async () => {
  const store = await open();
  const [from, , to] = cluster.servers;
  const [fromId, toId] = await Promise.all([from, to].map((server) => server.call('cluster', 'myid')));
  const [key, slot] = ['{b}moved', clusterSlot('b')];
  const add = () => store.commit({ writes: [{ op: 'add', key, amount: 1 }], durable: true });
  await add();
  await to.call('cluster', 'setslot', slot, 'importing', fromId);
  await from.call('cluster', 'setslot', slot, 'migrating', toId);
  await from.call('migrate', to.host, to.port, '', 0, 30_000, 'keys', key, 'b');
  await to.call('script', 'flush');
  await add();
  for (const server of [to, from]) await server.call('cluster', 'setslot', slot, 'node', toId);
  await add();
  expect(await to.call('get', key)).toBe('3');
});
