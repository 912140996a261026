// The probe for load balancers, which passes while a node can serve traffic.
import { expect, test } from 'vitest';
import { request } from '../support/http.js';
import { reservePort } from '../support/ports.js';
import { ownCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

const SERVING = 'GET /ready?for=traffic';
const onBothPorts = (node, line) =>
  Promise.all([node.port, node.adminPort].map(async (port) => (await request(port, line)).status));

test.each([1, 2])(
  'with workers: %i, it passes without Redis if there are definitions, and fails if there are none',
  async (workers) => {
    const cluster = await ownCluster({ conf: { workers } });
    const make = async () => cluster.makeNode({ conf: { control_api_port: await reservePort() } });
    const node = await (await make()).start();
    expect(await onBothPorts(node, SERVING)).toEqual([200, 200]);
    await node.must('POST /tyk/apis', cluster.keyless('shop'));

    await cluster.redis.process.end();
    await node.respondsWith('GET /ready', 503);
    expect(await onBothPorts(node, SERVING)).toEqual([200, 200]);
    expect((await node.admin('GET /tyk/metrics')).text).toMatch(/^conclave_is_serving 1$.*^conclave_store_up 0$/ms);

    await node.stop();
    await node.launch().respondsWith(SERVING, 200);
    expect((await node.send('GET /shop/')).status).toBe(200);
    expect([await onBothPorts(node, SERVING), await onBothPorts(node, 'GET /ready')]).toEqual([
      [200, 200],
      [503, 503],
    ]);

    const empty = (await make()).launch();
    await empty.logged(/is not ready meanwhile/);
    expect(await onBothPorts(empty, SERVING)).toEqual([503, 503]);
    expect((await empty.send(SERVING)).json.details.definitions.output).toBe('none are loaded yet');
  },
);

test('a stopping node fails it, keeps no connection alive, and still serves', async () => {
  const cluster = await ownCluster({ nodes: 1, conf: { graceful_shutdown_delay_seconds: 600 } });
  const [node] = cluster.nodes;
  await node.must('POST /tyk/apis', cluster.keyless('shop'));
  node.signal('SIGTERM');
  await until('it is stopping', async () => (await node.send(SERVING)).json.details.node.output === 'it is stopping');
  expect((await node.send(SERVING)).status).toBe(503);
  expect(await node.send('GET /shop/', { headers: { connection: 'keep-alive' } })).toMatchObject({
    status: 200,
    headers: { connection: 'close' },
  });
});

test('it has a path of its own only where the config names one', async () => {
  const cluster = await ownCluster({ store: 'embedded', nodes: 1 });
  const [usual, named] = [
    cluster.nodes[0],
    await cluster.addNode({ conf: { serving_check_endpoint_name: 'serving' } }),
  ];
  await usual.must('POST /tyk/apis', cluster.keyless('all', { proxy: { listen_path: '/' } }));
  expect((await usual.send('GET /serving')).json.url).toBe('/serving');
  expect((await named.send('GET /serving')).json).toMatchObject({ status: 'pass', details: { definitions: {} } });
  expect((await usual.send('GET /ready?for=trafic')).json.code).toBe('invalid_request');

  const clashing = (await cluster.makeNode({ conf: { serving_check_endpoint_name: 'hello' } })).launch();
  expect([await clashing.process.exited, clashing.output]).toEqual([
    1,
    expect.stringContaining('/hello is the path of another check'),
  ]);
});
