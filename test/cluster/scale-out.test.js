// Limits and revokes under batches, on a Redis Cluster at a distance and beside a node of the first release.
import { readFileSync } from 'node:fs';
import { Agent } from 'node:http';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { using } from '../support/cluster.js';
import { commandOf } from '../support/command.js';
import { startDistantShards } from '../support/distant-shards.js';
import { SCRYPT_CACHE } from '../support/node.js';
import { buildRelease, FIRST_RELEASE } from '../support/release.js';
import { ownCluster, sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

const agent = new Agent({ keepAlive: true });
afterAll(() => agent.destroy());

const numbers = (count) => Array.from({ length: count }, (_, at) => at);
const hourly = (max) => ({ max, period_seconds: 3600 });
const statusOf = async (node, { key }) => (await node.send('GET /shop/', { agent, ...using(key) })).status;
const shop = (cluster) => cluster.api('shop', { 'x-conclave': { shared: true } });

function keysOf(node, tenant, count, fields) {
  return Promise.all(numbers(count).map((at) => node.must('POST /tyk/v1/keys', { tenant, name: `${at}`, ...fields })));
}

/** How many requests pass for each key, of so many at once on each node. */
function passed(nodes, keys, tries) {
  const statuses = (key) => Promise.all(nodes.flatMap((node) => numbers(tries).map(() => statusOf(node, key))));
  return Promise.all(keys.map(async (key) => (await statuses(key)).filter((status) => status === 200).length));
}

describe('a tenant that is spread', () => {
  const options = { nodes: 2, conf: { storage: { timeout: 30 } } };
  let shards;
  beforeAll(async () => {
    shards = await startDistantShards(2);
    options.store = shards.storage;
  });
  const cluster = sharedCluster(options, async (made) => {
    await made.nodes[0].must('POST /tyk/apis', shop(made));
    await made.nodes[0].must('POST /tyk/v1/plans', {
      id: 'each',
      name: 'each',
      shared: true,
      apis: ['shop'],
      quota: hourly(10),
    });
    await made.nodes[0].must('GET /tyk/reload/group?block=true');
  });
  afterAll(() => shards.stop());

  test('goes on from what its keys had used, on every shard, and its backup opens on one Redis', async () => {
    const { nodes } = cluster();
    const [node] = nodes;
    await node.must('POST /tyk/v1/tenants', { id: 'large', plan: 'each' });
    const keys = [
      ...(await keysOf(node, 'large', 20)),
      ...(await keysOf(node, 'large', 20, { rate_limit: hourly(7) })),
    ];
    expect(await passed(nodes, keys, 2)).toEqual(keys.map(() => 4));
    await commandOf(node).must('tenants edit large --spread');
    const [unused, looked, reset, ...others] = keys;
    expect((await node.must(`GET /tyk/v1/keys/${looked.id}`)).limits).toMatchObject([{ remaining: 6 }]);
    await node.must(`POST /tyk/v1/keys/${reset.id}/reset-quota`, {});
    expect(await passed(nodes, [reset, ...others], 6)).toEqual([10, ...Array(17).fill(6), ...Array(20).fill(3)]);
    for (const server of shards.servers) expect(await server.call('keys', 'conclave.spread.*')).not.toEqual([]);

    await commandOf(node).must('export backup.jsonl');
    const [other] = (await ownCluster({ nodes: 1 })).nodes;
    await commandOf(other).must(['import', path.join(node.dir, 'backup.jsonl')]);
    expect(readFileSync(path.join(node.dir, 'backup.jsonl'), 'utf8')).not.toContain('conclave.spread');
    expect(await passed([other], [unused, looked, reset], 10)).toEqual([6, 6, 0]);
    expect((await other.must('POST /tyk/v1/tenants', { id: 'new', spread: true })).warnings).toEqual([
      'spread moves no counter until the store is a Redis Cluster',
    ]);
  });

  test('stays spread, and takes no top-up in requests', async () => {
    const [node] = cluster().nodes;
    const refusal = async (line, body) => {
      const { status, text } = await node.admin(line, body);
      return `${status} ${text}`;
    };
    await node.must('POST /tyk/v1/tenants', { id: 'final', spread: true });
    await node.must('POST /tyk/v1/apply', { tenants: [{ kind: 'tenant', id: 'final', name: 'From a file' }] });
    expect(await node.must('GET /tyk/v1/tenants/final')).toMatchObject({ name: 'From a file', spread: true });
    for (const spread of [false, null])
      expect(await refusal('PATCH /tyk/v1/tenants/final', { spread })).toMatch(/^400 .*cannot be turned off/);
    const topUp = { unit: 'requests', amount: 5 };
    expect(await refusal('POST /tyk/v1/tenants/final/top-up', topUp)).toMatch(/^400 .*both be spread and/);
    await node.must('POST /tyk/v1/tenants', { id: 'credited' });
    await node.must('POST /tyk/v1/tenants/credited/top-up', topUp);
    expect(await refusal('PATCH /tyk/v1/tenants/credited', { spread: true })).toMatch(/^400 .*both be spread and/);
  });
});

test('a node of the first release shares the counters, and its every change counts at the next request', {
  timeout: 900_000,
}, async () => {
  const launcher = [process.execPath, ...SCRYPT_CACHE, await buildRelease(FIRST_RELEASE)];
  const cluster = await ownCluster({ nodes: 1, conf: { storage: { timeout: 30 } } });
  // Without channels no node is told of a change, so only the store's check can show it.
  await cluster.redis.call('acl', 'setuser', 'default', 'resetchannels');
  const [node] = cluster.nodes;
  await node.must('POST /tyk/apis', shop(cluster));
  await node.must('POST /tyk/v1/tenants', { id: 'acme' });
  const old = await cluster.addNode({ launcher });
  const limited = await keysOf(node, 'acme', 8, { quota: hourly(12) });
  const rated = await keysOf(node, 'acme', 8, { rate_limit: hourly(9) });
  expect(await passed([node, old], [...limited, ...rated], 10)).toEqual([...Array(8).fill(12), ...Array(8).fill(9)]);
  expect((await node.admin('PATCH /tyk/v1/tenants/acme', { spread: true })).json.code).toBe('format_not_supported');

  const keys = await keysOf(node, 'acme', 24);
  const logChecks = async () =>
    Number(/xrevrange:calls=(\d+)/.exec(await cluster.redis.call('info', 'commandstats'))?.[1] ?? 0);
  const changes = [
    (id) => old.must(`POST /tyk/v1/keys/${id}/revoke`, {}),
    (id) => old.must(`POST /tyk/v1/keys/${id}/disable`, {}),
    (id) => old.must(`POST /tyk/v1/keys/${id}/regenerate`, {}),
    (id) => old.must(`POST /tyk/v1/keys/${id}/rotate`, { overlap_seconds: 0 }),
    (id) => old.must(`PATCH /tyk/v1/keys/${id}`, { allowed_ips: ['192.0.2.1'] }),
    (id) => old.must(`DELETE /tyk/v1/keys/${id}`),
  ];
  /** The node reads all of them in one turn. */
  async function inOneBatch() {
    node.signal('SIGSTOP');
    const passing = passed([node], keys, 1);
    await cluster.redis.call('ping');
    node.signal('SIGCONT');
    return passing;
  }
  onTestFinished(() => node.signal('SIGCONT'));
  for (const [at, change] of changes.entries()) {
    const before = await logChecks();
    await until('the log stands for the keys', async () => (await inOneBatch()) && (await logChecks()) > before + 6);
    await change(keys[at].id);
    expect(await inOneBatch()).toEqual(keys.map((_, index) => Number(index > at)));
  }
});
