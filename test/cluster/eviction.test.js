import { rmSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { TERM_KEY } from '../../packages/cluster/src/names.ts';
import { commandOf } from '../support/command.js';
import { ownCluster, USUAL_LEASE } from '../support/vitest.js';

const IDS = ['a', 'b', 'c', 'd'];
const INDEX = 'tyk.definitions.index';
const recordOf = (id) => `tyk.definitions.api.${id}`;
const idsOn = async (node) => (await node.must('GET /tyk/apis')).map(({ api_id }) => api_id);

async function clusterWithApis(conf = USUAL_LEASE) {
  const cluster = await ownCluster({ nodes: 1, conf });
  await cluster.nodes[0].must('POST /tyk/v1/apply', { apis: IDS.map((id) => cluster.keyless(id)) });
  return cluster;
}

const evict = (cluster, ...keys) => cluster.redis.call('del', 'tyk.definitions.change.1', ...keys);

test('a running node puts evicted definitions back unasked, and doctor tells of it', async () => {
  const cluster = await clusterWithApis();
  const [node] = cluster.nodes;
  const before = await cluster.redis.call('get', recordOf('b'));
  await evict(cluster, INDEX, recordOf('b'), 'tyk.definitions.history.api.b');
  await node.logged(/The store had lost 4 of the definitions/);
  expect(await cluster.redis.call('get', recordOf('b'))).toBe(before);
  expect(await cluster.redis.call('zcard', INDEX)).toBe(4);
  expect((await node.must('GET /tyk/v1/apis/b/history')).items).toHaveLength(1);
  expect((await commandOf(node)('doctor')).stdout).toMatch(/warn.*had lost 4 of the definitions/);
});

test.each([
  ['records', [recordOf('a'), recordOf('c')]],
  ['the index', [INDEX]],
  ['the head too', [INDEX, recordOf('a'), 'tyk.definitions.head']],
])('a new node is ready only with every API, when Redis has evicted %s', async (_, keys) => {
  const cluster = await clusterWithApis();
  await evict(cluster, ...keys);
  const late = await cluster.addNode();
  for (const id of IDS) expect((await late.send(`GET /${id}/`)).status).toBe(200);
});

test('the master writes on after its term has been evicted', async () => {
  const cluster = await clusterWithApis({});
  expect(await cluster.redis.call('del', TERM_KEY)).toBe(1);
  await cluster.nodes[0].must('POST /tyk/apis', cluster.keyless('e'));
  expect((await cluster.nodes[0].must('GET /tyk/master')).term).toBe(1);
});

test('a node needs nothing of what it has put back, which Redis may evict again at once', async () => {
  const cluster = await clusterWithApis();
  const [master] = cluster.nodes;
  const follower = await cluster.addNode();
  await follower.stop();
  await evict(cluster, 'tyk.definitions.head');
  await master.logged(/^DefinitionsRestored$/);
  await master.stop();
  await evict(cluster, INDEX, ...IDS.map(recordOf));
  expect(await idsOn(await follower.start())).toEqual(IDS);
  expect(await idsOn(await cluster.addNode())).toEqual(IDS);
});

test('where no node has the lost definitions, a node stays unready until told to go on without them', async () => {
  const cluster = await clusterWithApis({ cluster: { heartbeat_ms: 200, ttl_ms: 600 } });
  const [node] = cluster.nodes;
  await node.stop();
  rmSync(path.join(node.dir, 'conclave-data'), { recursive: true });
  await evict(cluster, INDEX, recordOf('c'));

  await node.launch().logged(/the store has 0 of 4.*cluster\.accept_lost_definitions/);
  const head = await cluster.redis.call('getdel', 'tyk.definitions.head');
  await node.logged(/the store has lost them all/);
  expect((await node.send('GET /ready')).status).toBe(503);
  await cluster.redis.call('set', 'tyk.definitions.head', head);
  expect((await node.send('GET /a/')).status).toBe(503);

  const accepting = await cluster.addNode({ env: { CONCLAVE_CLUSTER_ACCEPT_LOST_DEFINITIONS: 'true' } });
  await accepting.logged(/Going on without 1 lost definitions/);
  await node.ready();
  expect(await idsOn(node)).toEqual(['a', 'b', 'd']);
});

test('a definition that is written over a damaged record is counted once', async () => {
  const cluster = await clusterWithApis();
  await cluster.nodes[0].stop();
  rmSync(path.join(cluster.nodes[0].dir, 'conclave-data'), { recursive: true });
  await evict(cluster);
  await cluster.redis.call('set', recordOf('a'), '{');
  await (await cluster.addNode()).must('POST /tyk/apis', cluster.keyless('a'));
  expect(JSON.parse(await cluster.redis.call('get', 'tyk.definitions.head')).records).toBe(4);
  expect(await idsOn(await cluster.addNode())).toEqual(IDS);
});
