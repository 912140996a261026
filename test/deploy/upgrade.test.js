// Rolls a cluster from the first release to this one, under load, behind the HAProxy config that we ship.
import { execFileSync } from 'node:child_process';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { commandsIn, read, TASKS } from '../docs/pages.js';
import { session, using } from '../support/cluster.js';
import { commandOf } from '../support/command.js';
import { startHaproxy } from '../support/haproxy.js';
import { request, startLoad } from '../support/http.js';
import { SCRYPT_CACHE, SECRET } from '../support/node.js';
import { reservePort } from '../support/ports.js';
import { removeDir, scratchDir } from '../support/processes.js';
import { buildRelease, FIRST_RELEASE } from '../support/release.js';
import { ownCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

const QUOTA = 10_000_000;
const conf = {
  graceful_shutdown_delay_seconds: 2,
  hash_keys: true,
  // A stall of a busy machine must not count as an outage, in which counts are not exact.
  storage: { timeout: 30 },
  analytics_config: { purge_interval: 0.2 },
};

let oldLauncher;
beforeAll(async () => {
  oldLauncher = [process.execPath, ...SCRYPT_CACHE, await buildRelease(FIRST_RELEASE)];
}, 900_000);

async function startBalancer(cluster) {
  const [front, admin] = [await reservePort(), await reservePort()];
  const env = { BIND: `127.0.0.1:${front}`, ADMIN_BIND: `127.0.0.1:${admin}` };
  for (const [at, { port, id }] of cluster.nodes.entries())
    Object.assign(env, { [`NODE${at + 1}`]: `127.0.0.1:${port}`, [`NODE${at + 1}_ADMIN`]: id });
  const haproxy = startHaproxy(cluster, read('deploy/cluster/haproxy.cfg'), env);
  await until('the balancer listens', () => request(admin, 'GET /hello'));
  return { front, admin, haproxy };
}

test('no request fails and no count is lost, under an old master and under a new one', {
  timeout: 600_000,
}, async () => {
  const cluster = await ownCluster({ conf });
  while (cluster.nodes.length < 3)
    await cluster.addNode({ launcher: oldLauncher, conf: { control_api_port: await reservePort() } });
  const [a, b, c] = cluster.nodes;
  await a.must('POST /tyk/apis', cluster.api('shop'));
  await a.must('POST /tyk/apis', cluster.keyless('open'));
  await a.must('POST /tyk/v1/tenants', { id: 'acme' });
  const native = await a.must('POST /tyk/v1/keys', {
    tenant: 'acme',
    name: 'Load',
    quota: { max: QUOTA, period_seconds: 86_400 },
  });
  const tyk = await a.must('POST /tyk/keys', session(['shop'], { quota_max: QUOTA, quota_renewal_rate: 86_400 }));
  const { revision } = await a.must('GET /tyk/cluster');
  await a.must('GET /tyk/reload/group?block=true');
  const { front, admin, haproxy } = await startBalancer(cluster);

  const written = { apis: [], keys: [] };
  async function writeThrough(port) {
    const id = `api${written.apis.length}`;
    written.apis.push(id);
    const post = (path, body) => request(port, `POST ${path}`, { body, headers: { 'x-tyk-authorization': SECRET } });
    const made = await post('/tyk/apis', cluster.keyless(id));
    if (made.status !== 200) return { status: made.text };
    const { status, json, text } = await post('/tyk/v1/keys', { tenant: 'acme', name: id });
    written.keys.push(json?.key);
    return { status: status === 201 ? 200 : text };
  }
  const served = () => cluster.upstream.hits;
  let servedAtWrite = 0;
  let isOver = false;
  const loads = [
    startLoad(() => request(front, 'POST /shop/', { ...using(native.key), body: 'tea' }), 2),
    startLoad(() => request(front, 'GET /shop/', using(tyk.key)), 2),
    startLoad(() => request(front, 'GET /open/'), 1),
    startLoad(async () => {
      await until('there has been more traffic', () => served() > servedAtWrite + 50 || isOver);
      servedAtWrite = served();
      return writeThrough(admin);
    }, 1),
  ];
  const stopLoads = () => {
    isOver = true;
    return Promise.all(loads.map((load) => load.stop()));
  };
  onTestFinished(stopLoads);

  /** Each node that is not drained gets traffic, and each takes a write. */
  async function expectWorking(master, ...drained) {
    for (const node of cluster.nodes) {
      const count = async () =>
        Number(
          /^conclave_requests_total\{api="shop",status="2xx"\} (\d+)/m.exec(
            (await node.admin('GET /tyk/metrics')).text,
          )?.[1] ?? 0,
        );
      const before = await count();
      if (!drained.includes(node)) await until(`${node.id} gets traffic`, async () => (await count()) > before + 10);
      expect(await writeThrough(node.adminPort)).toEqual({ status: 200 });
      expect((await node.must('GET /tyk/master')).id).toBe(master.id);
    }
  }
  async function restart(node, launcher) {
    expect(await node.stop(), node.output).toBe(0);
    await Object.assign(node, { launcher }).start();
  }
  async function upgrade(node) {
    await restart(node, cluster.launcher);
    for (const words of commandsIn(TASKS.get('Upgrade with no downtime')))
      expect((await commandOf(node).must(words)).stdout).toContain('3 nodes');
  }
  const change = (verb, node, via) => via.admin(`POST /tyk/v1/nodes/${node.id}/${verb}`);

  await expectWorking(a);
  for (const follower of [b, c]) {
    await upgrade(follower);
    await expectWorking(a);
  }
  expect((await change('drain', a, b)).json.code).toBe('drain_not_supported');

  // The old node would not enforce these, and records no use.
  const budgets = [{ unit: 'tokens', max: 5, calendar_month: true }];
  const meteringWrites = [
    [`PATCH /tyk/v1/keys/${native.id}`, { budgets }],
    ['PATCH /tyk/v1/tenants/acme', { max_in_flight: 1000 }],
    ['POST /tyk/v1/tenants/acme/top-up', { unit: 'requests', amount: 5 }],
    ['POST /tyk/v1/plans', { id: 'soft', quota: { max: 5, calendar_month: true, soft: true } }],
  ];
  for (const [line, body] of meteringWrites) expect((await b.admin(line, body)).json.code).toBe('format_not_supported');
  expect(await b.must('GET /tyk/v1/usage')).toMatchObject({ exact: false, warnings: [expect.stringContaining(a.id)] });

  // The old node joins behind a drained one, which must then rank after it.
  expect((await change('drain', c, b)).json.master).toBe(a.id);
  await restart(a, oldLauncher);
  await expectWorking(b, c);
  expect((await a.must('GET /tyk/cluster')).nodes.map(({ id }) => id)).toEqual([b.id, a.id, c.id]);
  expect((await change('drain', b, c)).json.master).toBe(a.id);
  await expectWorking(a, b, c);
  for (const node of [b, c]) expect((await change('undrain', node, node)).status).toBe(200);
  await expectWorking(a);

  await upgrade(a);
  await expectWorking(b);

  const outcomes = await stopLoads();
  expect(outcomes, haproxy.output).toEqual(loads.map(() => ({ 200: expect.any(Number) })));
  const [ofNative, ofTyk, keyless] = outcomes.map((each) => each[200]);
  expect(served()).toBe(ofNative + ofTyk + keyless);
  expect((await a.must(`GET /tyk/v1/keys/${native.id}`)).limits).toMatchObject([{ remaining: QUOTA - ofNative }]);
  expect((await a.must(`GET /tyk/keys/${tyk.key}`)).quota_remaining).toBe(QUOTA - ofTyk);

  const counted = async (api) => (await b.must(`GET /tyk/analytics?api=${api}`)).total.requests;
  await until('all are counted', async () => (await counted('shop')) + (await counted('open')) >= served());
  expect([await counted('shop'), await counted('open')]).toEqual([ofNative + ofTyk, keyless]);

  await a.must('GET /tyk/reload/group?block=true');
  expect((await a.must('GET /tyk/cluster')).revision).toBe(revision + written.apis.length);
  for (const [at, key] of written.keys.entries()) {
    const node = cluster.nodes[at % 3];
    const responses = await Promise.all([node.send(`GET /${written.apis[at]}/`), node.send('GET /shop/', using(key))]);
    expect(responses.map(({ status }) => status)).toEqual([200, 200]);
  }

  for (const [line, body] of meteringWrites) await b.must(line, body);
});

test('a clone without the commit is told how to get it', async () => {
  const clone = scratchDir();
  onTestFinished(() => removeDir(clone));
  execFileSync('git', ['init', '--quiet', clone]);
  await expect(buildRelease(FIRST_RELEASE, clone)).rejects.toThrow(
    /builds commit e30f6ca, which .* does not have.*--unshallow/,
  );
});
