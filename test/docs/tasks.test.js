// biome-ignore-all lint/suspicious/noTemplateCurlyInString: variables of our format.
// Applies each example in docs/tasks.md to three nodes, and checks what the page says of it. Only its hosts are changed.
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { expect, onTestFinished, test } from 'vitest';
import { commandOf } from '../support/command.js';
import { startServer } from '../support/http.js';
import { sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { clientChecks } from './client-tasks.js';
import { operatorChecks } from './operator-tasks.js';
import { blocksIn, fileOf, read, TASKS } from './pages.js';

const ISSUER = 'https://id.example.com';
const APP = 'https://app.example.com';

const conf = { secrets: { SHOP: 'upstream-secret' }, trusted_proxies: ['127.0.0.1'] };
const cluster = sharedCluster({ nodes: 3, conf }, ({ nodes }) => nodes[0].must('POST /tyk/v1/tenants', { id: 'acme' }));

async function newKey(fields) {
  const { key } = await cluster().nodes[0].must('POST /tyk/v1/keys', { tenant: 'acme', name: 'Test', ...fields });
  return key;
}

/** It keeps its `requests`, and responds with its name, or with a `status` or `body` that it is given. */
async function startUpstream(name) {
  const upstream = await startServer(async (incoming, response) => {
    const { method, url, headers } = incoming;
    upstream.requests.push({ method, url, headers, body: Buffer.concat(await incoming.toArray()).toString() });
    if (!upstream.hangs) response.writeHead(upstream.status, { 'content-type': 'text/plain' }).end(upstream.body);
  });
  onTestFinished(upstream.stop);
  return Object.assign(upstream, { requests: [], status: 200, body: name, hangs: false });
}

/** Gives the task's upstreams by host, and `send`, which takes the nodes in turn and has a key of `acme` by default. */
async function apply(section) {
  const { nodes } = cluster();
  const hosts = {};
  const REMOTE = /http:\/\/([\w-]+):3000|https:\/\/(id)\.example\.com(?=\/jwks)/g;
  for (const [, name, provider] of section.matchAll(REMOTE)) hosts[name ?? provider] ??= await startUpstream(name);
  const folder = `task-${[...TASKS.values()].indexOf(section)}`;
  nodes[1].write(`${folder}/.keep`, '');
  for (const block of blocksIn(section, 'yaml')) {
    const local = block.replace(REMOTE, (_, name, provider) => hosts[name ?? provider].url);
    const others = local.match(/\w+:\/\/(?!127\.0\.0\.1:)[^\s"\],]+/g) ?? [];
    expect(
      others.filter((url) => url !== ISSUER && url !== APP),
      'only loopback is reached',
    ).toEqual([]);
    nodes[1].write(`${folder}/${fileOf(block) ?? 'gateway/shop.yaml'}`, local);
  }
  const [script = 'conclave apply gateway'] = blocksIn(section, 'sh');
  for (const [, words] of script.matchAll(/^conclave (.*?) *(?:#.*)?$/gm))
    await commandOf(nodes[1]).must(words, { cwd: `${nodes[1].dir}/${folder}` });
  await nodes[1].must('GET /tyk/reload/group?block=true');

  const usualKey = await newKey();
  let turn = 0;
  const send = (line, { key = usualKey, headers, body } = {}) =>
    nodes[turn++ % nodes.length].send(line, {
      body,
      headers: { ...(key && { authorization: `Bearer ${key}` }), ...headers },
    });
  /** The upstream's name, or else the gateway's status and code. */
  async function outcome(line, options) {
    const { status, json, text } = await send(line, options);
    return status === 200 ? text : `${status} ${json?.code ?? text}`;
  }
  async function tally(count, line, options) {
    const counts = {};
    for (let sent = 0; sent < count; sent++) {
      const result = await outcome(line, options);
      counts[result] = (counts[result] ?? 0) + 1;
    }
    return counts;
  }
  return { ...hosts, send, outcome, tally };
}

const ANONYMOUS = { key: null };

const CHECKS = {
  async 'Open an API to everyone'({ outcome, shop }) {
    const start = performance.now();
    let last = 'shop';
    while (last === 'shop' && shop.requests.length < 300) last = await outcome('GET /shop/orders', ANONYMOUS);
    expect([shop.requests[0].url, last]).toEqual(['/orders', '429 api_rate_limited']);
    const refilled = Math.ceil((performance.now() - start) / 600);
    expect(shop.requests.length).toBeGreaterThanOrEqual(100);
    expect(shop.requests.length).toBeLessThanOrEqual(100 + refilled);
  },

  async 'Open one path, and deny another'({ outcome }) {
    expect(await outcome('GET /shop/health', ANONYMOUS)).toBe('shop');
    expect(await outcome('GET /shop/orders', ANONYMOUS)).toBe('401 key_missing');
    expect(await outcome('GET /shop/orders')).toBe('shop');
    for (const path of ['admin', 'admin/users', 'ADMIN/users'])
      expect(await outcome(`GET /shop/${path}`)).toBe('403 endpoint_forbidden');
  },

  async 'Sell a plan with a quota'({ tally }) {
    const [first, second] = [await newKey({ tenant: 'globex' }), await newKey({ tenant: 'globex' })];
    expect(await tally(3, 'GET /shop', { key: first })).toEqual({ shop: 3 });
    expect(await tally(4, 'GET /shop', { key: second })).toEqual({ shop: 2, '429 quota_exceeded': 2 });
  },

  async 'Give each customer a budget for a model'({ send, llama }) {
    const key = await newKey({ tenant: 'initech' });
    llama.body = JSON.stringify({ usage: { prompt_tokens: 1000, completion_tokens: 2000 } });
    async function call(model) {
      const { status, json } = await send('POST /ai/v1/chat/completions', { key, body: { model, max_tokens: 3000 } });
      return json?.error.code ?? status;
    }
    expect([await call('large'), await call('fast')]).toEqual(['model_forbidden', 200]);
    await until('the budget is spent', async () => (await call('fast')) === 'budget_exceeded');
    await cluster().nodes[0].must('POST /tyk/v1/tenants/initech/top-up', { unit: 'tokens', amount: 2000 });
    expect([await call('fast'), llama.requests.map(({ body }) => JSON.parse(body).model)]).toEqual([
      200,
      Array(2).fill('llama-3.1-8b'),
    ]);
  },

  async 'Ask for a scope'({ outcome }) {
    const [reader, writer] = [await newKey({ scopes: ['orders:read'] }), await newKey({ scopes: ['orders:write'] })];
    expect(await outcome('GET /shop/orders')).toBe('403 scope_missing');
    expect(await outcome('GET /shop/orders', { key: reader })).toBe('shop');
    expect(await outcome('POST /shop/orders', { key: reader })).toBe('403 scope_missing');
    expect(await outcome('POST /shop/orders', { key: writer })).toBe('shop');
  },

  async 'Accept JWTs'({ outcome, shop, id }) {
    const { publicKey, privateKey } = await generateKeyPair('ES256');
    id.body = JSON.stringify({ keys: [{ ...(await exportJWK(publicKey)), kid: 'a' }] });
    const signed = async (claims) => ({
      key: await new SignJWT({ iss: ISSUER, aud: 'shop', sub: 'ada', ...claims })
        .setProtectedHeader({ alg: 'ES256', kid: 'a' })
        .setExpirationTime('1h')
        .sign(privateKey),
    });
    expect(await outcome('GET /shop', await signed())).toBe('shop');
    expect(shop.requests[0].headers['x-conclave-subject']).toBe('ada');
    expect(await outcome('GET /shop', await signed({ aud: 'mail' }))).toBe('401 jwt_wrong_audience');
    expect(await outcome('GET /shop', await signed({ iss: APP }))).toBe('401 jwt_wrong_issuer');
    expect(await outcome('GET /shop', ANONYMOUS)).toBe('401 jwt_missing');
  },

  async 'Let a browser call'({ send, shop }) {
    const asks = { 'access-control-request-method': 'PUT', 'access-control-request-headers': 'authorization' };
    const preflight = (origin) => send('OPTIONS /shop', { ...ANONYMOUS, headers: { origin, ...asks } });
    expect(await preflight(APP)).toMatchObject({
      status: 204,
      headers: { 'access-control-allow-origin': APP, 'access-control-max-age': '600' },
    });
    expect((await preflight(ISSUER)).headers).not.toHaveProperty('access-control-allow-origin');
    expect(shop.requests).toEqual([]);
    expect((await send('PUT /shop', { headers: { origin: APP } })).headers['access-control-allow-origin']).toBe(APP);
  },

  async 'Allow only some addresses'({ outcome }) {
    const from = (address) => outcome('GET /shop', { headers: { 'x-forwarded-for': address } });
    expect(await from('10.1.2.3')).toBe('shop');
    expect([await from('10.9.0.1'), await from('192.0.2.1')]).toEqual(Array(2).fill('403 address_forbidden'));
  },

  async 'Send a secret to the upstream'({ send, shop }) {
    await send('GET /shop');
    expect(shop.requests[0].headers).toMatchObject({ authorization: 'Bearer upstream-secret', 'x-customer': 'acme' });
    const stored = await cluster().nodes[2].must('GET /tyk/v1/apis/shop');
    expect(stored.request_headers.set.authorization).toBe('Bearer ${secrets.SHOP}');
  },

  async 'Rewrite a path'({ send, shop }) {
    await send('GET /shop/books/7?lang=en');
    await send('GET /shop/books');
    expect(shop.requests.map(({ url }) => url)).toEqual(['/library?book=7&lang=en', '/books']);
  },

  async 'Route by a header'({ outcome }) {
    expect(await outcome('GET /shop', { headers: { 'x-beta': '1' } })).toBe('shop-v2');
    expect(await outcome('GET /shop', { headers: { 'x-beta': '0' } })).toBe('shop');
    expect(await outcome('GET /shop')).toBe('shop');
  },

  async 'Release to a canary'({ tally }) {
    expect(await tally(30, 'GET /shop')).toEqual({ shop: 27, 'shop-v2': 3 });
  },

  async 'Retry, and fall back to a backup'({ outcome, tally, shop }) {
    expect(await tally(6, 'GET /shop')).toEqual({ shop: 6 });
    shop.status = 503;
    expect(await outcome('POST /shop')).toBe('503 shop');
    expect(await tally(12, 'GET /shop')).toEqual({ standby: 12 });
  },

  async 'Mirror traffic'({ outcome, 'shop-v2': mirror }) {
    mirror.hangs = true;
    expect(await outcome('POST /shop/orders', { body: 'tea' })).toBe('shop');
    await until('the mirror has its copy', () => mirror.requests.length > 0);
    expect(mirror.requests).toMatchObject([{ method: 'POST', url: '/orders', body: 'tea' }]);
  },

  async 'Cache and compress'({ send, tally, shop }) {
    shop.body = 'tea '.repeat(1000);
    expect(await tally(3, 'GET /shop/menu', ANONYMOUS)).toEqual({ [shop.body]: 3 });
    const { headers } = await send('GET /shop/menu', { ...ANONYMOUS, headers: { 'accept-encoding': 'gzip' } });
    expect(headers).toMatchObject({ 'content-encoding': 'gzip', 'cache-status': expect.stringContaining('hit') });
    expect(shop.requests).toHaveLength(1);
  },

  async 'Mock an endpoint'({ send, outcome, shop }) {
    expect(await send('GET /shop/stock')).toMatchObject({ status: 200, json: { items: 3 } });
    expect(await outcome('GET /shop/stock', ANONYMOUS)).toBe('401 key_missing');
    expect(shop.requests).toEqual([]);
  },

  async 'Validate requests against OpenAPI'({ outcome, shop }) {
    const order = (body) => outcome('POST /shop/orders', { body, headers: { 'content-type': 'application/json' } });
    expect([await order({}), await order({ item: 'tea' })]).toEqual(['422 request_invalid', 'shop']);
    expect(shop.requests.map(({ body }) => body)).toEqual(['{"item":"tea"}']);
  },

  async 'Serve two versions'({ send, 'shop-v2': second }) {
    expect(await send('GET /shop/v1/orders')).toMatchObject({
      text: 'shop',
      headers: { sunset: 'Sat, 31 Jan 2099 00:00:00 GMT' },
    });
    expect((await send('GET /shop/v2/orders')).headers).not.toHaveProperty('sunset');
    expect(second.requests.map(({ url }) => url)).toEqual(['/orders']);
  },

  async 'Call a webhook on a rejection'({ outcome, alerts }) {
    expect(await outcome('GET /shop/orders', ANONYMOUS)).toBe('401 key_missing');
    const { url, body } = await until('the webhook is called', () => alerts.requests[0]);
    expect([url, JSON.parse(body)]).toMatchObject([
      '/hook',
      { event: 'key_missing', api: 'shop', path: '/shop/orders' },
    ]);
  },

  async 'Use other values in each environment'({ tally, 'shop-v2': canary }) {
    expect(await tally(6, 'GET /shop')).toEqual({ shop: 6 });
    const { upstream } = await cluster().nodes[2].must('GET /tyk/v1/apis/shop');
    expect(upstream.targets[1]).toEqual({ url: canary.url, weight: 0 });
  },

  ...operatorChecks(cluster),
  ...clientChecks(cluster),
};

/** Tasks that need nodes or programs of their own, with the file that runs each one's example. */
const CHECKED_ELSEWHERE = {
  'Balance over the pods of a service': 'test/proxy/discovery.test.js',
  'Put the nodes behind a TCP load balancer': 'test/deploy/proxy-protocol.test.js',
  'Take a node out for maintenance': 'test/cluster/drain.test.js',
  'Run on Kubernetes': 'test/deploy/helm.test.js',
  'Upgrade with no downtime': 'test/deploy/upgrade.test.js',
};

test('every task has a check, and every check a task', () => {
  expect([...TASKS.keys()].sort()).toEqual([...Object.keys(CHECKS), ...Object.keys(CHECKED_ELSEWHERE)].sort());
  for (const [title, file] of Object.entries(CHECKED_ELSEWHERE)) expect(read(file)).toContain(`TASKS.get('${title}')`);
});

test.each(Object.keys(CHECKS))('%s', async (title) => CHECKS[title](await apply(TASKS.get(title))));
