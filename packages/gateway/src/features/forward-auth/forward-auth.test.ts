import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readOwn, serve } from '../../harness.fixture.ts';
import { ADA, guarded, startService } from './service.fixture.ts';

const uris = (calls) => calls.map(({ headers }) => headers['x-forwarded-uri']);
const allowAll = (_, response) => response.end();

test('the service gets a description of the request, and the upstream its body and the user', async () => {
  const { send, calls, counted } = await guarded();
  const headers = {
    ...ADA.headers,
    cookie: 'a=1; conclave_console=x',
    'if-none-match': '"1"',
    'accept-encoding': 'br',
  };
  const { json } = await send('POST /shop/a/../orders?x=%20', { headers, body: 'hello', host: 'shop.test' });
  expect(json).toMatchObject({ url: '/orders?x=%20', body: 'hello', headers: { 'x-user': 'ada' } });
  expect(calls).toMatchObject([{ method: 'GET', url: '/check', body: '' }]);
  const { host: _, connection: __, ...sent } = calls[0].headers;
  expect(sent).toEqual({
    'x-badge': 'ada',
    cookie: 'a=1',
    'x-forwarded-method': 'POST',
    'x-forwarded-proto': 'http',
    'x-forwarded-host': 'shop.test',
    'x-forwarded-uri': '/shop/orders?x=%20',
    'x-forwarded-for': '10.0.0.1',
  });
  expect(counted).toMatchObject({
    'conclave_forward_auth_decisions_total shop allowed': 1,
    'conclave_forward_auth_duration_seconds shop': 1,
  });
});

test('a client cannot describe another request, to the service or the upstream', async () => {
  const { send, calls } = await guarded();
  const overrides = [
    'X-Forwarded-Uri',
    'x_forwarded_method',
    'X-Original-URL',
    'X-Rewrite-Url',
    'X-HTTP-Method-Override',
  ];
  const others = ['X-Forwarded-Host', 'Forwarded', 'X-Forwarded-Prefix', 'X-Forwarded-User', 'X-Conclave-Tenant'];
  const forged = (names) => ({
    headers: { ...ADA.headers, ...Object.fromEntries(names.map((name) => [name, 'forged'])) },
  });
  expect((await send('GET /shop/', forged(overrides))).body).not.toContain('forged');
  await send('GET /shop/', forged(others));
  expect(JSON.stringify(calls)).not.toContain('forged');
});

test('send_headers limits what is sent, and headers replace those of the client', async () => {
  const { send, calls } = await guarded({ send_headers: ['X-Badge', 'x-secret'], headers: { 'X-Secret': 'ours' } });
  await send('GET /shop/', { headers: { ...ADA.headers, cookie: 'a=1', 'x-secret': 'theirs' } });
  expect(calls[0].headers).toMatchObject({ 'x-badge': 'ada', 'x-secret': 'ours' });
  expect(calls[0].headers.cookie).toBeUndefined();
});

test.each([
  ['/shop/%61dmin', ['/shop/%61dmin', '/shop/admin'], 403],
  ['/shop/admin;a/b', ['/shop/admin;a/b', '/shop/admin/b'], 403],
  ['/shop/admin%2Fb', ['/shop/admin%2Fb', '/shop/admin/b'], 403],
  ['/shop/a%20b%3F%25', ['/shop/a%20b%3F%25'], 200],
])('%s must be admitted under each reading', async (path, asked, status) => {
  const handler = ({ headers }, response) =>
    response.writeHead(/^\/shop\/admin(\/|$)/.test(headers['x-forwarded-uri']) ? 403 : 200).end();
  const { send, calls } = await guarded({ handler });
  expect([(await send(`GET ${path}`)).status, uris(calls)]).toEqual([status, asked]);
});

test.each([
  ['path', '/shop/v1/a'],
  ['query:v', '/shop/a?v=v1'],
])('the URI has the version that is named by %s', async (from, uri) => {
  const { send, calls } = await guarded({ fields: { versions: { from, list: { v1: {} } } } });
  await send(`GET ${uri}`, ADA);
  expect(uris(calls)).toEqual([uri]);
});

test('after an internal redirect the service judges the new path', async () => {
  const routes = [{ match: '/cart', rewrite: 'api://self/basket' }];
  const { send, calls } = await guarded({ fields: { routes } });
  expect((await send('GET /shop/cart', ADA)).json).toMatchObject({ url: '/basket', headers: { 'x-user': 'ada' } });
  expect(uris(calls)).toEqual(['/shop/cart', '/shop/basket']);
});

test('a rejection reaches the client whole, and still encoded', async () => {
  const headers = {
    location: 'https://login.test/?rd=1',
    'www-authenticate': 'Basic',
    'set-cookie': ['a=1', 'b=2'],
    'content-encoding': 'gzip',
  };
  const { open } = await guarded({
    handler: (_, response) => response.writeHead(302, headers).end(gzipSync('Sign in')),
  });
  const response = await fetch(`${await open()}/shop/`, { redirect: 'manual' });
  expect([response.status, await response.text(), response.headers.getSetCookie()]).toEqual([
    302,
    'Sign in',
    ['a=1', 'b=2'],
  ]);
  expect(Object.fromEntries(response.headers)).toMatchObject({
    location: headers.location,
    'www-authenticate': 'Basic',
  });
});

test.each([
  ['a 500', (_, response) => response.writeHead(500).end('at 127.0.0.1')],
  ['a 304', (_, response) => response.writeHead(304).end()],
  ['a reset', (_, response) => response.destroy()],
  ['nonsense', (_, response) => response.socket.end('nonsense\r\n\r\n')],
  ['a 200 that is cut short', (_, response) => response.socket.end('HTTP/1.1 200 OK\r\ncontent-length: 9\r\n\r\nab')],
  ['a large body', (_, response) => response.end(Buffer.alloc(2 << 20))],
  ['silence', () => {}, '50ms'],
])('%s closes the API, and is not cached', async (_, handler, timeout = '1m') => {
  const { send, counted } = await guarded({ handler, timeout, cache: '1m' });
  for (const { status, code, body } of [await send('GET /shop/'), await send('GET /shop/')]) {
    expect([status, code]).toEqual([503, 'forward_auth_failed']);
    expect(body).not.toContain('127.0.0.1');
  }
  expect(counted['conclave_forward_auth_decisions_total shop failed']).toBe(2);
});

test('a key comes first, and is not charged for a request that the service denies', async () => {
  const { send, outcomes, putKey, calls } = await guarded({ fields: { auth: 'key' } });
  await putKey('k', { allowance: { quota: { max: 1, periodMs: 3_600_000 } } });
  expect([await outcomes(['GET /shop/'], ADA), calls.length]).toEqual([['key_missing'], 0]);
  expect(await outcomes(['GET /shop/', 'GET /shop/'], { key: 'k' })).toEqual([401, 401]);
  expect(await outcomes(['GET /shop/', 'GET /shop/'], { key: 'k', ...ADA })).toEqual([200, 'quota_exceeded']);
  expect((await send('GET /shop/', { key: 'k' })).stoppedAt).toBe('forward_auth');
});

test('the service gets the identity of a key in its place, and is asked again only if that has changed', async () => {
  const handler = ({ headers }, response) =>
    response.writeHead(headers['x-conclave-scopes'] === 'read' ? 200 : 403).end();
  const { send, putKey, calls } = await guarded({ handler, fields: { auth: 'key' } });
  async function after(scopes, metadata) {
    await putKey('k', { keyOwner: { tenant: 'acme', scopes }, metadata });
    return [(await send('GET /shop/', { key: 'k' })).status, calls.splice(0).length];
  }
  await after(['read'], {});
  expect(await after(['read'], { edited: 'yes' })).toEqual([200, 1]);
  expect(await after([], {})).toEqual([403, 2]);
  expect(await after(['read'], {})).toEqual([200, 2]);
  await send('GET /shop/', { key: 'k' });
  expect(calls[0].headers).toMatchObject({ 'x-conclave-key-id': 'k', 'x-conclave-tenant': 'acme' });
  expect(calls[0].headers.authorization).toBeUndefined();
});

test('limit_status is behind the service too', async () => {
  const { send, putKey } = await guarded({ fields: { auth: 'key', limit_status: '/limits' } });
  await putKey('k');
  expect((await send('GET /shop/limits', { key: 'k' })).status).toBe(401);
});

test.each([
  [undefined, ['own=1']],
  [true, ['own=1', 'a=1', 'b=2; Path=/']],
  [['b'], ['own=1', 'b=2; Path=/']],
])('copy_cookies: %j', async (copy_cookies, expected) => {
  const handler = (_, response) => response.setHeader('set-cookie', ['a=1', 'b=2; Path=/']).end();
  const upstream = (_, response) => response.setHeader('set-cookie', 'own=1').end();
  const { open } = await guarded({ handler, copy_cookies, options: { upstream } });
  expect((await fetch(`${await open()}/shop/`)).headers.getSetCookie()).toEqual(expected);
});

test('a route that adds the check takes every reading of its path, and one that drops it only its own', async () => {
  const { url } = await startService();
  const { outcomes } = await serve([
    { kind: 'api', routes: [{ match: '/admin/*', forward_auth: url }] },
    { kind: 'api', id: 'wiki', forward_auth: url, routes: [{ match: 'GET /public', forward_auth: false }] },
  ]);
  expect(await outcomes(['GET /shop/a', 'GET /shop/ADMIN/a', 'GET /shop/%61dmin'])).toEqual([200, 401, 401]);
  expect(await outcomes(['GET /wiki/public', 'GET /wiki/PUBLIC', 'GET /wiki/public/'])).toEqual([200, 401, 401]);
});

test('an API without it has no step for it', async () => {
  const { send } = await serve({ kind: 'api' });
  const plain = (await send('GET /shop/')).record.progress.pipeline.steps;
  expect(plain.map(({ name }) => name)).toEqual(['drop_forged_identity', 'forward']);
  const other = await guarded({ handler: allowAll });
  expect((await other.send('GET /shop/')).record.progress.pipeline.steps.length).toBeGreaterThan(plain.length);
});

test.each([
  [{ url: 'auth:9000' }, 'forward_auth.url: expected an http://'],
  [{ url: undefined, address: 'http://auth' }, 'did you mean url?'],
  [{ copy_headers: ['x-auth-*'] }, 'only whole names'],
  [{ copy_headers: ['Content-Length'] }, 'is set by the connection'],
  [{ copy_headers: ['x-conclave-tenant'] }, 'is set by the gateway'],
  [{ send_headers: ['X-Original-URL'] }, 'is never sent'],
  [{ cache: '1h' }, 'forward_auth.cache: expected at most 10m'],
  [{ timeout: 2 }, 'with a unit'],
])('%j is an error', (fields, message) => {
  expect(() => readOwn({ kind: 'api', forward_auth: { url: 'http://auth', ...fields } })).toThrow(message);
});
