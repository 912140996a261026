import { expect, test } from 'vitest';
import { STORES } from '../support/cluster.js';
import { withPaths } from '../support/definitions.js';
import { ownCluster } from '../support/vitest.js';

// Enough for each step to take its way for large changes. How long they hold requests is for `npm run bench`.
const APIS = 600;

test.each(STORES)('a large change reaches every node and worker whole, on the %s store', async (store) => {
  const cluster = await ownCluster({ store, nodes: 1 });
  const [master, follower] = [cluster.nodes[0], await cluster.addNode({ conf: { workers: 2 } })];
  await master.must('POST /tyk/v1/apply', { apis: ['stays', 'moves'].map((id) => cluster.keyless(id)) });
  const blocking = withPaths({ black_list: [{ path: '/secret', method: 'GET' }] });
  const name = '😀é'.repeat(200_000);
  const apis = [
    ...Array.from({ length: APIS }, (_, at) => cluster.keyless(`api-${at}`, blocking)),
    cluster.keyless('moves', { config_data: { name }, proxy: { listen_path: '/moved/' } }),
  ];
  expect((await follower.must('POST /tyk/v1/apply', { apis })).changes).toHaveLength(APIS + 1);
  await follower.must('GET /tyk/reload/group?block=true');

  for (const node of [master, follower]) {
    const lines = ['/stays/', '/moves/', '/moved/', '/api-0/', `/api-${APIS - 1}/secret`];
    const responses = await Promise.all(lines.map((line) => node.send(`GET ${line}`)));
    expect(responses.map(({ status }) => status)).toEqual([200, 404, 200, 200, 403]);
  }
  const { items } = await master.must('GET /tyk/v1/apis/moves/history');
  expect(items).toHaveLength(2);
  expect((await follower.must('GET /tyk/apis/moves')).config_data.name === name).toBe(true);
  expect((await master.must('GET /tyk/cluster')).term).toBe(1);
});
