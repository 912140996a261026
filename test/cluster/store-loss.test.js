import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { session, using } from '../support/cluster.js';
import { startLoad } from '../support/http.js';
import { ownCluster, USUAL_LEASE } from '../support/vitest.js';
import { until } from '../support/wait.js';

const idsOn = async (node) => (await node.must('GET /tyk/apis')).map(({ api_id }) => api_id);
const snapshotOf = (node) => path.join(node.dir, 'conclave-data', 'snapshots', `${node.port}`);

test('after FLUSHALL the nodes keep serving, say so, and put back the definitions and what was deleted', async () => {
  const cluster = await ownCluster({ conf: USUAL_LEASE });
  const files = { 'apps/deleted.json': cluster.keyless('deleted') };
  const [first, second] = [await cluster.addNode({ files }), await cluster.addNode()];
  await second.must('POST /tyk/apis', cluster.keyless('shop'));
  await second.must('DELETE /tyk/apis/deleted');
  await second.must('GET /tyk/reload?block=true');
  const before = await first.must('GET /tyk/cluster');
  const traffic = startLoad((loop) => cluster.nodes[loop].send('GET /shop/'), 2);

  await cluster.redis.call('flushall');
  await second.must('POST /tyk/apis', cluster.keyless('written-meanwhile'));
  for (const node of [first, second])
    expect((await node.logged(/The store has lost definitions: it is empty/)).level).toBe('error');
  await first.logged(/^DefinitionsRestored$/);
  expect(Object.keys(await traffic.stop())).toEqual(['200']);

  const late = await cluster.addNode({ files });
  expect(await idsOn(late)).toEqual(['shop', 'written-meanwhile']);
  const after = await late.must('GET /tyk/cluster');
  expect(after).toMatchObject({ cluster_id: before.cluster_id, epoch: 2, recovering: false });
  expect(after.term).toBeGreaterThan(before.term);
});

test.each([
  ['master', 0],
  ['follower', 1],
])('a write that the %s acknowledges outlives a FLUSHALL that comes before any node has read it', async (_, rank) => {
  const cluster = await ownCluster({ conf: USUAL_LEASE });
  const nodes = [await cluster.addRelayedNode(), await cluster.addNode()];
  const { relay } = nodes[0];
  await nodes[rank].must('POST /tyk/apis', cluster.keyless('doomed'));
  await nodes[rank].must('GET /tyk/reload?block=true');
  relay.filter = (chunk, link) => {
    if (!chunk.includes('tyk.cluster.receipt.')) return true;
    relay.heal();
    link.sendUp(chunk);
    // Synchronous, so that the master hears of its commit only when the store is empty again.
    execFileSync('redis-cli', ['-p', `${cluster.redis.port}`, 'flushall']);
    return false;
  };
  const { warnings = [] } = await nodes[rank].must('DELETE /tyk/apis/doomed');
  const { status } = await nodes[rank].send('GET /doomed/');
  if (status !== 404) expect(warnings).toEqual([expect.stringContaining('has not applied it yet')]);
  await nodes[0].logged(/^DefinitionsRestored$/);
  expect(await idsOn(await cluster.addNode())).toEqual([]);
  for (const node of nodes) await node.respondsWith('GET /doomed/', 404);
});

test('a write whose response is still on its way at a FLUSHALL is made once, and reported as it was made', async () => {
  const cluster = await ownCluster({ conf: USUAL_LEASE });
  const [master, follower] = [await cluster.addNodeBehindRelay(), await cluster.addNode()];
  await follower.must('POST /tyk/apis', cluster.keyless('shop'));
  let hasResponded = false;
  master.peerRelay.filter = (_chunk, link, direction) => {
    hasResponded = link.silent = direction === 'down';
    return !hasResponded;
  };
  const deleting = follower.admin('DELETE /tyk/apis/shop');
  await until('the response is lost', () => hasResponded);
  master.peerRelay.filter = () => true;
  await master.must('POST /tyk/apis', cluster.keyless('shop'));

  await cluster.redis.call('flushall');
  expect((await deleting).json).toMatchObject({ action: 'deleted', revision: 2 });
  expect(await idsOn(follower)).toEqual(['shop']);
});

test('an Idempotency-Key holds across a FLUSHALL, also when the master that made the write is gone', async () => {
  const cluster = await ownCluster({ nodes: 2, conf: USUAL_LEASE });
  const [master, follower] = cluster.nodes;
  const add = (name) => follower.must('POST /tyk/apis', cluster.keyless('shop', { name }), { 'idempotency-key': name });
  await add('loaded whole');
  const first = await add('first');
  await add('second');
  await master.stop();

  await cluster.redis.call('flushall');
  expect(await add('first')).toEqual(first);
  expect((await follower.must('GET /tyk/apis/shop')).name).toBe('second');
});

test('when Redis is rolled back, the highest revision wins although a node with a lower one is master', async () => {
  const cluster = await ownCluster({ nodes: 2, conf: USUAL_LEASE });
  const [behind, ahead] = cluster.nodes;
  await ahead.must('POST /tyk/apis', cluster.keyless('saved'));
  await cluster.redis.call('save');
  await ahead.must('POST /tyk/apis', cluster.keyless('lost-1'));
  await behind.must('GET /tyk/apis');
  await behind.stop();
  await ahead.must('POST /tyk/apis', cluster.keyless('lost-2'));
  await ahead.stop();
  await cluster.redis.process.end();
  // A node has one lease in which to advertise its revision, and a boot can take longer. So it boots first, and waits.
  await ahead.launch().respondsWith('GET /lost-2/', 200);
  ahead.signal('SIGSTOP');
  await cluster.redis.launch();

  behind.launch();
  await behind.logged(/it is back at revision 1/);
  ahead.signal('SIGCONT');
  await Promise.all([ahead.ready(), behind.ready()]);
  expect(await idsOn(await cluster.addNode())).toEqual(['lost-1', 'lost-2', 'saved']);
  await behind.respondsWith('GET /lost-2/', 200);
});

test('a node that comes too late for a recovery names the definitions that it had newer', async () => {
  const cluster = await ownCluster({ nodes: 2, conf: USUAL_LEASE });
  const [behind, ahead] = cluster.nodes;
  for (const id of ['deleted', 'edited', 'kept']) await behind.must('POST /tyk/apis', cluster.keyless(id));
  await behind.stop();
  await ahead.must('POST /tyk/apis', cluster.keyless('added'));
  await ahead.must('PUT /tyk/apis/edited', cluster.keyless('edited', { name: 'newer' }));
  await ahead.must('DELETE /tyk/apis/deleted');
  await ahead.stop();
  await cluster.redis.call('flushall');
  await behind.launch().logged(/^DefinitionsRestored$/);

  const { level, definitions } = await ahead.launch().logged(/missed a recovery/);
  expect([level, definitions.sort()]).toEqual(['error', ['api.added', 'api.deleted', 'api.edited']]);
  expect(await idsOn(await ahead.ready())).toEqual(['deleted', 'edited', 'kept']);
  expect(behind.output).not.toContain('missed a recovery');
});

test('a node boots from its snapshot while Redis is down, lets nothing through unchecked, and joins later', async () => {
  const cluster = await ownCluster({ nodes: 1, conf: USUAL_LEASE });
  const [node] = cluster.nodes;
  for (const api of [cluster.keyless('open'), cluster.api('locked'), cluster.keyless('gone')])
    await node.must('POST /tyk/apis', api);
  await node.must('POST /tyk/policies', { id: 'plan' });
  await node.must('DELETE /tyk/apis/gone');
  const { key } = await node.must('POST /tyk/keys', session(['locked']));
  await until('the snapshot is written', () =>
    readFileSync(path.join(snapshotOf(node), 'manifest.jsonl'), 'utf8').includes('"revision":5'),
  );
  await node.kill();
  await cluster.redis.process.end();
  expect(readdirSync(path.join(snapshotOf(node), 'apps'))).toEqual(['locked.json', 'open.json']);
  expect(JSON.parse(readFileSync(path.join(snapshotOf(node), 'policies', 'plan.json')))).toEqual({ id: 'plan' });

  await node.launch().respondsWith('GET /open/', 200);
  const { hits } = cluster.upstream;
  expect((await node.send('GET /locked/', using(key))).status).toBe(503);
  expect((await node.send('GET /locked/')).status).toBe(401);
  expect(cluster.upstream.hits).toBe(hits);
  expect((await node.send('GET /ready')).json.details.store.status).toBe('fail');
  expect((await node.admin('POST /tyk/apis', cluster.keyless('no'))).json.code).toBe('store_unavailable');

  await cluster.redis.launch();
  await node.ready();
  expect(await idsOn(await cluster.addNode())).toEqual(['locked', 'open']);
});

test('a snapshot from another cluster, or a damaged one, is set aside and overwrites nothing', async () => {
  const [staging, cluster] = [await ownCluster({ store: 'embedded', nodes: 1 }), await ownCluster({ nodes: 1 })];
  for (const id of ['test-1', 'test-2']) await staging.nodes[0].must('POST /tyk/apis', staging.keyless(id));
  await staging.nodes[0].stop();
  await cluster.nodes[0].must('POST /tyk/apis', cluster.keyless('live'));
  const node = await cluster.makeNode();
  cpSync(snapshotOf(staging.nodes[0]), snapshotOf(node), { recursive: true });
  await node.start();
  expect(await idsOn(node)).toEqual(['live']);
  expect((await node.send('GET /test-1/')).status).toBe(404);
  await node.stop();
  expect(readdirSync(`${snapshotOf(node)}.previous/apps`)).toEqual(['test-1.json', 'test-2.json']);

  node.write(path.relative(node.dir, path.join(snapshotOf(node), 'manifest.jsonl')), '{"format":1,"posi');
  await node.start();
  await node.logged(/snapshot .* is not used/);
  expect((await node.send('GET /live/')).status).toBe(200);
});

test('a Redis that freezes for longer than a lease costs nobody their rank', async () => {
  const cluster = await ownCluster({ nodes: 3, conf: USUAL_LEASE });
  cluster.redis.process.signal('SIGSTOP');
  await Promise.all([sleep(4000), ...cluster.nodes.map((node) => node.respondsWith('GET /ready', 503))]);
  cluster.redis.process.signal('SIGCONT');
  for (const node of cluster.nodes) await node.ready();
  expect(await cluster.nodes[2].must('GET /tyk/cluster')).toMatchObject({
    term: 1,
    nodes: [{ rank: 1 }, { rank: 2 }, { rank: 3 }],
  });
});

test('a master that is cut from Redis is replaced, says that it cannot write, and rejoins at the back', async () => {
  const cluster = await ownCluster();
  const [cut, second] = [await cluster.addRelayedNode({ conf: USUAL_LEASE }), await cluster.addNode()];
  await cut.must('POST /tyk/apis', cluster.keyless('shop'));
  cut.relay.silence();
  await second.must('POST /tyk/apis', cluster.keyless('missed'));
  expect((await cut.admin('POST /tyk/apis', cluster.keyless('refused'))).status).toBe(503);
  expect((await cut.send('GET /shop/')).status).toBe(200);
  cut.relay.heal();
  await cut.respondsWith('GET /missed/', 200);
  await cut.ready();
  expect(await cut.must('GET /tyk/cluster')).toMatchObject({
    revision: 2,
    nodes: [{ id: second.id }, { id: cut.id, rank: 3 }],
  });
});

test('a node that hears no messages has every change by its next heartbeat', async () => {
  const cluster = await ownCluster({ nodes: 1 });
  const deaf = await cluster.addRelayedNode();
  let dropped = 0;
  deaf.relay.filter = (chunk) => !(chunk.includes('\r\nmessage\r\n') && ++dropped);
  await cluster.nodes[0].must('POST /tyk/apis', cluster.keyless('shop'));
  await deaf.respondsWith('GET /shop/', 200);
  expect(dropped).toBeGreaterThan(0);
});

test('admin requests that meet a node as it loads its snapshot leave no deleted API served', async () => {
  const cluster = await ownCluster({ nodes: 2 });
  const [first, second] = cluster.nodes;
  const apis = Array.from({ length: 400 }, (_, at) => cluster.keyless(`api-${at}`));
  await second.must('POST /tyk/v1/apply', { apis });
  await second.stop();
  await first.must('POST /tyk/v1/apply', { apis: apis.slice(0, 1), prune: true });
  const asking = startLoad(() => second.admin('GET /tyk/apis/api-0'), 2);
  await second.start().finally(() => asking.stop());
  const responses = await Promise.all([0, 1, 200, 399].map((at) => second.send(`GET /api-${at}/`)));
  expect(responses.map(({ status }) => status)).toEqual([200, 404, 404, 404]);
});

test('a node that is further behind than the change log loads everything, and a damaged record harms no other', async () => {
  const cluster = await ownCluster({ nodes: 2 });
  const [first, second] = cluster.nodes;
  for (const id of ['kept', 'damaged', 'gone']) await second.must('POST /tyk/apis', cluster.keyless(id));
  await second.stop();
  await first.must('DELETE /tyk/apis/gone');
  await first.must('POST /tyk/apis', cluster.keyless('new'));
  await cluster.redis.call('del', 'tyk.definitions.change.4');
  await cluster.redis.call('set', 'tyk.definitions.api.damaged', '{"format":');
  await second.start();
  expect(await idsOn(second)).toEqual(['damaged', 'kept', 'new']);
  await second.logged(/tyk\.definitions\.api\.damaged is not JSON/);

  await second.stop();
  rmSync(path.join(second.dir, 'conclave-data'), { recursive: true });
  expect(await idsOn(await second.start())).toEqual(['kept', 'new']);
});

test('a node leaves out a definition that a later version wrote and it cannot enforce, and carries new fields along', async () => {
  const cluster = await ownCluster({ nodes: 1 });
  const [first] = cluster.nodes;
  for (const id of ['plain', 'newer']) await first.must('POST /tyk/apis', cluster.keyless(id));
  await first.stop();
  const amend = async (key, change) =>
    cluster.redis.call('set', key, JSON.stringify(change(JSON.parse(await cluster.redis.call('get', key)))));
  await amend('tyk.definitions.api.newer', (record) => ({
    ...record,
    digest: 'other',
    document: { ...record.document, graphql: { enabled: true } },
  }));
  for (const key of ['tyk.cluster.members', 'tyk.definitions.head'])
    await amend(key, (record) => ({ ...record, added_later: 1 }));
  await cluster.redis.call('del', 'tyk.definitions.change.1');

  const node = await cluster.addNode();
  expect([(await node.send('GET /plain/')).status, (await node.send('GET /newer/')).status]).toEqual([200, 404]);
  await node.logged(/cannot use the stored api "newer".*graphql/);
  await node.must('POST /tyk/apis', cluster.keyless('third'));
  for (const key of ['tyk.cluster.members', 'tyk.definitions.head'])
    expect(await cluster.redis.call('get', key)).toContain('"added_later":1');
});
