import { once } from 'node:events';
import net from 'node:net';
import tls from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { authority } from '../../../../test/proxy/support.js';
import { reservePort } from '../../../../test/support/ports.js';
import { RedisServer } from '../../../../test/support/redis.js';
import { startReplicatedRedis } from '../../../../test/support/redis-topologies.js';
import { openRedisStore } from './store.ts';

const ca = authority();

async function own(starting) {
  const started = await starting;
  onTestFinished(() => started.stop());
  return started;
}

async function open({ host, port }, options) {
  const store = openRedisStore({ endpoints: [{ host, port }], ...options });
  onTestFinished(() => store.close());
  await store.connected();
  return store;
}

async function openAs(redis, rules) {
  await redis.call('acl', 'setuser', 'gateway', 'reset', 'on', '>pass', ...rules.split(' '));
  return open(redis, { username: 'gateway', password: 'pass' });
}

test('warns of a stock Redis, and fails one that has evicted something', async () => {
  const redis = await own(RedisServer.start({ words: ['--save', '3600 1'] }));
  const store = await open(redis);
  expect(await store.inspect()).toMatchObject({ warnings: [expect.stringMatching(/^appendonly is off/)], errors: [] });
  await redis.call('set', 'victim', '1');
  await redis.call('config', 'set', 'maxmemory-policy', 'allkeys-lru');
  expect((await store.inspect()).warnings[0]).toMatch(/allkeys-lru.*evict definitions/);
  await redis.call('config', 'set', 'maxmemory', '1');
  expect((await store.inspect()).errors).toEqual([expect.stringContaining('has evicted 1 entries')]);
});

test('names what an ACL withholds', async () => {
  const redis = await own(RedisServer.start({ words: ['--appendonly', 'yes'] }));
  const report = async (rules) => (await openAs(redis, rules)).inspect();
  expect(await report('~* resetchannels +@all -@dangerous')).toMatchObject({
    warnings: [expect.stringContaining('channels'), expect.stringContaining('+info')],
    errors: [],
  });
  expect(await report('~* &* +@all -wait -xadd -subscribe')).toMatchObject({
    warnings: [expect.stringContaining('channels'), expect.stringContaining('+wait')],
    errors: [expect.stringContaining('may not run XADD,')],
  });
  expect(await report('~* resetchannels &tyk.* &conclave.* +@all')).toMatchObject({ warnings: [], errors: [] });
});

test('waits for a replica without INFO', async () => {
  const { primary, replica } = await own(startReplicatedRedis());
  const store = await openAs(primary, '~* +@all -@dangerous');
  const commit = () => store.commit({ writes: [{ op: 'set', key: 'a', value: '1' }], durable: true });
  await commit();
  expect(await primary.call('info', 'commandstats')).toContain('cmdstat_wait:calls=1,');
  await store.inspect();
  replica.process.signal('SIGSTOP');
  expect(await commit()).toEqual({ ok: true, unreplicated: true });
});

/** A TLS front for a plain server, as hosted services have. It notes the names that it is sent. */
async function tlsFront(port, names) {
  const pair = ca.issue('localhost');
  const server = tls.createServer({ cert: pair.cert, key: pair.key }, (near) => {
    names.add(near.servername);
    const far = net.connect(port, '127.0.0.1').on('error', () => near.destroy());
    near
      .on('error', () => far.destroy())
      .pipe(far)
      .pipe(near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return server.address().port;
}

test('sends the host as SNI, or the name that it is given, and never an address', async () => {
  const redis = await own(RedisServer.start());
  for (const [host, named, sent] of [
    ['localhost', {}, 'localhost'],
    ['127.0.0.1', { servername: 'localhost' }, 'localhost'],
    ['127.0.0.1', {}, false],
  ]) {
    const names = new Set();
    await open({ host, port: await tlsFront(redis.port, names) }, { tls: { ca: ca.ca, ...named } });
    expect([...names]).toEqual([sent]);
  }
});

test('sends SNI to a sentinel and to the primary that it names', async () => {
  const [redis, names] = [await own(RedisServer.start()), [new Set(), new Set()]];
  const monitor = ['monitor', 'main', 'localhost', await tlsFront(redis.port, names[1]), 1];
  const sentinel = await own(RedisServer.startSentinel());
  await sentinel.call('sentinel', 'config', 'set', 'resolve-hostnames', 'yes');
  await sentinel.call('sentinel', 'config', 'set', 'announce-hostnames', 'yes');
  await sentinel.call('sentinel', ...monitor);
  const port = await tlsFront(sentinel.port, names[0]);
  await open({ host: 'localhost', port }, { masterName: 'main', tls: { ca: ca.ca } });
  expect(names.map((each) => [...each])).toEqual([['localhost'], ['localhost']]);
});

test('does not read from a replica that a sentinel still names as the primary', async () => {
  const [redis, sentinel] = [await own(RedisServer.start()), await own(RedisServer.startSentinel())];
  await sentinel.call('sentinel', 'monitor', 'main', '127.0.0.1', redis.port, 2);
  await redis.call('replicaof', '127.0.0.1', await reservePort());
  await expect(open({ host: '127.0.0.1', port: sentinel.port }, { masterName: 'main' })).rejects.toThrow(
    'named a replica',
  );
});
