import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { clusterSlot } from '../../packages/store/src/redis/slots.ts';
import { addKey, addTenant, shared } from '../keys/support.js';
import { session, using } from '../support/cluster.js';
import { commandOf } from '../support/command.js';
import { Process } from '../support/processes.js';
import { ownCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

const ROOT = path.resolve(import.meta.dirname, '../..');
const LIMITED = { quota: { max: 1000, period_seconds: 3600 } };
const statusOf = async (node, key) => (await node.send('GET /shop/', using(key))).status;
const storeFindings = async (node) =>
  (await commandOf(node)('doctor --json')).json.sections.at(-1).findings.filter(({ topic }) => topic === 'store');

async function asUser(rules) {
  const cluster = await ownCluster({ conf: { storage: { username: 'conclave', password: 'PASSWORD' } } });
  await cluster.redis.call('config', 'set', 'appendonly', 'yes');
  await cluster.redis.call('acl', 'setuser', 'conclave', ...rules.split(' '));
  const node = await cluster.addNode();
  await node.must('POST /tyk/apis', shared(cluster, 'shop'));
  const { key } = await addKey(node, await addTenant(node), LIMITED);
  expect(await statusOf(node, key)).toBe(200);
  return { cluster, node, key };
}

test('a Redis that is out of memory still takes access away, on every node, and grants no more', async () => {
  const cluster = await ownCluster({ nodes: 2 });
  const [first, second] = cluster.nodes;
  await first.must('POST /tyk/apis', shared(cluster, 'shop'));
  await second.respondsWith('GET /shop/', 401);
  const tenant = await addTenant(first);
  const changes = ['POST /tyk/v1/keys/ID/revoke', 'POST /tyk/v1/keys/ID/disable', 'DELETE /tyk/v1/keys/ID'];
  const keys = await Promise.all(changes.map(() => addKey(first, tenant, LIMITED)));
  for (const { key } of keys) expect(await statusOf(second, key)).toBe(200);
  await cluster.redis.call('config', 'set', 'maxmemory', '1');
  for (const [at, { id, key }] of keys.entries()) {
    expect(await statusOf(second, key)).toBe(200);
    await first.must(changes[at].replace('ID', id), {});
    expect(await statusOf(second, key)).toBe(401);
  }
  await expect(addKey(first, tenant)).rejects.toThrow(/503.*OOM/);
});

test("the manual's ACL line lacks nothing", async () => {
  const [, rules] = /^ACL SETUSER conclave (.*)$/m.exec(readFileSync(path.join(ROOT, 'docs/cluster.md'), 'utf8'));
  const { cluster, node, key } = await asUser(rules);
  expect((await storeFindings(node)).filter(({ message }) => !message.includes('answers in'))).toEqual([]);
  const denied = (await cluster.redis.call('acl', 'log')).map((entry) => entry[entry.indexOf('object') + 1]);
  expect(denied).toEqual([]);
  await cluster.redis.process.end();
  expect(await statusOf(node, key)).toBe(200);
});

test('a user without channels is told so, and keys get no grace', async () => {
  const { cluster, node, key } = await asUser('on >PASSWORD ~* resetchannels +@all -@dangerous');
  await node.logged(/may not use channels/);
  expect((await storeFindings(node)).map(({ message }) => message).join()).toMatch(/channels.*INFO/);
  await cluster.redis.process.end();
  expect(await statusOf(node, key)).toBe(503);
});

test('a frozen shard fails only its own keys, even those that are new to a node', async () => {
  const cluster = await ownCluster({ store: 'redis-cluster', nodes: 1 });
  const [node] = cluster.nodes;
  await node.must('POST /tyk/apis', cluster.api('shop'));
  const make = () => node.must('POST /tyk/keys', session(['shop'], { quota_max: 100, quota_renewal_rate: 3600 }));
  const made = await Promise.all(Array.from({ length: 40 }, make));
  const frozen = cluster.shards[Math.floor((clusterSlot('conclave.probe') * 3) / 16_384)];
  const lost = (await frozen.call('keys', 'apikey-*')).join();
  frozen.process.signal('SIGSTOP');
  const expected = made.map(({ key_hash }) => (lost.includes(key_hash) ? 503 : 200));
  expect(new Set(expected).size).toBe(2);
  for (const _ of [1, 2]) expect(await Promise.all(made.map(({ key }) => statusOf(node, key)))).toEqual(expected);
});

/** Stops in mid-write, as a node that is frozen at the worst moment does. */
const STOPS_IN_WRITE = `
  const [, dir] = process.argv, fs = require('node:fs');
  const root = require('lmdb').open({ path: dir, noSubdir: false, noSync: true, overlappingSync: false, maxReaders: 1024 });
  root.get('any');
  for (;;) try { fs.symlinkSync(process.pid + '.1', dir + '/write.lock'); break; } catch {}
  root.transactionSync(() => { fs.writeSync(1, 'locked'); process.kill(process.pid, 'SIGSTOP'); });`;

test('a process that freezes while it writes to the embedded store hangs no other', async () => {
  const cluster = await ownCluster({ store: 'embedded', nodes: 1 });
  const [node] = cluster.nodes;
  await node.must('POST /tyk/apis', shared(cluster, 'shop'));
  await node.must('POST /tyk/apis', cluster.keyless('open'));
  const { key } = await addKey(node, await addTenant(node), LIMITED);
  expect(await statusOf(node, key)).toBe(200);
  const writer = new Process(process.execPath, ['-e', STOPS_IN_WRITE, cluster.conf.storage.path], { cwd: ROOT });
  onTestFinished(() => writer.end());
  await until('it holds the lock', () => writer.output === 'locked');

  expect(await statusOf(node, key)).toBe(200);
  for (const line of ['GET /hello', 'GET /open/']) expect((await node.send(line)).status).toBe(200);
  expect(await node.admin('POST /tyk/v1/tenants', { id: 'later' })).toMatchObject({
    status: 503,
    text: expect.stringContaining(`process ${writer.child.pid} holds the write lock`),
  });
  await writer.end();
  await node.must('POST /tyk/v1/tenants', { id: 'later' });
  await node.ready();
});
