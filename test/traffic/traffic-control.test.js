import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { metricsOf, recordsIn } from '../analytics/support.js';
import { session, using } from '../support/cluster.js';
import { startServer } from '../support/http.js';
import { SECRET } from '../support/node.js';
import { reservePort } from '../support/ports.js';
import { sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

const conf = { trusted_proxies: ['127.0.0.1'], analytics_config: { purge_interval: 0.05, flush_interval_ms: 20 } };
const cluster = sharedCluster({ conf }, async (started) => {
  const analytics_config = { sinks: [{ type: 'jsonl', dir: path.join(started.dir, 'records') }] };
  for (const workers of [1, 1, 2]) await started.addNode({ conf: { workers, analytics_config } });
});
const nodes = () => cluster().nodes;
const admin = (...request) => nodes()[0].must(...request);
const many = (length, make) => Array.from({ length }, (_, at) => make(at));

/** Responds with its name and its `status`, or holds the response if it has none. */
async function target(name, status = 200, headers = {}) {
  const state = { name, status, seen: [], held: [] };
  const { url, stop } = await startServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray().catch(() => [])).toString();
    if (request.url !== '/health') state.seen.push({ url: request.url, headers: request.headers, body });
    if (state.status) response.writeHead(state.status, headers).end(name);
    else state.held.push(response);
  });
  onTestFinished(stop);
  return Object.assign(state, { url, listed: (fields) => ({ url, name, ...fields }) });
}

let count = 0;

/** Adds an API on every node. `send` goes to the nodes in turn, unless it is told `via` which. */
async function define(upstream, fields = {}, id = `api${++count}`) {
  const document = { kind: 'api', id, path: `/${id}`, upstream, auth: 'none', ...fields };
  await admin('POST /tyk/v1/apis', document);
  await admin('GET /tyk/reload/group?block=true');
  let turn = 0;
  const send = (line = 'GET /', options = {}) =>
    (options.via ?? nodes()[turn++ % 3]).send(line.replace(' ', ` /${id}`), options);
  return {
    id,
    send,
    async texts(times, options) {
      let all = '';
      for (let nth = 0; nth < times; nth++) all += (await send('GET /', options)).text;
      return all;
    },
    async change(changed) {
      await admin(`PUT /tyk/v1/apis/${id}`, { ...document, upstream: changed });
      await admin('GET /tyk/reload/group?block=true');
    },
    /** The sum over all nodes of one series of this API. */
    async metric(name, labels) {
      const all = await Promise.all(nodes().map(metricsOf));
      return all.reduce((sum, samples) => sum + (samples[`conclave_${name}{api="${id}",${labels}}`] ?? 0), 0);
    },
    stateOn: async (node) => (await node.must('GET /tyk/v1/upstreams')).items.find((item) => item.id === id),
  };
}

const keyTo = async ({ id }, patch) => (await admin('POST /tyk/keys/create', session([id], patch))).key;
const BY_KEY = { auth: 'key', shared: true };

test('a canary gets its share, and is named in records, totals, metrics and the state of upstreams', async () => {
  const [stable, canary] = [await target('s'), await target('canary', 500)];
  const api = await define({ targets: [{ url: stable.url, weight: 9 }, canary.listed()] });
  for (const via of nodes().slice(0, 2)) await api.texts(10, { via });
  expect([stable.seen.length, canary.seen.length]).toEqual([18, 2]);

  const totals = (query) => nodes()[2].must(`GET /tyk/analytics?api=${api.id}&${query}`);
  await until('all are counted', async () => (await totals('')).total.requests === 20);
  expect((await totals('group_by=target')).groups.target).toMatchObject([
    { value: stable.url, requests: 18, server_errors: 0 },
    { value: 'canary', requests: 2, server_errors: 2 },
  ]);
  expect((await totals('target=canary&group_by=status')).groups.status).toMatchObject([{ value: '500', requests: 2 }]);

  const records = () => recordsIn(path.join(cluster().dir, 'records')).filter(({ api_id }) => api_id === api.id);
  await until('all are in the sink', () => records().length === 20);
  const pairs = new Set(records().map(({ target, status }) => `${target} ${status}`));
  expect(pairs).toEqual(new Set([`${stable.url} 200`, 'canary 500']));

  expect(await api.metric('target_requests_total', 'target="canary",status="5xx"')).toBe(2);
  expect(await api.metric('target_duration_seconds_count', `target="${stable.url}"`)).toBe(18);
  expect((await api.stateOn(nodes()[2])).targets.map(({ health, last_request, ...rest }) => rest)).toEqual([
    { target: stable.url, weight: 9, state: 'up', check: 'none' },
    { target: canary.url, name: 'canary', weight: 1, state: 'up', check: 'none' },
  ]);
  const headers = { 'x-tyk-authorization': SECRET };
  const exported = await fetch(`http://127.0.0.1:${nodes()[1].port}/tyk/v1/export`, { headers });
  const backup = (await exported.text()).split('\n');
  expect(backup.some((line) => line.includes('"target_totals"') && line.includes('canary'))).toBe(true);
});

test("a tenant's token learns no target from the totals", async () => {
  await admin('POST /tyk/v1/tenants', { id: 'curious' });
  const { token } = await admin('POST /tyk/v1/tokens', { name: 'Support', role: 'viewer', tenant: 'curious' });
  const ask = async (query) =>
    (await nodes()[0].admin(`GET /tyk/analytics?${query}`, undefined, { 'x-tyk-authorization': token })).status;
  expect(await Promise.all(['group_by=api', 'group_by=target', 'target=a'].map(ask))).toEqual([200, 403, 403]);
});

test('routes that inherit an upstream take turns together, and one with its own has its own series', async () => {
  const [a, b, beta] = [await target('a'), await target('b'), await target('beta')];
  const routes = [
    { match: 'GET /slow', timeout: '2m' },
    { match: { headers: { 'x-beta': '1' } }, upstream: beta.url },
  ];
  const api = await define([a.url, b.url], { routes });
  const [via] = nodes();
  let texts = '';
  for (const line of ['GET /', 'GET /slow', 'GET /', 'GET /slow']) texts += (await api.send(line, { via })).text;
  expect(texts).toBe('abab');
  await api.texts(1, { via, headers: { 'x-beta': '1' } });
  const series = new RegExp(`^conclave_target_requests_total{api="${api.id}/.+",target="${beta.url}",status="2xx"}`);
  const samples = Object.entries(await metricsOf(via));
  expect(samples.flatMap(([name, value]) => (series.test(name) ? value : []))).toEqual([1]);
});

test('least requests avoids a busy target', async () => {
  const [busy, idle] = [await target('a', 0), await target('b')];
  const api = await define({ targets: [busy.url, idle.url], balance: 'least_requests' });
  const [via] = nodes();
  const waiting = api.send('GET /', { via });
  await until('one is held', () => busy.held[0]);
  expect(await api.texts(4, { via })).toBe('bbbb');
  busy.held[0].end();
  await waiting;
});

test.for(['key', 'address', 'header:x-user'])('all nodes agree on sticky: %s, in any order', async (sticky) => {
  const targets = await Promise.all(['a', 'b', 'c'].map((name) => target(name)));
  const listed = targets.map((each) => each.listed());
  const api = await define({ targets: listed, sticky }, BY_KEY);
  const keys = await Promise.all(many(sticky === 'key' ? 24 : 1, () => keyTo(api)));
  const callers = many(24, (at) => ({
    headers: { authorization: keys[at % keys.length], 'x-user': `user${at}`, 'x-forwarded-for': `10.0.0.${at}` },
  }));
  async function placed() {
    const found = [];
    for (const caller of callers) found.push(await api.texts(3, caller));
    return found;
  }
  const before = await placed();
  expect(before.join(' ')).toMatch(/^(([abc])\2\2 ?){24}$/);
  expect(new Set(before).size).toBeGreaterThan(1);
  expect(targets.flatMap(({ seen }) => seen).filter(({ headers }) => headers.authorization)).toEqual([]);

  await api.change({ targets: listed.slice(0, 2).reverse(), sticky });
  const after = await placed();
  expect(after).toEqual(before.map((was) => (was === 'ccc' ? expect.stringMatching(/^(aaa|bbb)$/) : was)));
});

test("one node's cookie holds on the others, is Secure over TLS, and lapses with its target", async () => {
  const [a, b, c] = [await target('a', 200, { 'set-cookie': 'own=1' }), await target('b'), await target('c')];
  const api = await define({ targets: [a.url, b.url], sticky: 'cookie' });
  const [own, pin] = (await api.send('GET /', { headers: { 'x-forwarded-proto': 'https' } })).headers['set-cookie'];
  expect([own, pin]).toEqual(['own=1', expect.stringMatching(/; HttpOnly; SameSite=Lax; Secure$/)]);
  const headers = { cookie: pin.split(';')[0] };
  expect(await api.texts(9, { headers })).toBe('aaaaaaaaa');
  await api.change({ targets: [b.url, c.url], sticky: 'cookie' });
  const moved = await api.send('GET /', { headers });
  expect([moved.text, moved.headers['set-cookie'].length]).toEqual(['b', 1]);
});

test('the cache stores a response without its sticky cookie, and a hit is not mirrored', async () => {
  const fresh = { 'cache-control': 'public, max-age=600' };
  const [a, b, shadow] = [await target('a', 200, fresh), await target('b', 200, fresh), await target('shadow')];
  const api = await define({ targets: [a.url, b.url], sticky: 'cookie', mirror: shadow.url }, { cache: true });
  const [cookie] = (await api.send()).headers['set-cookie'];
  const headers = { cookie: cookie.split(';')[0] };
  const hit = await until('there is a hit', async () => {
    const asked = a.seen.length + b.seen.length;
    const response = await api.send('GET /', { headers });
    return a.seen.length + b.seen.length === asked && response;
  });
  expect([hit.status, hit.headers['set-cookie']]).toEqual([200, undefined]);
  await api.send('GET /last');
  await until('the last copy has come', () => shadow.seen.some(({ url }) => url === '/last'));
  const asked = a.seen.length + b.seen.length;
  await until(
    'each miss is copied',
    async () => (await api.metric('mirrored_requests_total', 'result="responded"')) >= asked,
  );
  expect(shadow.seen).toHaveLength(asked);
});

test('a backup serves while the usual target fails its checks, and no longer', async () => {
  const [usual, spare] = [await target('u'), await target('z')];
  const health_check = { url: '/health', interval: '100ms', down_after: 1, timeout: '1m' };
  const api = await define({ targets: [usual.url, { url: spare.url, backup: true }], health_check });
  expect(await api.texts(6)).toBe('uuuuuu');
  usual.status = 500;
  await until('every process uses the backup', async () => (await api.texts(6)) === 'zzzzzz');
  expect((await api.stateOn(nodes()[0])).targets).toMatchObject([{ state: 'down' }, { backup: true, state: 'up' }]);
  usual.status = 200;
  await until('every process has returned', async () => (await api.texts(6)) === 'uuuuuu');
});

test('with one of two targets responding 503, retries hide it from every client and metrics show it', async () => {
  const [bad, good] = [await target('bad', 503), await target('good')];
  const api = await define({ targets: [bad.listed(), good.listed()], retry: true }, BY_KEY);
  const key = await keyTo(api, { quota_max: 300, quota_renewal_rate: 3600 });
  const responses = await Promise.all(many(300, (at) => api.send('PUT /', { ...using(key), body: `body ${at}` })));
  expect(new Set(responses.map(({ text }) => text))).toEqual(new Set(['good']));
  expect(new Set(good.seen.map(({ body }) => body)).size).toBe(300);
  expect((await api.send('GET /', using(key))).json.code).toBe('quota_exceeded');
  expect(await api.metric('target_requests_total', 'target="bad",status="5xx"')).toBe(bad.seen.length);
  expect(await api.metric('retries_total', 'result="made"')).toBe(bad.seen.length);
  expect(await api.metric('target_ejections_total', 'target="bad"')).toBeGreaterThanOrEqual(3);
});

test('a POST and a large body are tried once, and a try that hangs is replaced', async () => {
  const only = await target('a', 503);
  const api = await define({ url: only.url, retry: { max_body: '1kB' } });
  await api.send('POST /', { body: 'post' });
  await api.send('PUT /', { body: 'x'.repeat(1001) });
  expect(await api.send('PUT /', { body: 'small' })).toMatchObject({ status: 503, text: 'a' });
  expect(only.seen.map(({ body }) => body.length)).toEqual([4, 1001, 5, 5]);

  const [hung, good] = [await target('a', 0), await target('b')];
  await api.change({ targets: [hung.url, good.url], retry: { timeout: '300ms', attempts: 10 } });
  expect(await api.texts(1)).toBe('b');
  expect(await api.metric('target_requests_total', `target="${hung.url}",status="none"`)).toBeGreaterThan(0);
});

test('the budget keeps retries from multiplying an outage', async () => {
  const { url, seen } = await target('a', 503);
  const api = await define({ url, retry: { attempts: 5, backoff: 0 } });
  const began = performance.now();
  const responses = await Promise.all(many(200, () => api.send('GET /', { via: nodes()[0] })));
  const windows = 1 + Math.floor((performance.now() - began) / 9000);
  expect(new Set(responses.map(({ status, text }) => `${status} ${text}`))).toEqual(new Set(['503 a']));
  expect(seen.length).toBeLessThanOrEqual(200 + windows * (10 + 40));
  expect(await api.metric('retries_total', 'result="made"')).toBe(seen.length - 200);
  expect(await api.metric('retries_total', 'result="over_budget"')).toBeGreaterThan(0);
});

test('a target that responds 503 is ejected, and serves again once it works', async () => {
  const [bad, good] = [await target('a', 503), await target('b')];
  const api = await define({ targets: [bad.url, good.url], eject: { for: '1h' } });
  for (const via of nodes().slice(0, 2)) {
    expect(await api.texts(10, { via })).toBe('abababbbbb');
    expect((await api.stateOn(via)).targets.map(({ state }) => state)).toEqual(['ejected', 'up']);
  }
  await api.change({ targets: [bad.url, good.url], eject: { for: '50ms' } });
  await api.texts(12, { via: nodes()[2] });
  bad.status = 200;
  await until('it is back', async () => (await api.texts(1, { via: nodes()[2] })) === 'a');
});

test("a breaker shuts off only the target that fails, in our format and in Tyk's", async () => {
  const [bad, good] = [await target('a', 503), await target('b')];
  const breaker = { min_requests: 1, open_for: '1h', probe: false };
  const own = await define({ targets: [bad.url, good.url], eject: false, breaker });
  const rule = { method: 'GET', path: '/x', threshold_percent: 0.5, samples: 1, return_to_service_after: 3600 };
  const extended_paths = { circuit_breakers: [{ ...rule, disable_half_open_state: true }] };
  const classic = cluster().keyless('classic', {
    proxy: { enable_load_balancing: true, target_list: [bad.url, good.url] },
    version_data: { not_versioned: true, versions: { Default: { use_extended_paths: true, extended_paths } } },
  });
  await admin('POST /tyk/apis', classic);
  await admin('GET /tyk/reload/group?block=true');
  for (const [id, name] of [
    [own.id, '* /'],
    ['classic', 'GET /x'],
  ]) {
    for (const node of nodes()) {
      let texts = '';
      while (texts.length < 8) texts += (await node.send(`GET /${id}/x`)).text;
      // Each process has its own breaker to open.
      expect(texts.replaceAll('b', '').length).toBeLessThanOrEqual(node.conf.workers + 1);
      expect(texts).toMatch(/^a[ab]{7}$/);
      const { breakers } = (await node.must('GET /tyk/v1/upstreams')).items.find((item) => item.id === id);
      expect(breakers).toEqual([{ name, state: 'open', open_targets: [bad.url] }]);
    }
  }
});

test('a mirror gets admitted requests without their key, and one that hangs or is dead costs no client', async () => {
  const [real, shadow] = [await target('r'), await target('shadow', 0)];
  const api = await define({ url: real.url, mirror: { url: shadow.url, max_in_flight: 2, timeout: '10m' } }, BY_KEY);
  const key = await keyTo(api);
  const [via] = nodes();
  expect((await api.send('POST /rejected', { via })).status).toBe(401);
  for (const at of [1, 2, 3, 4, 5])
    expect((await api.send('POST /order', { via, ...using(key), body: `order ${at}` })).text).toBe('r');
  await until('two copies are held', () => shadow.held.length === 2);
  expect(shadow.seen.map(({ url, body, headers }) => `${url} ${body} ${headers.authorization}`).sort()).toEqual([
    '/order order 1 undefined',
    '/order order 2 undefined',
  ]);
  expect(await api.metric('mirrored_requests_total', 'result="dropped_busy"')).toBe(3);

  await api.change({ url: real.url, mirror: `http://127.0.0.1:${await reservePort()}` });
  expect(await api.texts(6, using(key))).toBe('rrrrrr');
  await until('all are counted', async () => (await api.metric('mirrored_requests_total', 'result="failed"')) === 6);
});
