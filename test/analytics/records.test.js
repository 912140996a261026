import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { STORES, using } from '../support/cluster.js';
import { startServer } from '../support/http.js';
import { reservePort } from '../support/ports.js';
import { ownCluster, sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { addKey, burst, countStatuses, define } from '../traffic/support.js';
import { jsonOf, metricsOf, recordsIn } from './support.js';

const DEPLOY = path.resolve(import.meta.dirname, '../../deploy');
const TRACE = '4bf92f3577b34da6a3ce929d0e0e4736';
const PARENT = `00-${TRACE}-00f067aa0ba902b7-01`;
const QUICK = { purge_interval: 0.05, flush_interval_ms: 20 };

function promtool(words, input) {
  const { status, stdout, stderr } = spawnSync('promtool', words, { input, encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
}

describe('a master, and a follower that logs and traces', () => {
  const spans = [];
  let master;
  let node;
  let dir;
  const cluster = sharedCluster({}, async (cluster) => {
    const collector = await startServer(async (incoming, response) => {
      const { resourceSpans } = await jsonOf(incoming);
      if (incoming.url === '/v1/traces') spans.push(...resourceSpans[0].scopeSpans[0].spans);
      response.end('{}');
    });
    cluster.own(collector);
    const naming = cluster.own(await startServer((_, response) => response.setHeader('X-Request-Id', 'theirs').end()));
    dir = path.join(cluster.dir, 'records');
    cluster.conf.analytics_config = { ...QUICK, sinks: [{ type: 'jsonl', dir }] };
    master = await cluster.addNode();
    const opentelemetry = { enabled: true, endpoint: collector.url, sampling: { parent_based: true } };
    node = await cluster.addNode({
      conf: { opentelemetry, access_logs: { enabled: true }, metrics: { max_apis: 50 } },
    });
    const quiet = { extended_paths: { do_not_track_endpoints: [{ path: '/ping', method: 'GET' }] } };
    await define(
      master,
      'apis',
      cluster.api('shop', { auth: { use_param: true, param_name: 'key' } }),
      cluster.api('billed', { org_id: 'globex' }),
      cluster.keyless('open', { version_data: { not_versioned: true, versions: { Default: quiet } } }),
      cluster.api('inner', { proxy: { listen_path: '/open/inner/' } }),
      cluster.keyless('cached', {
        proxy: { target_url: naming.url },
        cache_options: { enable_cache: true, cache_all_safe_requests: true, cache_timeout: 600 },
      }),
      cluster.keyless('hidden', { do_not_track: true }),
      cluster.keyless('naming', { proxy: { target_url: naming.url } }),
      cluster.keyless('down', { proxy: { target_url: `http://127.0.0.1:${await reservePort()}` } }),
      cluster.api('front', { proxy: { target_url: 'tyk://open' } }),
      cluster.keyless('versioned', {
        definition: { location: 'header', key: 'version' },
        version_data: { default_version: 'v1', versions: { v1: {}, v2: {} } },
      }),
    );
  });

  const recordWith = (id) =>
    until(`a record of ${id}`, () => recordsIn(dir).find(({ request_id }) => request_id === id));
  const recordOf = async (line, options) => recordWith((await node.send(line, options)).headers['x-request-id']);
  const spanWith = (id) =>
    until(`a span of ${id}`, () => spans.find((span) => JSON.stringify(span).includes(`"${id}"`)));

  test('a proxied request ends in one record, under the id that its response and its upstream got', async () => {
    const key = await addKey(master);
    const response = await node.send('POST /shop/orders?page=2', { ...using(key), body: '12345' });
    const id = response.headers['x-request-id'];
    expect(response.json.headers['x-request-id']).toBe(id);
    const record = await recordWith(id);
    expect(record).toEqual({
      id: expect.any(String),
      time: expect.stringMatching(/^\d{4}-.*Z$/),
      node: node.id,
      request_id: id,
      api_id: 'shop',
      version: null,
      method: 'POST',
      path: '/shop/orders',
      status: 200,
      reason: null,
      key_id: expect.stringMatching(/^[0-9a-f]{16}$/),
      tenant: 'acme',
      client_address: '127.0.0.1',
      bytes_in: 5,
      bytes_out: response.text.length,
      gateway_ms: expect.any(Number),
      upstream_ms: expect.any(Number),
      target: cluster().upstream.url,
    });
    expect(Math.abs(Date.parse(record.time) - Date.now())).toBeLessThan(60_000);
    const line = await node.logged(/^Request$/, ({ request_id }) => request_id === id);
    expect(line).toMatchObject({ api_id: 'shop', api_key: record.key_id, path: '/shop/orders', status: 200 });
    expect(line.target).toBe(record.target);
    expect(master.log.filter(({ prefix }) => prefix === 'access-log')).toEqual([]);
  });

  test.each([
    ['GET /shop/', { api_id: 'shop', status: 401, reason: 'key_missing', tenant: 'acme', upstream_ms: null }],
    ['GET /nowhere', { api_id: null, status: 404, reason: 'no_route', tenant: null }],
    ['GET /open/inner%2fx', { api_id: 'open', reason: 'ambiguous_path' }],
    ['GET /down/', { api_id: 'down', status: 502, reason: 'upstream_refused' }],
    ['GET /versioned/', { api_id: 'versioned', version: 'v1' }],
    ['GET /versioned/', { version: 'v2' }, { version: 'v2' }],
    ['GET /open/', { status: 431, reason: 'headers_too_large', path: '' }, { big: 'x'.repeat(200_000) }],
  ])('%s is recorded as %j', async (line, expected, headers = {}) => {
    expect(await recordOf(line, { headers })).toMatchObject(expected);
  });

  test("a client's own id is in the record, the log and the span, unless it is a credential", async () => {
    const { request_id, client_request_id } = await recordOf('GET /open/', { headers: { 'x-request-id': 'ord-"7"' } });
    expect(client_request_id).toBe('ord-"7"');
    expect(await node.logged(/^Request$/, (line) => line.request_id === request_id)).toMatchObject({
      client_request_id,
    });
    expect(JSON.stringify(await spanWith(request_id))).toContain(JSON.stringify(client_request_id));
    const key = await addKey(master);
    const careless = await recordOf('GET /shop/', { headers: { authorization: key, 'x-request-id': key } });
    expect(careless.client_request_id).toBe('[redacted]');
  });

  test('bytes that are no request get an id and a record', async () => {
    const socket = net.connect(node.port, '127.0.0.1');
    socket.write('not http\r\n\r\n');
    const [, id] = /X-Request-Id: (\S+)/.exec(Buffer.concat(await socket.toArray()).toString());
    expect(await recordWith(id)).toMatchObject({ status: 400, reason: 'malformed_request' });
  });

  test('a loop is recorded under the API and the key that the client used', async () => {
    const record = await recordOf('GET /front/x', using(await addKey(master, {}, ['front'])));
    expect(record).toMatchObject({ api_id: 'front', status: 200, key_id: expect.any(String) });
  });

  test('what a definition does not track leaves no record', async () => {
    for (const line of ['GET /hidden/', 'GET /open/ping']) expect((await node.send(line)).status).toBe(200);
    await recordOf('POST /open/ping');
    const untracked = ({ api_id, method, path }) => api_id === 'hidden' || `${method} ${path}` === 'GET /open/ping';
    expect(recordsIn(dir).filter(untracked)).toEqual([]);
  });

  test("others' request ids pass, and admin responses have one too", async () => {
    expect((await node.send('GET /open/', { headers: { 'x-request-id': 'mine' } })).json.headers['x-request-id']).toBe(
      'mine',
    );
    const { headers } = await node.send('GET /naming/');
    expect(headers['x-request-id']).toBe('theirs');
    expect(await recordWith(headers['x-conclave-request-id'])).toMatchObject({ api_id: 'naming' });
    for (const line of ['GET /hello', 'GET /tyk/apis'])
      expect((await node.send(line)).headers['x-request-id']).toMatch(/-\d+$/);
  });

  test('a cached response has the id of its own request', async () => {
    const { headers } = await until('it is cached', async () => {
      const response = await node.send('GET /cached/');
      return response.headers['x-tyk-cached-response'] && response;
    });
    expect(await recordWith(headers['x-request-id'])).toMatchObject({ api_id: 'cached', upstream_ms: null });
  });

  test('no key reaches a record, a log, a span, the totals or the metrics', async () => {
    const key = await addKey(master);
    const chosen = 'a-chosen-key-name';
    const link = 'Ab3dEf7hJk9mNp2rSt5vWx8zAb3dEf';
    const { key: native } = await master
      .must('POST /tyk/v1/tenants', { id: 'acme', name: 'Acme' })
      .then(() => master.must('POST /tyk/v1/keys', { tenant: 'acme', name: 'one', apis: ['shop'] }));
    const lines = [`/shop/?key=${key}`, `/shop/${chosen}?key=${chosen}`, `/open/${key}`, `/open/${native}`];
    for (const line of [...lines, `/shop/?key=${native}`, `/v1/links/${link}`, `/open/v1/sign-in/${link}`]) {
      const { request_id } = await recordOf(`GET ${line}`);
      if (line.includes('sign-in')) await spanWith(request_id);
    }
    const totals = await node.admin('GET /tyk/analytics?group_by=key');
    const all = JSON.stringify([recordsIn(dir), spans, node.output, totals.text, await metricsOf(node)]);
    for (const secret of [key, chosen, link, native.split('_').at(-1)]) expect(all).not.toContain(secret);
  });

  test('trace context passes untouched where tracing is off, and is continued where it is on', async () => {
    const headers = { traceparent: PARENT, tracestate: 'a=b' };
    expect((await master.send('GET /open/', { headers })).json.headers).toMatchObject(headers);
    expect((await master.send('GET /open/')).json.headers.traceparent).toBeUndefined();

    const unsampled = await node.send('GET /open/', { headers: { traceparent: PARENT.replace(/01$/, '00') } });
    const fresh = await node.send('GET /down/', { headers: { traceparent: 'nonsense' } });
    const response = await node.send('GET /open/', { headers });
    const span = await spanWith(response.headers['x-request-id']);
    expect(span).toMatchObject({ traceId: TRACE, parentSpanId: '00f067aa0ba902b7', name: 'GET open', kind: 2 });
    expect(response.json.headers).toMatchObject({ traceparent: `00-${TRACE}-${span.spanId}-01`, tracestate: 'a=b' });
    expect(BigInt(span.endTimeUnixNano)).toBeGreaterThan(BigInt(span.startTimeUnixNano));
    expect(await spanWith(fresh.headers['x-request-id'])).toMatchObject({ status: { code: 2 } });
    expect(unsampled.json.headers.traceparent).toMatch(/-00$/);
    expect(JSON.stringify(spans)).not.toContain(`"${unsampled.headers['x-request-id']}"`);
  });

  test('any node serves the totals, and a bound token sees its own tenant only', async () => {
    await master.must('POST /tyk/v1/tenants', { id: 'globex', name: 'Globex' });
    const [busy, idle] = await Promise.all(
      [burst(5), {}].map((patch) => addKey(master, { org_id: 'globex', ...patch }, ['billed'])),
    );
    await countStatuses([master, node], 8, busy, 'GET /billed/');
    await countStatuses([node], 1, idle, 'GET /billed/');
    const line = 'GET /tyk/analytics?group_by=api,key,reason,status,tenant';
    await until('all are counted', async () => (await node.must(`${line}&tenant=globex`)).total.requests === 9);

    const { token } = await master.must('POST /tyk/v1/tokens', { name: 'bills', role: 'viewer', tenant: 'globex' });
    const bound = { 'x-tyk-authorization': token };
    const { total, series, groups, histogram } = await node.must(line, undefined, bound);
    const ranking = (name) => groups[name].map(({ value, requests }) => [value, requests]);
    expect(total).toMatchObject({ requests: 9, client_errors: 3, server_errors: 0, refused: 3 });
    expect(total.latency_ms.p99).toBeGreaterThanOrEqual(total.latency_ms.p50);
    expect(series).toHaveLength(60);
    for (const parts of [series, histogram]) expect(parts.reduce((sum, { requests }) => sum + requests, 0)).toBe(9);
    expect(['api', 'tenant', 'reason'].flatMap(ranking)).toEqual([
      ['billed', 9],
      ['globex', 9],
      ['rate_limited', 3],
    ]);
    expect(ranking('status')).toEqual([
      ['200', 6],
      ['429', 3],
    ]);
    expect(ranking('key').map(([, requests]) => requests)).toEqual([8, 1]);
    expect((await master.must(`${line}&key=${groups.key[0].value}&status=2xx`)).total.requests).toBe(5);

    const { key_id: foreign } = await recordOf('GET /shop/', using(await addKey(master)));
    await until('it is counted', async () => (await node.must(`${line}&key=${foreign}`)).total.requests === 1);
    for (const filter of [`key=${foreign}`, 'api=shop'])
      expect((await node.must(`${line}&${filter}`, undefined, bound)).total.requests).toBe(0);
    expect((await node.admin(`${line}&tenant=acme`, undefined, bound)).status).toBe(404);
    expect((await node.admin('GET /tyk/metrics', undefined, bound)).status).toBe(403);
  });

  test.each([
    ['from=yesterday', /from: expected a day or a time/],
    ['from=2001-01-01', /are kept from/],
    ['to=2001-01-01&from=2002-01-01', /must be before/],
    ['group_by=colour', /group_by/],
    ['api_id=shop', /api_id/],
    ['resolution=minute&from=2999-01-01&to=2999-02-01', /more than 1500 periods/],
  ])('the question %s is rejected with its cause', async (query, cause) => {
    const { status, json } = await node.admin(`GET /tyk/analytics?${query}`);
    expect([status, json.error ?? json.message]).toEqual([400, expect.stringMatching(cause)]);
  });

  test('the metrics pass promtool, and hold all that the dashboard and the alerts ask for', async () => {
    await define(master, 'apis', cluster().api('odd "name"', { proxy: { listen_path: '/odd/' } }));
    await countStatuses([node], 3, undefined, 'GET /odd/');
    const { text } = await node.admin('GET /tyk/metrics');
    promtool(['check', 'metrics'], text);
    expect((await node.send('GET /tyk/metrics')).status).toBe(401);
    const metrics = await metricsOf(node);
    expect(metrics).toMatchObject({
      'conclave_requests_total{api="odd \\"name\\"",status="4xx"}': 3,
      'conclave_request_duration_seconds_bucket{api="odd \\"name\\"",le="+Inf"}': 3,
      [`conclave_upstream_up{api="shop",target="${cluster().upstream.url}"}`]: 1,
      conclave_is_master: 0,
      conclave_term: 1,
      conclave_members: 2,
      conclave_store_up: 1,
      conclave_requests_in_flight: 0,
    });
    expect(metrics['conclave_refusals_total{reason="key_missing"}']).toBeGreaterThanOrEqual(3);
    expect(metrics['conclave_store_duration_seconds_count{store="traffic"}']).toBeGreaterThan(0);
    expect(await metricsOf(master)).toMatchObject({
      conclave_is_master: 1,
      conclave_applied_revision: metrics.conclave_applied_revision,
    });

    const [dashboard, alerts] = ['grafana-dashboard.json', 'alerts.yml'].map((name) =>
      readFileSync(path.join(DEPLOY, name), 'utf8'),
    );
    for (const name of `${dashboard} ${alerts}`.match(/\b(conclave|process)_\w+/g))
      expect(text).toContain(`# TYPE ${name.replace(/_(bucket|sum|count)$/, '')} `);
    const targets = JSON.parse(dashboard).panels.flatMap(({ targets }) => targets);
    const rules = targets.map(({ expr }, at) => ({
      record: `panel${at}`,
      expr: expr.replaceAll('$__rate_interval', '1m'),
    }));
    node.write('panels.yml', { groups: [{ name: 'panels', rules }] });
    promtool(['check', 'rules', path.join(node.dir, 'panels.yml'), path.join(DEPLOY, 'alerts.yml')]);
    promtool(['test', 'rules', path.join(import.meta.dirname, 'alerts.test.yml')]);
  });
});

test.each(STORES)('the last node to stop leaves every record in the sinks (%s)', async (store) => {
  const analytics_config = {
    sinks: [{ type: 'jsonl', dir: 'records' }],
    purge_interval: 3600,
    flush_interval_ms: 60_000,
  };
  const conf = { analytics_config, graceful_shutdown_timeout_duration: 0.2 };
  const cluster = await ownCluster({ store, nodes: 1, conf });
  const [node] = cluster.nodes;
  let isHeld = false;
  const stuck = cluster.own(await startServer(() => (isHeld = true)));
  await define(node, 'apis', cluster.keyless('shop'), cluster.keyless('stuck', { proxy: { target_url: stuck.url } }));
  await countStatuses([node], 50);
  const cut = node.send('GET /stuck/').catch(() => {});
  await until('a request is running', () => isHeld);
  expect(await node.stop()).toBe(0);
  await cut;
  expect(recordsIn(path.join(node.dir, 'records'))).toHaveLength(51);
  expect((await (await node.start()).must('GET /tyk/analytics')).total.requests).toBe(51);
});

test('under a tyk.conf nothing is recorded, and metrics are still served', async () => {
  const cluster = await ownCluster();
  const node = await cluster.addNode({ confName: 'tyk.conf', conf: { metrics: { max_apis: 1 } } });
  await define(node, 'apis', cluster.keyless('a'), cluster.keyless('b'), cluster.keyless('c'));
  for (const api of 'abc') await node.send(`GET /${api}/`);
  expect(await metricsOf(node)).toMatchObject({
    'conclave_requests_total{api="a",status="2xx"}': 1,
    'conclave_requests_total{api="{other}",status="2xx"}': 2,
  });
  expect((await node.admin('GET /tyk/analytics')).status).toBe(409);
  await node.stop();
  expect(await cluster.redis.call('keys', '*analytics*')).toEqual([]);
});

test.each([
  [[{ type: 'kafka' }], /sinks\[0\]\.type/],
  [[{ type: 'csv', folder: 'x' }], /sinks\[0\]\.dir: is required.*folder/],
  [
    [
      { type: 'csv', dir: 'x' },
      { type: 'csv', dir: 'x' },
    ],
    /sinks\[1\] cannot be told from sinks\[0\]/,
  ],
])('a node with the sinks %j does not start, and says why', async (sinks, cause) => {
  const cluster = await ownCluster({ store: 'embedded', conf: { analytics_config: { sinks } } });
  const node = (await cluster.makeNode()).launch();
  expect(await node.process.exited).toBeGreaterThan(0);
  expect(node.output).toMatch(cause);
});
