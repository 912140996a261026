// biome-ignore-all lint/suspicious/noTemplateCurlyInString: variables of our format.
import { expect, test } from 'vitest';
import { serve } from '../harness.fixture.ts';

/** Each route tells the upstream its position. */
const numbered = (matches, more) => ({
  kind: 'api',
  routes: matches.map((match, at) => ({ match, request_headers: { set: { 'x-route': at } } })),
  ...more,
});
const routeOf = ({ json, code }) => code ?? json.headers['x-route'] ?? 'none';
const keyOf = (tenant, more) => ({ orgId: tenant, keyOwner: { tenant }, ...more });

test.each([
  ['GET /users/{id}', 'GET /users/7', {}, true],
  ['GET /users/{id}', 'GET /users/7/', {}, true],
  ['GET /users/{id}', 'GET /users/7/x', {}, false],
  ['GET /users/{id}', 'GET /users/', {}, false],
  ['GET /users/{id}', 'POST /users/7', {}, false],
  ['/users/{id:[0-9]+}', 'GET /users/me', {}, false],
  ['put,post /a.b', 'POST /a.b', {}, true],
  ['/a.b', 'GET /axb', {}, false],
  ['/files/*', 'GET /files', {}, true],
  ['/files/*', 'GET /files/a/b', {}, true],
  ['/files/*', 'GET /filesystem', {}, false],
  ['/', 'GET ', {}, true],
  ['/café', 'GET /caf%C3%A9', {}, true],
  ['DELETE', 'DELETE /any', {}, true],
  [{ path: { regex: '\\.png$' } }, 'GET /a/b.png', {}, true],
  [{ host: '*.shop.test' }, 'GET /', { host: 'EU.shop.test:8080' }, true],
  [{ host: '*.shop.test' }, 'GET /', { host: 'myshop.test' }, false],
  [{ headers: { 'X-Beta': 1 } }, 'GET /', { 'x-beta': '1' }, true],
  [{ headers: { 'X-Beta': 1 } }, 'GET /', { 'x-beta': '10' }, false],
  [{ headers: { 'x-beta': false } }, 'GET /', {}, true],
  [{ headers: { 'x-v': { regex: '^2\\.' } } }, 'GET /', { 'x-v': '2.1' }, true],
  [{ query: { v: ['a b', 'c'] } }, 'GET /?v=a+b', {}, true],
  [{ query: { debug: true } }, 'GET /?debug', {}, true],
  [{ cookies: { beta: 'yes' } }, 'GET /', { cookie: 'a=1; beta=yes' }, true],
  [{ method: 'GET', cookies: { beta: 'yes' } }, 'POST /', { cookie: 'beta=yes' }, false],
])('%j and %s %j: %s', async (match, line, headers, matches) => {
  const { send } = await serve(numbered([match]));
  expect(routeOf(await send(line.replace(' ', ' /shop'), { headers, host: headers.host }))).toBe(
    matches ? '0' : 'none',
  );
});

test("the first route that matches applies, and what it holds replaces the API's", async () => {
  const request_headers = { set: { 'x-api': 'yes' } };
  const routes = [
    { match: '/a/b', request_headers: { set: { 'x-own': 'yes' } } },
    { match: '/a/*', request_headers: false, method: 'PUT' },
    { match: '/c', keep_path: true },
  ];
  const { send } = await serve({ kind: 'api', request_headers, routes });
  const seen = async (path) => {
    const { method, url, headers } = (await send(`GET /shop${path}`)).json;
    return [method, url, headers['x-api'], headers['x-own']];
  };
  expect(await Promise.all(['/a/b', '/a/c', '/c', '/d'].map(seen))).toEqual([
    ['GET', '/a/b', undefined, 'yes'],
    ['PUT', '/a/c', undefined, undefined],
    ['GET', '/shop/c', 'yes', undefined],
    ['GET', '/d', 'yes', undefined],
  ]);
});

test('no spelling of a path evades a route that denies or checks, or widens one that opens', async () => {
  const routes = [
    { match: 'GET /admin/*', deny: true },
    { match: 'GET /open/{id}', auth: 'none' },
    { match: '/orders', scopes: ['orders'] },
    { match: '/reports', auth: 'basic' },
  ];
  const { outcomes, putKey } = await serve({ kind: 'api', auth: 'key', routes });
  await putKey('k', keyOf('acme'));
  const spellings = (name) => [
    name,
    `${name}/`,
    name.toUpperCase(),
    `%${name.charCodeAt(0).toString(16)}${name.slice(1)}`,
    `${name};x`,
  ];
  const of = (name) =>
    outcomes(
      spellings(name).map((path) => `GET /shop/${path}`),
      { key: 'k' },
    );
  expect(new Set([...(await of('admin')), ...(await outcomes(['HEAD /shop/admin', 'GET /shop/admin%2Fx']))])).toEqual(
    new Set(['endpoint_forbidden']),
  );
  expect(new Set(await of('orders'))).toEqual(new Set(['scope_missing']));
  expect(await of('reports')).toEqual(['basic_malformed', 'basic_malformed', ...Array(3).fill('ambiguous_path')]);
  const near = [
    'GET /shop/open/1/',
    'GET /shop/OPEN/1',
    'GET /shop/open/1%2F2',
    'POST /shop/open/1',
    'HEAD /shop/open/1',
  ];
  expect(await outcomes(['GET /shop/open/1', ...near])).toEqual([200, ...near.map(() => 'key_missing')]);
});

test('a route that opens needs every value of a repeated parameter to fit', async () => {
  const { outcomes } = await serve({
    kind: 'api',
    auth: 'key',
    routes: [{ match: { query: { op: 'ping' } }, auth: 'none' }],
  });
  expect(await outcomes(['GET /shop?op=ping', 'GET /shop?op=ping&op=drop'])).toEqual([200, 'key_missing']);
});

test('an open route of a protected API does not pass a key on', async () => {
  const routes = [
    { match: '/open', auth: 'none' },
    { match: '/hook', auth: 'none', keep_credentials: true },
  ];
  const { send } = await serve({ kind: 'api', auth: 'key', routes });
  const passed = async (path) => (await send(`GET /shop${path}`, { key: 'k' })).json.headers.authorization;
  expect([await passed('/open'), await passed('/hook')]).toEqual([undefined, 'k']);
});

test("a route matches the caller's tenant, and follows a key that has changed since it was cached", async () => {
  const { send, putKey } = await serve(numbered([{ tenant: 'acme' }, { tenant: ['globex'] }], { auth: 'key' }));
  await putKey('k', keyOf('acme'));
  const taken = async (key) => routeOf(await send('GET /shop', { key }));
  expect([await taken('k'), await taken('k'), await taken('wrong'), await taken()]).toEqual([
    '0',
    '0',
    'key_unknown',
    'key_missing',
  ]);
  await putKey('k', keyOf('globex'));
  expect(await taken('k')).toBe('1');
  await putKey('k', keyOf('initech'));
  expect(await taken('k')).toBe('none');
});

test('no route denies a caller on the strength of a cached key', async () => {
  const { outcomes, putKey } = await serve({
    kind: 'api',
    auth: 'key',
    routes: [{ match: { tenant: 'trial' }, deny: true }],
  });
  for (const [tenant, outcome] of [
    ['trial', 'endpoint_forbidden'],
    ['acme', 200],
    ['trial', 'endpoint_forbidden'],
  ]) {
    await putKey('k', keyOf(tenant));
    expect(await outcomes(['GET /shop'], { key: 'k' })).toEqual([outcome]);
  }
});

test('a share keeps its callers as it grows, and is near its size', async () => {
  const callers = Array.from({ length: 300 }, (_, at) => `user-${at}`);
  async function inside(percent) {
    const routes = [{ match: { percent, sticky: 'header:x-user' }, mock: { status: 204 } }];
    const { send } = await serve({ kind: 'api', mock: {}, routes });
    const statuses = await Promise.all(
      callers.map(async (user) => (await send('GET /shop', { headers: { 'x-user': user } })).status),
    );
    return callers.filter((_, at) => statuses[at] === 204);
  }
  const [none, few, more, all] = [await inside(0), await inside('10%'), await inside(50), await inside(100)];
  expect([none, all, more]).toEqual([[], callers, expect.arrayContaining(few)]);
  expect(Math.abs(few.length - 30)).toBeLessThan(15);
  expect(Math.abs(more.length - 150)).toBeLessThan(30);
});

test("routes share the API's rate limit, unless they have their own", async () => {
  const routes = [
    { match: '/a', timeout: '1s' },
    { match: '/own', rate_limit: '1/h' },
    { match: '/free', rate_limit: 'none' },
  ];
  const { outcomes } = await serve({ kind: 'api', rate_limit: '2/h', routes });
  const paths = ['/a', '/b', '/a', '/own', '/own', '/free'];
  expect(await outcomes(paths.map((path) => `GET /shop${path}`))).toEqual([
    200,
    200,
    'api_rate_limited',
    200,
    'api_rate_limited',
    200,
  ]);
});

test('a preflight gets the CORS of the route that it asks about', async () => {
  const { send } = await serve({ kind: 'api', auth: 'key', routes: [{ match: 'POST /orders', cors: true }] });
  const ask = (method) =>
    send('OPTIONS /shop/orders', { headers: { origin: 'https://a.test', 'access-control-request-method': method } });
  expect([(await ask('POST')).headers['access-control-allow-origin'], (await ask('PUT')).code]).toEqual([
    '*',
    'key_missing',
  ]);
});

test("a redirect to self chooses a route anew, and meets that route's own authentication", async () => {
  const routes = [
    { match: '/go/*', auth: 'none', rewrite: 'api://self/${path.rest}' },
    { match: '/inner', deny: 'external', auth: 'none' },
  ];
  const { outcomes } = await serve({ kind: 'api', auth: 'key', routes });
  expect(await outcomes(['GET /shop/go/inner', 'GET /shop/inner', 'GET /shop/go/other'])).toEqual([
    200,
    'endpoint_forbidden',
    'key_missing',
  ]);
});

test('an API with routes needs no upstream of its own', async () => {
  const routes = [
    { match: '/a', upstream: 'UPSTREAM/one' },
    { match: '/ping', mock: { body: { ok: true } } },
  ];
  const { send } = await serve({ kind: 'api', upstream: undefined, routes });
  expect(await Promise.all(['/a', '/ping', '/b'].map((path) => send(`GET /shop${path}`)))).toMatchObject([
    { json: { url: '/one/a' } },
    { json: { ok: true }, headers: { 'content-type': 'application/json' } },
    { code: 'no_route' },
  ]);
});

test('a version replaces fields and routes, and the others are inherited', async () => {
  const list = { v1: { expiry: '2001-01-01' }, v2: {}, v3: { upstream: 'UPSTREAM/three', routes: [] } };
  const { send } = await serve({
    kind: 'api',
    versions: { from: 'path', list },
    routes: [{ match: '/x', deny: true }],
  });
  const all = await Promise.all(['/v1/y', '/v2/y', '/v2/x', '/v3/x', '/v4/x'].map((path) => send(`GET /shop${path}`)));
  expect(all.map(({ code, json }) => code ?? json.url)).toEqual([
    'version_expired',
    '/y',
    'endpoint_forbidden',
    '/three/x',
    'version_unknown',
  ]);
});

test('variables give the caller and the request as it arrived', async () => {
  const names = [
    'tenant.id',
    'key.id',
    'key.metadata.tier',
    'request.method',
    'request.path',
    'client.address',
    'header.X_Old',
    'query.q',
    'cookie.c',
    'path.id',
  ];
  const request_headers = {
    remove: 'x_old',
    set: { 'x-all': `${names.map((name) => `\${${name}}`).join('|')}|$\${x}` },
  };
  const { send, putKey } = await serve({
    kind: 'api',
    auth: 'key',
    routes: [{ match: '/u/{id}', method: 'PUT', request_headers }],
  });
  await putKey('k', keyOf('acme', { metadata: { tier: 'gold' } }));
  const { json } = await send('GET /shop/u/7?q=%24%7Bkey.id%7D%0Aa', {
    key: 'k',
    headers: { x_old: 'old', cookie: 'c=crumb' },
  });
  expect(json.headers['x-all']).toBe('acme|k|gold|GET|/shop/u/7|10.0.0.1|old|${key.id} a|crumb|7|${x}');
});

test("a caller cannot evade its route by failing that route's authentication", async () => {
  const routes = [{ match: { tenant: 'acme' }, auth: { key: { header: 'x-second' } } }];
  const { send, putKey } = await serve({ kind: 'api', auth: 'key', shared: true, routes });
  await Promise.all([putKey('ours'), putKey('theirs', { orgId: 'other' })]);
  const outcome = (options) => send('GET /shop/a', options).then(({ code, status }) => code ?? status);
  expect([
    await outcome({ key: 'ours' }),
    await outcome({ key: 'ours', headers: { 'x-second': 'junk' } }),
    await outcome({ headers: { 'x-second': 'ours' } }),
    await outcome({ key: 'theirs' }),
  ]).toEqual(['key_missing', 'key_unknown', 200, 200]);
});

test('another letter case does not pass a plain route for a later one that opens, nor a slash a regex that denies', async () => {
  const routes = [
    { match: { path: { regex: '\\.csv$' } }, deny: true },
    { match: 'GET /users/me' },
    { match: 'GET /users/{id}', auth: 'none' },
  ];
  const { outcomes } = await serve({ kind: 'api', auth: 'key', routes });
  expect(await outcomes(['GET /shop/users/ME', 'GET /shop/users/7', 'GET /shop/a.csv/'])).toEqual([
    'key_missing',
    200,
    'endpoint_forbidden',
  ]);
});
