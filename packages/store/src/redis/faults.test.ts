import { expect, onTestFinished, test } from 'vitest';
import { RedisServer } from '../../../../test/support/redis.js';
import { Relay } from '../../../../test/support/relay.js';
import { until } from '../../../../test/support/wait.js';
import { openRedisStore } from './store.ts';

const UNAVAILABLE = { code: 'store_unavailable' };
const claim = { preconditions: [], limits: [{ kind: 'quota', key: 'used', max: 100, periodMs: 0 }], count: 1 };
const set = (key) => ({ writes: [{ op: 'set', key, value: 'v' }] });

async function ownRedis(words) {
  const redis = await RedisServer.start({ words });
  onTestFinished(() => redis.stop());
  return redis;
}

async function setUp(words) {
  const redis = await ownRedis(words);
  const relay = await Relay.start(redis.port);
  const store = openRedisStore({ endpoints: [{ host: redis.host, port: relay.port }] });
  onTestFinished(() => Promise.all([store.close(), relay.stop()]));
  await store.connected();
  return { redis, relay, store, back: () => until('the store answers', () => store.read(['any'])) };
}

test('sends a script again that Redis has forgotten, and runs it once', async () => {
  const { redis, store } = await setUp();
  await store.admit([claim]);
  await redis.call('script', 'flush');
  await Promise.all([store.admit([claim]), store.admit([claim])]);
  expect(await redis.call('get', 'used')).toBe('3');
});

test('leaves a server that has become a replica, and writes again once it is a primary', async () => {
  const [{ redis, store }, other] = await Promise.all([setUp(), ownRedis()]);
  await redis.call('replicaof', other.host, other.port);
  await expect(store.commit(set('a'))).rejects.toMatchObject({ detail: expect.stringContaining('READONLY') });
  await redis.call('replicaof', 'no', 'one');
  expect(await until('it writes', () => store.commit(set('a')))).toMatchObject({ ok: true });
});

test('never reads a Redis that is loading as an empty one', async () => {
  const { redis, store } = await setUp();
  await redis.call('eval', "for n = 1, 300 do redis.call('SET', 'k' .. n, string.rep(n, 2000)) end", 0);
  await redis.call('config', 'set', 'rdbcompression', 'no');
  await redis.call('save');
  await redis.process.end();
  redis.words = ['--key-load-delay', '3000', '--loading-process-events-interval-bytes', '1024'];
  const launched = redis.launch();
  const faults = new Set();
  const [entry] = await until('it has loaded', () => store.read(['k300']).catch((error) => !faults.add(error.detail)));
  await launched;
  expect(entry.value).toBe('300'.repeat(2000));
  expect([...faults]).toContainEqual(expect.stringContaining('LOADING'));
});

test('makes no part of a commit that Redis has no memory for', async () => {
  const { redis, store } = await setUp();
  await redis.call('config', 'set', 'maxmemory', '1');
  const writes = [...set('a').writes, ...set('b').writes];
  await expect(store.commit({ writes })).rejects.toMatchObject({ detail: expect.stringContaining('OOM') });
  expect(await redis.call('dbsize')).toBe(0);
});

test('does not send a command again whose reply was lost', async () => {
  const { redis, relay, store, back } = await setUp();
  await store.admit([claim]);
  relay.filter = (chunk, link, direction) => {
    if (direction === 'down' && link.isDoomed) return link.cut();
    link.isDoomed ||= chunk.includes('used');
    return true;
  };
  await expect(store.admit([claim])).rejects.toMatchObject(UNAVAILABLE);
  relay.heal();
  await back();
  expect(await redis.call('get', 'used')).toBe('2');
});

test('a Redis that wakes from a freeze does not charge what was answered meanwhile', async () => {
  const { redis, store, back } = await setUp();
  await store.admit([claim]);
  const deadline = store.now() + 2000;
  redis.process.signal('SIGSTOP');
  await expect(store.admit([claim])).rejects.toMatchObject(UNAVAILABLE);
  await until('the deadline has passed', () => store.now() > deadline);
  redis.process.signal('SIGCONT');
  await back();
  expect(await redis.call('get', 'used')).toBe('1');
});

test('replaces a subscriber whose link is half open, and says that messages may be lost', async () => {
  const { redis, relay, store } = await setUp();
  let subscriber;
  relay.filter = (chunk, link) => {
    if (/subscribe/i.test(chunk)) subscriber ??= link;
    return true;
  };
  const heard = [];
  store.subscribe('news', (message) => heard.push(message));
  await until('it is subscribed', () => heard.length === 1);
  subscriber.silent = true;
  await redis.call('publish', 'news', 'lost');
  await until('it is subscribed anew', () => heard.length === 2);
  await redis.call('publish', 'news', 'heard');
  await until('it hears again', () => heard.length === 3);
  expect(heard).toEqual([undefined, undefined, 'heard']);
});

test('a durable commit says when no replica confirmed it', async () => {
  const { redis, store } = await setUp(['--repl-diskless-sync-delay', '0']);
  const commit = () => store.commit({ ...set('a'), durable: true });
  expect(await commit()).toEqual({ ok: true, unreplicated: false });
  const replica = await ownRedis(['--replicaof', redis.host, `${redis.port}`]);
  await until('the replica confirms', async () => (await replica.call('get', 'a')) && !(await commit()).unreplicated);
  replica.process.signal('SIGSTOP');
  expect(await commit()).toEqual({ ok: true, unreplicated: true });
  replica.process.signal('SIGCONT');
});
