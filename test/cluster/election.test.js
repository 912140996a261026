import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { STORES } from '../support/cluster.js';
import { startLoad, startServer } from '../support/http.js';
import { SECRET } from '../support/node.js';
import { ownCluster, USUAL_LEASE } from '../support/vitest.js';
import { until } from '../support/wait.js';

const ranksOn = async (node) => (await node.must('GET /tyk/cluster')).nodes.map(({ id, rank }) => [id, rank]);

describe.each(STORES)('on the %s store', (store) => {
  test('a master that is stopped turns unready, hands over, finishes its requests and exits 0', async () => {
    const cluster = await ownCluster({ store, nodes: 2, conf: { graceful_shutdown_delay_seconds: 3 } });
    const [first, second] = cluster.nodes;
    const slow = cluster.own(await startServer(() => {}));
    await first.must('POST /tyk/apis', cluster.keyless('slow', { proxy: { target_url: slow.url } }));
    const running = first.send('GET /slow/');
    const [, held] = await once(slow.server, 'request');

    const exited = first.stop();
    await first.respondsWith('GET /ready', 503);
    expect((await first.send('GET /hello')).status).toBe(200);
    expect(await second.logged(/^MasterChanged$/)).toMatchObject({
      reason: 'stopped',
      master: { id: second.id },
      term: 2,
    });
    await second.must('POST /tyk/apis', cluster.keyless('after'));
    await until('it takes no more connections', () =>
      first.send('GET /hello').then(
        () => false,
        () => true,
      ),
    );
    held.end('finished');
    expect(await running).toMatchObject({ status: 200, text: 'finished' });
    expect(await exited).toBe(0);
  });

  test('a master that restarts within its lease rejoins at the back', async () => {
    const cluster = await ownCluster({ store });
    const [first, second] = [await cluster.addNode({ conf: USUAL_LEASE }), await cluster.addNode()];
    await first.kill();
    await first.start();
    expect(await ranksOn(first)).toEqual([
      [second.id, 2],
      [first.id, 3],
    ]);
  });
});

test('a master that is frozen past its lease is deposed, and what it was asked meanwhile is written once', async () => {
  const cluster = await ownCluster();
  const [first, second, third] = [
    await cluster.addNode({ conf: USUAL_LEASE }),
    await cluster.addNode(),
    await cluster.addNode(),
  ];
  first.signal('SIGSTOP');
  const toFrozen = first.admin('POST /tyk/apis', cluster.keyless('asked-directly'));
  await third.must('POST /tyk/apis', cluster.keyless('forwarded'));
  await third.must('DELETE /tyk/apis/forwarded');
  first.signal('SIGCONT');
  expect((await toFrozen).status).toBe(200);
  await first.logged(/^NodeJoined$/, ({ node }) => node.rank === 4);
  expect(await ranksOn(third)).toEqual([
    [second.id, 2],
    [third.id, 3],
    [first.id, 4],
  ]);
  expect(await first.must('GET /tyk/apis')).toMatchObject([{ api_id: 'asked-directly' }]);
  expect(await first.must('GET /tyk/cluster')).toMatchObject({ revision: 3, term: 2 });
});

test('writes and traffic on the other nodes all succeed while the master is killed', async () => {
  const cluster = await ownCluster({ nodes: 3 });
  const [first, ...survivors] = cluster.nodes;
  await first.must('POST /tyk/apis', cluster.keyless('shop'));
  await first.must('GET /tyk/reload?block=true');
  let count = 0;
  const writes = startLoad((loop) => survivors[loop % 2].admin('POST /tyk/apis', cluster.keyless(`api-${count++}`)));
  const traffic = startLoad((loop) => survivors[loop % 2].send('GET /shop/'), 2);
  await until('writes are under way', () => count > 20);
  await cluster.crash(first);
  const before = count;
  await until('writes go on', () => count > before + 20);
  expect(await writes.stop()).toEqual({ 200: count });
  expect(Object.keys(await traffic.stop())).toEqual(['200']);
  expect((await survivors[1].must('GET /tyk/cluster')).revision).toBe(count + 1);
});

test('a forwarded write travels sealed, and is made once when its response is lost', async () => {
  const cluster = await ownCluster();
  const master = await cluster.addNodeBehindRelay();
  const node = await cluster.addNode();
  await node.must('POST /tyk/apis', cluster.keyless('doomed'));
  let sent = '';
  let responsesLost = 0;
  master.peerRelay.filter = (chunk, link, direction) => {
    if (direction === 'up') sent += chunk.toString('latin1');
    if (direction === 'up' || responsesLost === 2) return true;
    responsesLost++;
    link.cut();
    return false;
  };
  expect(await node.must('DELETE /tyk/apis/doomed')).toMatchObject({ action: 'deleted', revision: 2 });
  expect(responsesLost).toBe(2);
  expect(sent).toContain('/tyk/cluster/forward');
  for (const text of [SECRET, 'doomed']) expect(sent).not.toContain(text);
});

test('a follower that cannot reach a live master responds 503 with its address', async () => {
  const cluster = await ownCluster();
  const master = await cluster.addNodeBehindRelay();
  const node = await cluster.addNode({ conf: USUAL_LEASE });
  master.peerRelay.silence();
  const { status, json } = await node.admin('POST /tyk/apis', cluster.keyless('shop'));
  expect([status, json.code]).toEqual([503, 'master_unavailable']);
  expect(json.error).toContain(master.id);
  expect(await node.must('GET /tyk/cluster')).toMatchObject({ term: 1, revision: 0 });
});

describe('a wrong setup', () => {
  test.each([
    [
      'the address of a running node',
      (first) => ({ cluster: { advertise: first.id } }),
      /already advertises the address/,
    ],
    ['another secret', () => ({ secret: 'another-secret' }), /secret differs/],
  ])('with %s is rejected, and disturbs nobody', async (_name, confBeside, cause) => {
    const cluster = await ownCluster({ nodes: 1 });
    const [first] = cluster.nodes;
    const intruder = (
      await cluster.makeNode({ conf: confBeside(first), files: { 'apps/a.json': cluster.keyless('a') } })
    ).launch();
    expect(await intruder.process.exited).toBe(1);
    expect(intruder.output).toMatch(cause);
    expect(intruder.output).toContain(first.id);
    expect(await first.must('GET /tyk/cluster')).toMatchObject({ term: 1, revision: 0, nodes: [{ rank: 1 }] });
  });

  test('with loopback beside other addresses, or a Redis that evicts or forgets, is named', async () => {
    const cluster = await ownCluster();
    await cluster.redis.call('config', 'set', 'maxmemory-policy', 'allkeys-lru');
    const local = await cluster.addNode();
    // Only a follower, so nothing ever calls this name.
    const remote = await cluster.addNode({ conf: { cluster: { advertise: 'node-2.invalid:8080' } } });
    for (const node of [local, remote])
      expect((await node.logged(/advertises a loopback address/)).msg).toContain(local.id);
    expect((await local.logged(/maxmemory-policy is allkeys-lru/)).level).toBe('warn');
    expect((await local.logged(/persistence is off/)).level).toBe('warn');
  });
});
