import { expect, test } from 'vitest';
import { session, using } from '../support/cluster.js';
import { sharedCluster } from '../support/vitest.js';
import { addKey, burst, define, quota, statusOf } from './support.js';

const cluster = sharedCluster({ store: 'embedded', nodes: 1 }, (started) =>
  define(
    started.nodes[0],
    'apis',
    started.api('shop'),
    started.api('stock'),
    started.keyless('open'),
    started.api('inner', { proxy: { listen_path: '/open/inner/' } }),
    started.keyless('app', { proxy: { listen_path: '/app' } }),
    started.keyless('tenant', { proxy: { listen_path: '/t/{tenant}/' } }),
    started.keyless('off', { active: false }),
  ),
);
const node = () => cluster().nodes[0];
const call = (key, line = 'GET /shop/') => node().send(line, key && using(key));
const allowing = (...allowed_urls) => ({ access_rights: { shop: { allowed_urls } } });

test.each([
  ['key_missing', () => undefined, 'Bearer realm="api"'],
  ['key_unknown', () => 'nobody-has-this', 'Bearer realm="api", error="invalid_token"'],
  ['key_expired', () => addKey(node(), { expires: 1_000_000 }), 'Bearer realm="api", error="invalid_token"'],
  ['key_disabled', () => addKey(node(), { is_inactive: true }), 'Bearer realm="api", error="invalid_token"'],
])('%s is 401 with a challenge', async (code, keyFor, challenge) => {
  const { status, json, headers } = await call(await keyFor());
  expect([status, json, headers['www-authenticate']]).toEqual([401, { error: expect.any(String), code }, challenge]);
});

test('a key to another API is 403', async () => {
  expect(await call(await addKey(node()), 'GET /stock/')).toMatchObject({
    status: 403,
    json: { code: 'api_forbidden' },
  });
});

test.each([
  ['quota_exceeded', { ...burst(50), ...quota(2) }, 3600],
  ['rate_limited', burst(2), 18_000],
])('%s is 429, with headers that count down to it', async (code, limits, wait) => {
  const key = await addKey(node(), limits);
  const responses = [await call(key), await call(key), await call(key)];
  const told = responses.map(({ status, headers }) => [
    status,
    headers['x-ratelimit-limit'],
    headers['x-ratelimit-remaining'],
  ]);
  expect(told).toEqual([
    [200, '2', '1'],
    [200, '2', '0'],
    [429, '2', '0'],
  ]);
  const { json, headers } = responses[2];
  expect(json.code).toBe(code);
  expect(Number(headers['retry-after'])).toBeLessThanOrEqual(wait);
  expect(Number(headers['retry-after'])).toBeGreaterThan(wait - 120);
  expect(Number(headers['x-ratelimit-reset'])).toBeGreaterThan(Date.now() / 1000);
});

test('no header speaks of a limit that is not there, or of a renewal that never comes', async () => {
  expect((await call(await addKey(node()))).headers['x-ratelimit-limit']).toBeUndefined();
  const key = await addKey(node(), quota(1, 0));
  await call(key);
  const { status, headers } = await call(key);
  expect([status, headers['retry-after']]).toEqual([429, undefined]);
});

test('allowed_urls are anchored, and method and path must fit one rule however the path is read', async () => {
  const key = await addKey(
    node(),
    allowing({ url: '/items', methods: ['POST'] }, { url: '/items/{id}', methods: ['GET'] }),
  );
  for (const line of ['POST /shop/items', 'GET /shop/items/7', 'GET /shop/items/a%20b']) {
    expect([line, await statusOf(node(), key, line)]).toEqual([line, 200]);
  }
  for (const line of ['POST /shop/items/7', 'GET /shop/items/7/x', 'GET /shop/x/items/7', 'GET /shop/items/7%2Fx']) {
    expect([line, (await call(key, line)).json.code]).toEqual([line, 'path_forbidden']);
  }
});

test('an endpoint limit counts a path however it is spelt', async () => {
  const endpoints = [{ path: '/search', methods: [{ name: 'GET', limit: burst(1) }] }];
  const key = await addKey(node(), { access_rights: { shop: { endpoints } } });
  expect(await statusOf(node(), key, 'GET /shop/search')).toBe(200);
  expect(await statusOf(node(), key, 'GET /shop/%73earch')).toBe(429);
  expect(await statusOf(node(), key, 'GET /shop/other')).toBe(200);
});

test.each([
  ['/app/x', 200, '/x'],
  ['/apple', 404],
  ['/off/', 404],
  ['/t/acme/a/b?c=1', 200, '/a/b?c=1'],
  ['/open/files/a%2F%2Fb', 200, '/files/a%2F%2Fb'],
  ['/open/inner/x', 401],
  ['/open/%69nner/x', 400],
  ['/open/inner%2Fx', 400],
])('%s gives %i', async (path, status, url) => {
  const response = await call(undefined, `GET ${path}`);
  expect([response.status, response.json.url]).toEqual([status, url]);
});

test('a chosen name is enough to read, use and delete a key, and no log line holds a key', async () => {
  const { key, key_hash } = await node().must('POST /tyk/keys/my-old-key', session(['shop'], { alias: 'Ada' }));
  expect(key_hash).toMatch(/^[0-9a-f]{16}$/);
  expect(await node().must('GET /tyk/keys/my-old-key')).toMatchObject({ alias: 'Ada' });
  expect((await node().must('GET /tyk/keys?api_id=shop')).keys).toContain(key_hash);
  expect(await statusOf(node(), 'my-old-key')).toBe(200);
  await node().must('DELETE /tyk/keys/my-old-key');
  expect(await statusOf(node(), 'my-old-key')).toBe(401);
  expect([key, 'my-old-key'].filter((secret) => node().output.includes(secret))).toEqual([]);
});

test('a chosen name may be in any script', async () => {
  await node().must(`POST /tyk/keys/${encodeURIComponent('clé/鍵')}`, session(['shop']));
  expect(await statusOf(node(), Buffer.from('clé/鍵').toString('latin1'))).toBe(200);
});
