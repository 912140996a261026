import { once } from 'node:events';
import http from 'node:http';
import { Vault } from '@conclave/core';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { until } from '../../../../../test/support/wait.js';
import { BY_KEY, serve } from '../../harness.fixture.ts';
import { upstreamField } from './fields.ts';
import { forward } from './index.ts';

/** Responds with its name, and notes each request. */
async function target(name, status = 200, headers = {}) {
  const state = { name, status, seen: [] };
  const server = http.createServer((request, response) => {
    state.seen.push({ url: request.url, headers: request.headers });
    response.writeHead(state.status, headers).end(name);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return Object.assign(state, { url: `http://127.0.0.1:${server.address().port}` });
}

const listed = (...targets) => targets.map(({ name, url }) => ({ name, url }));
const serving = (written, api, options) => serve({ ...api, upstream: upstreamField.parse(written) }, options);

async function bodies(send, count, options) {
  let all = '';
  for (let nth = 0; nth < count; nth++) all += (await send('GET /shop/', options)).body;
  return all;
}

test.for([
  ['key', (caller) => ({ key: caller })],
  ['address', (caller) => ({ key: 'k1', from: `10.0.0.${caller.slice(1)}` })],
  ['header:X-User', (caller) => ({ key: 'k1', headers: { 'x-user': caller } })],
])('sticky by %s keeps each caller on one target', async ([sticky, as]) => {
  const targets = listed(await target('a'), await target('b'));
  const { send, putKey } = await serving({ targets, sticky }, { auth: { ...BY_KEY, strip: true } });
  const found = new Set();
  for (let nth = 1; nth <= 8; nth++) {
    await putKey(`k${nth}`);
    found.add(await bodies(send, 3, as(`k${nth}`)));
  }
  expect(found).toEqual(new Set(['aaa', 'bbb']));
});

describe('a sticky cookie', () => {
  const vault = new Vault({ peppers: [], secret: 'the secret of the cluster' });
  const cookieIn = ({ headers }) => headers['set-cookie']?.split(';')[0];

  async function start(api) {
    const [a, b] = [await target('a'), await target('b')];
    const written = { targets: listed(a, b), sticky: 'cookie' };
    return { a, b, written, ...(await serving(written, api, { vault })) };
  }

  test('is set once, holds no address, and is honoured by another gateway', async () => {
    const { send, written, b } = await start();
    await send('GET /shop/');
    const second = await send('GET /shop/');
    expect(second.headers['set-cookie']).toMatch(/^conclave_\w{8}=[\w.-]+; Path=\/shop; HttpOnly; SameSite=Lax$/);
    expect(Buffer.from(cookieIn(second).split('.')[2], 'base64url').toString()).not.toContain(b.url.slice(-5));
    const other = await serving(written, {}, { vault });
    const headers = { cookie: `own=1; ${cookieIn(second)}` };
    expect(await bodies(other.send, 3, { headers })).toBe('bbb');
    expect(cookieIn(await other.send('GET /shop/', { headers }))).toBeUndefined();
  });

  test('is ignored and replaced if it is forged, or was sealed for another API', async () => {
    const { send, written } = await start();
    const [name, value] = cookieIn(await send('GET /shop/')).split('=');
    const bank = await serving(written, { id: 'bank' }, { vault });
    const foreign = cookieIn(await bank.send('GET /bank/')).split('=')[1];
    for (const wrong of ['a', `${value.slice(0, -8)}AAAAAAAA`, foreign, 'x'.repeat(5000)]) {
      const headers = { cookie: `${name}=${wrong}` };
      expect(await bodies(send, 2, { headers })).toBe('ba');
      expect(cookieIn(await send('GET /shop/', { headers }))).toContain(name);
      await send('GET /shop/');
    }
  });

  test('follows the caller to another target when its own is ejected', async () => {
    const { send, a } = await start();
    const headers = { cookie: cookieIn(await send('GET /shop/')) };
    a.status = 503;
    expect(await bodies(send, 3, { headers })).toBe('aaa');
    const moved = await send('GET /shop/', { headers });
    expect([moved.body, cookieIn(moved) === headers.cookie]).toEqual(['b', false]);
    expect(cookieIn(moved)).toBeDefined();
  });

  test('does not reach the upstream, and works where a rule removes all cookies', async () => {
    const plain = await start();
    const cookie = cookieIn(await plain.send('GET /shop/'));
    await plain.send('GET /shop/', { headers: { cookie: `own=1; ${cookie}` } });
    await plain.send('GET /shop/', { headers: { cookie } });
    expect(plain.a.seen.map(({ headers }) => headers.cookie)).toEqual([undefined, 'own=1', undefined]);
    const { send } = await start({ features: { request_headers: { remove: 'cookie' } } });
    expect(await bodies(send, 3, { headers: { cookie } })).toBe('aaa');
  });

  test('makes the response that sets it private, and no other', async () => {
    const shared = { 'cache-control': 'public, max-age=60, s-maxage=90' };
    const targets = listed(await target('a', 200, shared), await target('b', 200, shared));
    const { send } = await serving({ targets, sticky: 'cookie' }, {}, { vault });
    const first = await send('GET /shop/');
    const second = await send('GET /shop/', { headers: { cookie: cookieIn(first) } });
    expect([first, second].map(({ headers }) => headers['cache-control'])).toEqual([
      'private, max-age=60',
      shared['cache-control'],
    ]);
  });

  test.for([
    [{ path: '/' }, '/a', '/'],
    [{ path: '/shop/v1' }, '/shop/v1', '/shop/v1'],
    [{ path: '/shop/{region}/v1' }, '/shop/eu/v1/a', '/shop'],
    [{ path: '/shop' }, '/front/a', '/'],
  ])('of an API with %j, at %s, has the path %s', async ([fields, asked, path]) => {
    const upstream = { targets: listed(await target('a'), await target('b')), sticky: 'cookie' };
    const apis = [
      { kind: 'api', upstream, ...fields },
      { kind: 'api', id: 'front', upstream: { api: 'shop' } },
    ];
    const { send } = await serve(apis, { vault });
    expect((await send(`GET ${asked}`)).headers['set-cookie']).toContain(`; Path=${path};`);
  });

  test('is set on a hit too, for the target whose response that is', async () => {
    const { send, a, b } = await start({ features: { cache: { ttl: '1m' } } });
    await bodies(send, 2);
    const hits = [await send('GET /shop/'), await send('GET /shop/')];
    const later = [];
    for (const hit of hits) later.push(await bodies(send, 2, { headers: { cookie: cookieIn(hit) } }));
    expect([hits.map(({ body }) => body), later, a.seen.length, b.seen.length]).toEqual([
      ['a', 'b'],
      ['aa', 'bb'],
      1,
      1,
    ]);
  });

  test("goes beside the upstream's own", async () => {
    const targets = listed(await target('a', 200, { 'set-cookie': 'own=1' }), await target('b'));
    const { open } = await serving({ targets, sticky: 'cookie' }, {}, { vault });
    const { headers } = await fetch(`${await open()}/shop/`);
    expect(headers.getSetCookie()).toEqual(['own=1', expect.stringMatching(/^conclave_/)]);
  });
});

describe('with a cache', () => {
  const as = (user) => ({ headers: { 'x-shard': String(user) } });

  async function start(cache, more) {
    const [a, b] = [await target('a'), await target('b')];
    const written = { targets: listed(a, b), sticky: 'header:x-shard', ...more };
    const rig = await serving(written, { features: { cache } });
    async function everybody() {
      let all = '';
      for (let user = 0; user < 12; user++) all += await bodies(rig.send, 1, as(user));
      return all;
    }
    return { a, b, everybody, ...rig };
  }

  test('each sticky caller gets the response of its own target, which is asked once', async () => {
    const expected = await (await start(false)).everybody();
    const { a, b, everybody } = await start({ ttl: '1m' });
    expect([await everybody(), a.seen.length, b.seen.length]).toEqual([expected, 1, 1]);
  });

  test('a response from the target of a retry is not kept for the callers of the first', async () => {
    const user = (await (await start(false)).everybody()).indexOf('a');
    const { a, send } = await start({ ttl: '1m' }, { retry: true });
    a.status = 503;
    const retried = await bodies(send, 1, as(user));
    a.status = 200;
    expect([retried, await bodies(send, 2, as(user)), a.seen.length]).toEqual(['b', 'aa', 2]);
  });

  test("with every breaker open, each caller gets its own target's stale response", async () => {
    const breaker = { min_requests: 1, threshold: 1, probe: false };
    const { a, b, everybody, clock } = await start({ ttl: '1s', stale_if_error: '1h' }, { breaker });
    const expected = await everybody();
    clock.advance(2000);
    a.status = b.status = 500;
    await everybody();
    expect([await everybody(), a.seen.length, b.seen.length]).toEqual([expected, 2, 2]);
  });
});

test('a retry goes to a backup once the other targets are known to fail', async () => {
  const [a, b, spare] = [await target('a', 503), await target('b', 503), await target('spare')];
  const targets = [...listed(a, b), { url: spare.url, backup: true }];
  const { outcomes } = await serving({ targets, retry: true });
  expect(await outcomes(Array(6).fill('GET /shop/'))).toEqual([503, 200, 200, 200, 200, 200]);
});

test('a mirror goes without the headers that it names', async () => {
  const [real, shadow] = [await target('real'), await target('shadow')];
  const { send } = await serving({ url: real.url, mirror: { url: shadow.url, remove_headers: ['Cookie'] } });
  await send('GET /shop/', { headers: { cookie: 'a=1', 'x-kept': '1' } });
  await until('the copy has come', () => shadow.seen[0]);
  expect([...real.seen, ...shadow.seen].map(({ headers }) => [headers.cookie, headers['x-kept']])).toEqual([
    ['a=1', '1'],
    [undefined, '1'],
  ]);
});

describe('a health check', () => {
  const upstreamSettings = { tls: {}, checks: { intervalMs: 100, downAfter: 1 } };
  const reaches = (deps, state) =>
    until(`the target is ${state}`, () => deps.upstreams.status('shop')[0].state === state);

  test("with a port is made there, on the target's host", async () => {
    const [main, side] = [await target('main'), await target('side', 500)];
    const { port, host } = new URL(side.url);
    const written = { url: main.url, health_check: { url: '/up', port: Number(port) } };
    const { outcomes, deps } = await serving(written, {}, { upstreamSettings });
    await reaches(deps, 'down');
    expect([await outcomes(['GET /shop/']), main.seen]).toEqual([['no_healthy_upstream'], []]);
    expect(side.seen[0]).toMatchObject({ url: '/up', headers: { host } });
  });

  test('that is edited leaves its target down until it passes, and one that is removed does not', async () => {
    const a = await target('a', 500);
    const { gateway, api, deps, outcomes } = await serving(
      { url: a.url, health_check: '/up' },
      {},
      { upstreamSettings },
    );
    const edit = (health_check) =>
      gateway.apply(new Map([['shop', api({ upstream: upstreamField.parse({ targets: [a.url], health_check }) })]]));
    await reaches(deps, 'down');
    edit({ url: '/up', timeout: '1m', down_after: 1000 });
    expect(await outcomes(['GET /shop/'])).toEqual(['no_healthy_upstream']);
    a.status = 200;
    await reaches(deps, 'up');
    a.status = 500;
    edit('/up');
    await reaches(deps, 'down');
    edit(undefined);
    expect(await outcomes(['GET /shop/'])).toEqual([500]);
  });
});

test('a request that is retried is charged once', async () => {
  const targets = listed(await target('a', 503), await target('b'));
  const { outcomes, putKey } = await serving({ targets, retry: true }, { auth: BY_KEY });
  await putKey('k', { allowance: { quota: { max: 2, periodMs: 3_600_000 } } });
  expect(await outcomes(Array(3).fill('GET /shop/'), { key: 'k' })).toEqual([200, 200, 'quota_exceeded']);
});

test('a mirror gets its own path, no credential, and no request that is rejected', async () => {
  const [real, shadow] = [await target('real'), await target('shadow')];
  const written = { url: `${real.url}/v1?own=1`, mirror: `${shadow.url}/v2` };
  const { send, putKey } = await serving(written, { auth: { ...BY_KEY, strip: true } });
  await putKey('k');
  await send('GET /shop/rejected');
  expect((await send('GET /shop/a?b=1', { key: 'k' })).body).toBe('real');
  await until('the copy has come', () => shadow.seen[0]);
  expect([...real.seen, ...shadow.seen].map(({ url, headers }) => [url, headers.authorization])).toEqual([
    ['/v1/a?own=1&b=1', undefined],
    ['/v2/a?b=1', undefined],
  ]);
});

test('a health check takes a target out, unless it only reports', async () => {
  const { url } = await target('a', 500);
  const check = { url: '/up', interval: '100ms', down_after: 1 };
  const upstreamSettings = { tls: {}, checks: { intervalMs: 600_000, downAfter: 1000 } };
  const apis = [
    { id: 'out', upstream: upstreamField.parse({ url, health_check: check }) },
    { id: 'told', upstream: upstreamField.parse({ url, health_check: { ...check, report_only: true } }) },
  ];
  const { outcomes, deps } = await serve(apis, { upstreamSettings });
  const isDown = ({ targets }) => targets.some(({ state }) => state === 'down');
  await until('both checks have failed', () => deps.upstreams.report().every(isDown));
  expect(await outcomes(['GET /out/', 'GET /told/'])).toEqual(['no_healthy_upstream', 500]);
});

test("an upstream's breaker covers every path", async () => {
  const { url } = await target('a', 500);
  const { outcomes } = await serving({ url, breaker: { min_requests: 2, probe: false } });
  expect(await outcomes(['GET /shop/a', 'POST /shop/b', 'GET /shop/c'])).toEqual([500, 500, 'circuit_open']);
});

test('the pipelines of one compile share an upstream, and the next compile defines it anew', async () => {
  const { api, deps } = await serve([]);
  const define = vi.spyOn(deps.upstreams, 'define');
  const [shop, first, second] = [api({}), { ...deps }, { ...deps }];
  forward.create(undefined, shop, first);
  forward.create(undefined, { ...shop, upstream: { ...shop.upstream, timeoutMs: 5 } }, first);
  forward.create(undefined, { ...shop, upstreamId: 'shop/beta' }, first);
  forward.create(undefined, shop, second);
  expect(define.mock.calls.map(([id]) => id)).toEqual(['shop', 'shop/beta', 'shop']);
});
