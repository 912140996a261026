import { readFileSync } from 'node:fs';
import { Agent } from 'node:http';
import { describe, expect, it } from 'vitest';
import { addKey, addTenant, atOnce, shared, tally } from '../keys/support.js';
import { authority, curl } from '../proxy/support.js';
import { STORES, using } from '../support/cluster.js';
import { startLoad, startServer } from '../support/http.js';
import { ownCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

const ca = authority();

const workersOf = (node) => node.log.filter(({ msg }) => msg === 'A worker has started').map(({ worker }) => worker);

/** Each process starts its request ids in its own way. */
const processOf = ({ headers }) => headers['x-request-id'].slice(0, 10);

function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

async function countedBy(node, api) {
  const { text } = await node.admin('GET /tyk/metrics');
  const lines = text.split('\n').filter((line) => line.startsWith(`conclave_requests_total{api="${api}"`));
  return lines.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
}

describe.each(STORES)('a node with workers (%s)', (store) => {
  it('is one member, whose limits, changes, metrics and analytics are exact', async () => {
    const cluster = await ownCluster({ store, nodes: 1, conf: { trusted_proxies: ['127.0.0.1'] } });
    const node = await cluster.addNode({ env: { CONCLAVE_WORKERS: '2' } });
    expect((await node.must('GET /tyk/cluster')).nodes).toHaveLength(2);
    await node.must('POST /tyk/apis', shared(cluster, 'shop'));
    const { id, key } = await addKey(node, await addTenant(node), { quota: { max: 25, period_seconds: 3600 } });
    const responses = await atOnce([node], 40, () => node.send('GET /shop/', using(key)));
    expect(tally(responses.map(({ status }) => status))).toEqual({ 200: 25, 429: 15 });
    expect(new Set(responses.map(processOf)).size).toBe(2);
    await until('all are counted', async () => (await countedBy(node, 'shop')) === 40);
    await until('all are in the totals', async () => (await node.must('GET /tyk/analytics')).total.requests === 40);

    for (let version = 0; version < 10; version++) {
      await node.must(
        'POST /tyk/apis',
        cluster.keyless('open', { proxy: { target_url: `${cluster.upstream.url}/${version}` } }),
      );
      const seen = await atOnce([node], 2, async () => (await node.send('GET /open/x')).json.url);
      expect(seen).toEqual([`/${version}/x`, `/${version}/x`]);
    }
    await node.must(`POST /tyk/v1/keys/${id}/revoke`, {}, { 'x-forwarded-for': '203.0.113.9' });
    expect((await node.must('GET /tyk/v1/audit?action=key.revoke')).items[0].address).toBe('203.0.113.9');
    expect(await atOnce([node], 2, async () => (await node.send('GET /shop/', using(key))).status)).toEqual([401, 401]);
  });
});

it('replaces a worker that ends, drains them all on a stop, and leaves none behind', async () => {
  const cluster = await ownCluster({ nodes: 1, conf: { workers: 2 } });
  const [node] = cluster.nodes;
  const held = [];
  const slow = cluster.own(await startServer((_, response) => held.push(response)));
  await node.must('POST /tyk/apis', cluster.keyless('open'));
  await node.must('POST /tyk/apis', cluster.keyless('slow', { proxy: { target_url: slow.url } }));
  await atOnce([node], 10, () => node.send('GET /open/'));
  await until('all are counted', async () => (await countedBy(node, 'open')) === 10);

  const [first, second] = workersOf(node);
  process.kill(first, 'SIGKILL');
  await until('another has started', () => workersOf(node).length === 3);
  expect(await countedBy(node, 'open')).toBe(10);
  const agent = new Agent({ keepAlive: true });
  const load = startLoad((loop) => node.send('GET /open/', loop % 2 ? { agent } : {}), 4);
  process.kill(second, 'SIGTERM');
  await until('another has started', () => workersOf(node).length === 4 && !isRunning(second));
  expect(Object.keys(await load.stop())).toEqual(['200']);
  agent.destroy();

  const running = atOnce([node], 4, () => node.send('GET /slow/'));
  await until('the upstream has them all', () => held.length === 4);
  const stopped = node.stop();
  await node.logged(/^Stopping/);
  for (const response of held) response.end('late');
  expect((await running).map(({ text }) => text)).toEqual(['late', 'late', 'late', 'late']);
  await stopped;
  expect(workersOf(node).filter(isRunning)).toEqual([]);

  await node.start();
  const orphans = workersOf(node);
  node.signal('SIGKILL');
  await until('its workers have ended', () => orphans.length === 2 && !orphans.some(isRunning));
});

it('serves TLS, HTTP/2 and the admin API through its workers', async () => {
  const cluster = await ownCluster({ store: 'embedded' });
  const { cert, key } = ca.issue('localhost');
  const http_server_options = { use_ssl: true, certificates: [{ cert_file: cert, key_file: key }] };
  const node = await cluster.addNode({ ca: ca.ca, conf: { workers: 2, http_server_options } });
  const overHttp2 = (path, ...words) =>
    curl('--http2', '--cacert', ca.caFile, ...words, `https://127.0.0.1:${node.port}${path}`);
  const admin = ['-H', `x-tyk-authorization: ${node.conf.secret}`];
  expect(await overHttp2('/tyk/apis', ...admin, '-d', JSON.stringify(cluster.keyless('open')))).toContain('"added"');
  expect(JSON.parse(await overHttp2('/open/x')).headers['x-forwarded-proto']).toBe('https');
  await node.must('POST /tyk/v1/tenants', { id: 'acme' });
  await node.must('POST /tyk/v1/tenants/acme/owners', { id: 'ann' });
  expect(JSON.parse(await overHttp2('/tyk/v1/tenants/acme/owners/ann/reset', ...admin, '-X', 'POST')).link).toMatch(
    /^https:/,
  );
});
