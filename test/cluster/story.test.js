import { Agent } from 'node:http';
import { describe, expect, test } from 'vitest';
import { STORES, session, using } from '../support/cluster.js';
import { startLoad } from '../support/http.js';
import { ownCluster, USUAL_LEASE } from '../support/vitest.js';
import { until } from '../support/wait.js';

describe.each(STORES)('a cluster on the %s store', (store) => {
  test('shares an API, a key and its limit, and goes on when the master is killed', async () => {
    const cluster = await ownCluster({ store });
    const [first, second, third] = [
      await cluster.addNode({ conf: USUAL_LEASE }),
      await cluster.addNode(),
      await cluster.addNode(),
    ];
    for (const node of cluster.nodes) {
      expect(await node.must('GET /tyk/master')).toEqual({ id: first.id, url: `http://${first.id}`, rank: 1, term: 1 });
    }

    await third.must('POST /tyk/apis', cluster.api('shop'));
    expect((await third.send('GET /shop/items')).status).toBe(401);
    const { key } = await second.must('POST /tyk/keys', session(['shop'], { rate: 6, per: 3600 }));
    expect(await second.must('GET /tyk/reload?block=true')).toMatchObject({ revision: 1, lagging: [] });
    const statuses = [];
    for (let count = 0; count < 9; count++)
      statuses.push((await cluster.nodes[count % 3].send('GET /shop/items', using(key))).status);
    expect(statuses).toEqual([200, 200, 200, 200, 200, 200, 429, 429, 429]);

    await first.kill();
    await third.must('POST /tyk/apis', cluster.keyless('news'));
    expect(await third.must('GET /tyk/master')).toMatchObject({ id: second.id, rank: 2, term: 2 });
    for (const node of [second, third]) {
      expect(await node.logged(/^MasterChanged$/, ({ term }) => term === 2)).toMatchObject({
        previous: { id: first.id },
        master: { id: second.id },
        reason: 'expired',
        nodes: [{ id: second.id }, { id: third.id }],
      });
      await node.respondsWith('GET /news/today', 200);
    }

    const late = await cluster.addNode();
    expect((await late.send('GET /news/today')).json.url).toBe('/today');
    expect((await late.send('GET /shop/items', using(key))).status).toBe(429);
    expect((await late.must('GET /tyk/cluster')).nodes).toMatchObject([
      {
        id: second.id,
        rank: 2,
        master: true,
        version: expect.stringMatching(/^\d+\./),
        uptime_seconds: expect.any(Number),
      },
      { id: third.id, rank: 3, master: false },
      { id: late.id, rank: 4, applied_revision: 2 },
    ]);
  });

  test('fails no request while definitions are edited under load', async () => {
    const cluster = await ownCluster({ store, nodes: 2 });
    const versionOf = (number) => cluster.api('busy', { proxy: { target_url: `${cluster.upstream.url}/v${number}` } });
    await cluster.nodes[1].must('POST /tyk/apis', versionOf(0));
    await cluster.nodes[1].must('POST /tyk/actions/reload?block=true');
    const { key } = await cluster.nodes[0].must('POST /tyk/keys', session(['busy']));
    const agent = new Agent({ keepAlive: true });
    const load = startLoad((loop) => cluster.nodes[loop % 2].send('GET /busy/x', { ...using(key), agent }));
    for (let number = 1; number <= 40; number++) {
      const node = cluster.nodes[number % 2];
      await node.must('PUT /tyk/apis/busy', versionOf(number));
      expect((await node.send('GET /busy/x', using(key))).json.url).toBe(`/v${number}/x`);
      await node.must('POST /tyk/apis', cluster.keyless(`other-${number}`));
      await node.must('GET /tyk/reload');
    }
    expect(Object.keys(await load.stop())).toEqual(['200']);
    agent.destroy();
    await until(
      'the last edit is everywhere',
      async () => (await cluster.nodes[1].send('GET /busy/x', using(key))).json.url === '/v40/x',
    );
  });

  test('works as a cluster of one, and keeps definitions, keys and spent quota through kill -9', async () => {
    const cluster = await ownCluster({ store, nodes: 1, conf: USUAL_LEASE });
    const [node] = cluster.nodes;
    await node.must('POST /tyk/apis', cluster.api('shop'));
    const { key } = await node.must('POST /tyk/keys', session(['shop'], { quota_max: 2, quota_renewal_rate: 3600 }));
    expect((await node.send('GET /shop/', using(key))).status).toBe(200);
    await node.kill();
    await node.start();
    expect(await node.must('GET /tyk/master')).toMatchObject({ id: node.id, rank: 2, term: 2 });
    expect((await node.send('GET /shop/', using(key))).status).toBe(200);
    expect((await node.send('GET /shop/', using(key))).status).toBe(429);
  });

  test('elects one master among nodes that boot at once with the same files, and adds those once', async () => {
    const cluster = await ownCluster({ store });
    for (let count = 0; count < 4; count++)
      await cluster.makeNode({ files: { 'apps/shop.json': cluster.keyless('shop') } });
    await Promise.all(cluster.nodes.map((node) => node.start()));
    for (const node of cluster.nodes) {
      const { nodes, revision, term } = await node.must('GET /tyk/cluster');
      expect({ ranks: nodes.map(({ rank }) => rank), revision, term }).toEqual({
        ranks: [1, 2, 3, 4],
        revision: 1,
        term: 1,
      });
      expect((await node.send('GET /shop/')).status).toBe(200);
    }
  });
});
