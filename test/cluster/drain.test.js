import http from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { commandsIn, TASKS } from '../docs/pages.js';
import { STORES } from '../support/cluster.js';
import { commandOf } from '../support/command.js';
import { startServer } from '../support/http.js';
import { ownCluster, USUAL_LEASE } from '../support/vitest.js';
import { until } from '../support/wait.js';

const SERVING = 'GET /ready?for=traffic';
const drain = (node, query = '') => `POST /tyk/v1/nodes/${node.id}/drain${query}`;
const undrain = (node) => `POST /tyk/v1/nodes/${node.id}/undrain`;
const order = async (node) =>
  (await node.must('GET /tyk/cluster')).nodes.map(({ id, drain }) => (drain ? `${id} drained` : id));
const probes = (node) =>
  Promise.all([SERVING, 'GET /ready', 'GET /hello'].map(async (line) => (await node.send(line)).status));

test.each([...STORES, 'redis-cluster'])(
  'on %s, a drained master hands over, fails its probes, still serves, and comes back as a follower',
  async (store) => {
    const cluster = await ownCluster({ store, nodes: 2 });
    const [a, b] = cluster.nodes;
    await a.must('POST /tyk/apis', cluster.keyless('shop'));
    expect(await b.must(drain(a))).toEqual({ id: a.id, drained: true, changed: true, master: b.id });
    expect((await b.must(drain(a))).changed).toBe(false);
    await a.respondsWith(SERVING, 503);
    expect([await probes(a), await probes(b)]).toEqual([
      [503, 503, 200],
      [200, 200, 200],
    ]);
    expect((await a.admin('GET /tyk/metrics')).text).toMatch(
      /^conclave_is_master 0$.*^conclave_is_drained 1$.*^conclave_is_serving 0$/ms,
    );

    await a.must('POST /tyk/apis', cluster.keyless('later'));
    for (const path of ['shop', 'later']) expect((await a.send(`GET /${path}/`)).status).toBe(200);

    expect(await a.must(undrain(a))).toEqual({ id: a.id, drained: false, changed: true, master: b.id });
    expect([await probes(a), await order(b)]).toEqual([
      [200, 200, 200],
      [b.id, a.id],
    ]);
    const { items: events } = await b.must('GET /tyk/v1/events?type=NodeDrained,NodeUndrained,MasterChanged&limit=3');
    expect(events).toMatchObject([
      { type: 'NodeUndrained', data: { node: { id: a.id } } },
      { type: 'MasterChanged', data: { reason: 'drained', previous: { id: a.id }, master: { id: b.id }, term: 2 } },
      { type: 'NodeDrained', data: { node: { id: a.id } } },
    ]);
    expect((await a.must('GET /tyk/v1/audit?action=node')).items).toMatchObject([
      { action: 'node.undrain', object: a.id, actor: 'secret', node: a.id },
      { action: 'node.drain', object: a.id, actor: 'secret', node: b.id, address: '127.0.0.1' },
    ]);
  },
);

test('a drained node is master only while no other can be, stays drained without its lease, and not after a restart', async () => {
  const cluster = await ownCluster({ nodes: 2 });
  const [a, b] = cluster.nodes;
  await a.must(drain(b));
  const c = await cluster.addNode();
  await cluster.crash(a);
  expect(await order(c)).toEqual([c.id, `${b.id} drained`]);

  await c.stop();
  await b.must('POST /tyk/apis', cluster.keyless('shop'));
  await a.start();
  expect(await order(a)).toEqual([a.id, `${b.id} drained`]);

  const rankOfB = async () => (await a.must('GET /tyk/cluster')).nodes.find(({ id }) => id === b.id)?.rank;
  const rank = await rankOfB();
  await cluster.redis.call('del', `tyk.node.id.${b.id.replace(':', '.')}`);
  await until('it has joined again', async () => (await rankOfB()) > rank);
  expect([await order(a), await probes(b)]).toEqual([
    [a.id, `${b.id} drained`],
    [503, 503, 200],
  ]);

  await cluster.crash(b);
  await b.start();
  expect(await order(a)).toEqual([a.id, b.id]);

  await b.must(drain(b));
  await cluster.redis.call('flushall');
  await until('both have joined again', async () => (await order(a)).length === 2);
  expect(await order(a)).toEqual([a.id, `${b.id} drained`]);
});

test('the last serving node needs force, also when two are drained at once', async () => {
  const { nodes } = await ownCluster({ nodes: 2 });
  const results = await Promise.all(nodes.map((node) => node.admin(drain(node))));
  expect(results.map(({ status, json }) => json.code ?? status).sort()).toEqual([200, 'last_serving_node']);
  const last = nodes[results.findIndex(({ status }) => status === 409)];
  const conclave = commandOf(last);
  expect(await conclave(['drain', last.id])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Give --force'),
  });
  expect((await last.send(SERVING)).status).toBe(200);
  expect((await conclave.must(['drain', last.id, '--force'])).stdout).toBe(
    `${last.id} is drained. The master is ${last.id}.\n`,
  );
  expect((await last.send(SERVING)).status).toBe(503);
  expect((await last.must('GET /tyk/v1/audit?action=node.drain')).items[0].detail).toEqual({ forced: true });
});

test('a node that has just died does not count as serving, and doctor tells of a drain', async () => {
  const cluster = await ownCluster({ nodes: 2 });
  const [a, b] = cluster.nodes;
  const dead = await cluster.addNode({ conf: USUAL_LEASE });
  const verdicts = async () =>
    (await a.must('GET /tyk/v1/diagnosis')).findings
      .filter(({ message }) => /drained/i.test(message))
      .map(({ verdict }) => verdict);
  await a.must(drain(b));
  expect(await verdicts()).toEqual(['warn']);
  await dead.kill();
  expect((await a.admin(drain(a))).json.code).toBe('last_serving_node');
  await until('its lease has ended', async () => (await order(a)).length === 2);
  await a.must(drain(a, '?force=true'));
  expect(await verdicts()).toEqual(['fail']);
});

test('a node is named by its id, URL or host, and only an admin of the whole cluster may drain it', async () => {
  const cluster = await ownCluster({ nodes: 2 });
  const [a, b] = cluster.nodes;
  const named = (name) => a.admin(`POST /tyk/v1/nodes/${encodeURIComponent(name)}/undrain`);
  expect((await named(`http://${b.id}/`)).json.id).toBe(b.id);
  expect(await named('127.0.0.1')).toMatchObject({
    status: 400,
    text: expect.stringContaining(`name one of ${a.id}, ${b.id}`),
  });
  expect(await named('nowhere:1')).toMatchObject({
    status: 404,
    json: { code: 'node_not_found' },
    text: expect.stringContaining(b.id),
  });

  await a.must('POST /tyk/v1/tenants', { id: 'acme' });
  for (const fields of [{ role: 'key_manager' }, { role: 'admin', tenant: 'acme' }]) {
    const { token } = await a.must('POST /tyk/v1/tokens', { name: 'Lesser', ...fields });
    expect((await a.admin(drain(b), undefined, { 'x-tyk-authorization': token })).status).toBe(403);
  }
  expect((await a.must('GET /tyk/v1/audit')).items[0]).toMatchObject({ outcome: 'denied', attempted: 'node.drain' });
  await b.stop();
  expect((await named('127.0.0.1')).json.id).toBe(a.id);
});

describe.each([1, 2])('with workers: %i', (workers) => {
  test('connections are shed, and the command waits for the last request', async () => {
    const cluster = await ownCluster({ nodes: 1, conf: { cluster: { heartbeat_ms: 100 } } });
    const [other, node] = [cluster.nodes[0], await cluster.addNode({ conf: { workers } })];
    const held = [];
    const slow = cluster.own(await startServer((_, response) => held.push(response)));
    await node.must('POST /tyk/v1/apis', {
      id: 'slow',
      path: '/slow',
      auth: 'none',
      upstream: slow.url,
      timeout: '5m',
    });
    await node.must('POST /tyk/apis', cluster.keyless('shop'));
    const agent = new http.Agent({ keepAlive: true });
    onTestFinished(() => agent.destroy());
    const connection = async () => (await node.send('GET /shop/', { agent })).headers.connection;
    expect(await connection()).not.toBe('close');
    const running = node.send('GET /slow', { timeout: 110_000 });
    await until('the upstream has the request', () => held.length > 0);

    const conclave = commandOf(other);
    await conclave.must(['drain', node.id]);
    await until('the idle connection is closed', () => Object.keys(agent.freeSockets).length === 0);
    await until('no new one is kept', async () => (await connection()) === 'close');
    await until(
      'it reports the request',
      async () => (await other.must('GET /tyk/cluster')).nodes[1].drain.requests_in_flight === 1,
    );
    expect((await conclave.must('status')).stdout).toMatch(/DRAINED\n.* no\n.* yes, \d requests? under way\n/);
    expect(await conclave(['drain', node.id, '--max-wait', '1s'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('has 1 request under way. It stays drained'),
    });

    const waiting = conclave.must(['drain', node.id, '--wait', '--idle-for', '1s']);
    held[0].end('done');
    expect((await running).text).toBe('done');
    expect((await waiting).stdout).toContain('was already drained, and is idle');

    expect((await conclave.must(['undrain', node.id])).stdout).toBe(`${node.id} is back in service.\n`);
    await until('connections are kept again', async () => (await connection()) !== 'close');
  });
});

test("the manual's task", async () => {
  const [a, b] = (await ownCluster({ nodes: 2 })).nodes;
  const steps = [];
  for (const words of commandsIn(TASKS.get('Take a node out for maintenance'))) {
    const { stdout } = await commandOf(b).must(words.replace('10.0.0.5:9696', a.id));
    steps.push([stdout, (await a.must('GET /tyk/master')).id]);
  }
  expect(steps).toEqual([
    [`${a.id} is drained, and is idle. The master is ${b.id}.\n`, b.id],
    [expect.stringMatching(/follower.* yes, idle for \d+[sm]\n/), b.id],
    [`${a.id} is back in service.\n`, b.id],
  ]);
  await a.respondsWith(SERVING, 200);
});
