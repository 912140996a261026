import { expect, test } from 'vitest';
import { startServer } from '../support/http.js';
import { ownCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

test('a sink gets the records behind one that is too large for it, and the drop is logged and counted', async () => {
  const cluster = await ownCluster({ store: 'embedded' });
  const paths = [];
  const sink = cluster.own(
    await startServer(async (request, response) => {
      const records = JSON.parse(Buffer.concat(await request.toArray()));
      const fits = records.length <= 2 && !records.some(({ path }) => path.includes('large'));
      if (fits) paths.push(...records.map(({ path }) => path));
      response.writeHead(fits ? 204 : 413).end();
    }),
  );
  const node = await cluster.addNode({ conf: { analytics_config: { sinks: [{ type: 'http', url: sink.url }] } } });
  await node.must('POST /tyk/apis', cluster.keyless('open'));
  const sent = ['a', 'large', 'b', 'c', 'd', 'e'].map((name) => `/open/${name}`);
  for (const path of sent) await node.send(`GET ${path}`);
  await until('the last has come', () => paths.includes(sent.at(-1)));
  expect(paths).toEqual(sent.toSpliced(1, 1));
  expect(await node.logged(/Records that http rejects were dropped: .*413/)).toMatchObject({ records: 1 });
  expect((await node.admin('GET /tyk/metrics')).text).toContain(
    'conclave_analytics_dropped_records_total{from="sink"} 1',
  );
});
