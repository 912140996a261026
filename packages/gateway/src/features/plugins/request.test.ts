// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are variables of our format.
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readOwn, serve } from '../../harness.fixture.ts';
import { gate, servePlugin, stored } from './plugins.fixture.ts';

const PHASES = ['request', 'authorize', 'limits', 'transform', 'upstream', 'response', 'responseBody'];

test('a request meets plugins phase by phase, and a response meets them in reverse', async () => {
  const calls = [];
  const [logged, log] = gate();
  const setup = ({ as }) => ({
    ...Object.fromEntries(PHASES.map((hook) => [hook, () => void calls.push(`${as}.${hook}`)])),
    log: (_, outcome) => as === 'b' && log(outcome),
  });
  const plugins = ['a', 'b'].map((as) => ({ name: 'p', config: { as } }));
  const { send } = await serve({ kind: 'api', plugins }, { plugins: { p: stored('p', setup) } });
  const response = await send('POST /shop/', { body: 'four' });
  expect(calls).toEqual([
    ...PHASES.slice(0, 5).flatMap((hook) => [`a.${hook}`, `b.${hook}`]),
    ...['b.response', 'b.responseBody', 'a.response', 'a.responseBody'],
  ]);
  expect(response.calls.map(({ hook }) => hook)).toEqual(calls.map((call) => call.slice(2)).concat('log', 'log'));
  expect(await logged).toMatchObject({ status: 200, error: undefined, bytesIn: 4, bytesOut: response.body.length });
});

test('headers behave as the web platform has them', async () => {
  let seen;
  const { send } = await servePlugin({
    request({ request: { headers } }) {
      headers.append('X-List', 'b');
      headers.set('X-Number', 7);
      headers.delete('X-Gone');
      seen = [
        headers.get('x-LIST'),
        headers.get('x-gone'),
        headers.has('X-NUMBER'),
        new Headers(headers).get('x-list'),
      ];
    },
  });
  const { json } = await send('GET /shop/', { headers: { 'x-list': 'a', 'x-gone': '1' } });
  expect(seen).toEqual(['a, b', null, true, 'a, b']);
  expect(json.headers).toMatchObject({ 'x-list': 'a, b', 'x-number': '7' });
  expect(json.headers).not.toHaveProperty('x-gone');
});

test('a line break in a header fails the request, and reaches no upstream', async () => {
  const { send } = await servePlugin({ request: (ctx) => ctx.request.headers.set('x-a', 'b\r\nx-admin: 1') });
  expect(await send('GET /shop/')).toMatchObject({ code: 'plugin_failed', upstream: null });
});

test('the method, the path and the query can change, and a key in the query is still taken out', async () => {
  const request = (ctx) => {
    ctx.request.method = 'put';
    ctx.request.path = `/v2${ctx.request.path}`;
    ctx.request.query.set('page', 'a b');
  };
  const { send, putKey } = await servePlugin({ request }, { api: { auth: { key: { query: 'key' } } } });
  await putKey('secret');
  expect((await send('GET /shop/a?key=secret&page=1')).json).toMatchObject({ method: 'PUT', url: '/v2/a?page=a+b' });
});

test('a query that is only read keeps its spelling', async () => {
  const { send } = await servePlugin({
    request: (ctx) => ctx.request.headers.set('x-seen', `${ctx.request.query.get('q')} ${ctx.request.url}`),
  });
  const { json } = await send('GET /shop/a?q=a%20b&flag');
  expect([json.url, json.headers['x-seen']]).toEqual(['/a?q=a%20b&flag', 'a b http://localhost/shop/a?q=a%20b&flag']);
});

test.each(['../admin', '/a/../admin', '/a/%2e%2E/admin', '/a?b'])('the path cannot become %s', async (path) => {
  const request = (ctx) => {
    ctx.request.path = path;
  };
  expect((await (await servePlugin({ request })).send('GET /shop/')).code).toBe('plugin_failed');
});

test("params hold the API's and the route's, decoded", async () => {
  const api = { path: '/t/{team}', routes: [{ match: '/users/{id}/*' }] };
  const { send } = await servePlugin({ request: (ctx) => Response.json(ctx.params) }, { api });
  expect((await send('GET /t/red/users/a%20b/x/y')).json).toEqual({ team: 'red', id: 'a b', rest: 'x/y' });
  expect((await send('GET /t/red/other')).json).toEqual({ team: 'red' });
});

test('a body that is read passes as it came, and one that is set replaces it', async () => {
  const { open } = await servePlugin({
    async request({ request }) {
      const value = await request.json();
      if (value.edit) request.setJson({ length: (await request.bytes()).length });
    },
  });
  const url = `${await open()}/shop/`;
  const post = async (body, headers) => (await fetch(url, { method: 'POST', body, headers })).json();
  expect((await post('{ "n": 12345678901234567890 }')).body).toBe('{ "n": 12345678901234567890 }');
  const { body, headers } = await post(gzipSync('{"edit":true}'), { 'content-encoding': 'gzip' });
  expect([body, headers['content-length'], headers['content-type']]).toEqual([
    '{"length":13}',
    '13',
    'application/json',
  ]);
  expect(headers).not.toHaveProperty('content-encoding');
});

test("a bad body is the client's error, and is not logged as the plugin's", async () => {
  const { send, errors } = await servePlugin({ request: async (ctx) => void (await ctx.request.json()) });
  const codeOf = async (body, headers) => (await send('POST /shop/', { body, headers })).code;
  expect(await codeOf('{oops')).toBe('body_not_json');
  expect(await codeOf('1'.repeat(2 << 20))).toBe('body_too_large');
  expect(await codeOf('{}', { 'content-encoding': 'gzip' })).toBe('body_undecodable');
  expect(errors).toEqual([]);
});

test('a chunked body that was too large to read is never forwarded in part', async () => {
  const { open } = await servePlugin({
    request: (ctx) =>
      ctx.request.text().then(
        () => {},
        () => {},
      ),
  });
  const body = new Blob(['x'.repeat(3 << 20)]).stream();
  const response = await fetch(`${await open()}/shop/`, { method: 'POST', body, duplex: 'half' });
  expect(response.status).toBe(413);
});

test("a request's body can be changed as it passes", async () => {
  const [arrived, arrive] = gate();
  async function upstream(request, response) {
    let text = '';
    for await (const chunk of request) {
      text += chunk;
      arrive();
    }
    response.end(text);
  }
  async function* upper(chunks) {
    for await (const chunk of chunks) yield Buffer.from(chunk).toString().toUpperCase();
  }
  const { open } = await servePlugin({ request: ({ request }) => request.setBody(upper(request.body)) }, { upstream });
  async function* body() {
    yield Buffer.from('one ');
    await arrived;
    yield Buffer.from('two');
  }
  const response = await fetch(`${await open()}/shop/`, { method: 'POST', body: body(), duplex: 'half' });
  expect(await response.text()).toBe('ONE TWO');
});

test("a plugin's own response has its length and every cookie, and no response hook sees it", async () => {
  const headers = [
    ['set-cookie', 'a=1'],
    ['set-cookie', 'b=2'],
  ];
  const { open } = await servePlugin({
    request: () => new Response('Nö', { status: 403, headers }),
    response: () => new Response('seen'),
  });
  const response = await fetch(`${await open()}/shop/`);
  expect([response.status, response.headers.get('content-length'), await response.text()]).toEqual([403, '3', 'Nö']);
  expect(response.headers.getSetCookie()).toEqual(['a=1', 'b=2']);
});

test("a plugin's own stream is sent as it is made, and cancelled when the client leaves", async () => {
  const [cancelled, cancel] = gate();
  const start = (output) => output.enqueue(Buffer.from('first'));
  const { open, errors } = await servePlugin({ request: () => new Response(new ReadableStream({ start, cancel })) });
  const reader = (await fetch(`${await open()}/shop/`)).body.getReader();
  expect(Buffer.from((await reader.read()).value).toString()).toBe('first');
  await reader.cancel();
  await cancelled;
  expect(errors).toEqual([]);
});

test('a plugin chooses the upstream, and an API then needs none of its own', async () => {
  const { send, origin } = await servePlugin(
    { upstream: (ctx) => (ctx.request.headers.has('x-eu') ? `${origin}/eu/` : undefined) },
    { api: { upstream: undefined } },
  );
  expect((await send('GET /shop/a?b=1', { headers: { 'x-eu': '1' } })).json.url).toBe('/eu/a?b=1');
  expect((await send('GET /shop/a')).code).toBe('no_route');
});

test('state lasts for one request, and belongs to one plugin', async () => {
  const setup = ({ as }) => ({
    request(ctx) {
      ctx.state.seen = `${ctx.state.seen ?? ''}${as}`;
    },
    response: (ctx) => ctx.response.headers.append('x-seen', ctx.state.seen),
  });
  const plugins = ['a', 'b'].map((as) => ({ name: 'p', config: { as } }));
  const { open } = await serve({ kind: 'api', plugins }, { plugins: { p: stored('p', setup) } });
  const url = `${await open()}/shop/`;
  for (const _ of [1, 2]) expect((await fetch(url)).headers.get('x-seen')).toBe('b, a');
});

test("a route's plugins replace the API's, and no spelling of its path evades them", async () => {
  const plugins = { p: stored('p', ({ status }) => ({ request: () => new Response(null, { status }) })) };
  const use = (status) => [{ name: 'p', config: { status } }];
  const routes = [
    { match: '/admin/*', plugins: use(403) },
    { match: '/free', plugins: [] },
  ];
  const { outcomes } = await serve({ kind: 'api', plugins: use(202), routes }, { plugins });
  expect(await outcomes(['GET /shop/x', 'GET /shop/admin/x', 'GET /shop/free'])).toEqual([202, 403, 200]);
  const open = await serve({ kind: 'api', routes: routes.slice(0, 1) }, { plugins });
  expect(await open.outcomes(['GET /shop/ADMIN/x', 'GET /shop/admin;a/x', 'GET /shop/admin%2Fx'])).toEqual([
    403, 403, 403,
  ]);
});

test('responses are cached apart for requests that a plugin has told apart', async () => {
  const request = ({ request: { headers } }) => {
    headers.set('x-customer', headers.get('x-ticket'));
    headers.delete('x-ticket');
  };
  const { send } = await servePlugin({ request }, { api: { cache: { ttl: '1m' } } });
  const as = async (ticket) => await send('GET /shop/', { headers: { 'x-ticket': ticket } });
  await as('ann');
  expect((await as('ann')).source).toBe('cache');
  expect((await as('bob')).json.headers['x-customer']).toBe('bob');
});

test.each([
  [{ plugins: [{ name: 'stamp.ts' }] }, 'plugins[0].name: expected 1 to 64'],
  [{ plugins: [{ name: 'a', conifg: {} }] }, 'plugins[0].conifg: is unknown; did you mean config?'],
  [{ plugins: [{ name: 'a', config: { b: ['${header.x}'] } }] }, 'plugins[0].config: cannot hold a variable'],
  [{ auth: 'plugin' }, 'plugins: must name a plugin, since auth is plugin'],
  [{ auth: 'plugin', plugins: ['a'], routes: [{ plugins: false }] }, 'routes[0].plugins: must name a plugin'],
])('%j is rejected', (fields, message) => {
  expect(() => readOwn({ kind: 'api', ...fields })).toThrow(message);
});
