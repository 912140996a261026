import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';
import { servePlugin, stored } from './plugins.fixture.ts';

const plans = [
  { id: 'free', shared: true, quota: '2/day' },
  { id: 'other', shared: true, apis: ['elsewhere'] },
];

function authenticate({ request: { headers } }) {
  const said = headers.get('x-who');
  if (said === 'banned') return new Response('Go away', { status: 451 });
  return said ? JSON.parse(said) : undefined;
}

const as = (who) => ({ headers: { 'x-who': JSON.stringify(who) } });
const byPlugin = (hooks, { api, ...options } = {}) =>
  servePlugin({ authenticate, ...hooks }, { api: { auth: 'plugin', ...api }, plans, ...options });

test('each caller is charged to the plan, and recorded under the name', async () => {
  const { send, outcomes } = await byPlugin({
    transform: (ctx) => ctx.request.headers.set('x-as', JSON.stringify(ctx.caller)),
  });
  const three = Array(3).fill('GET /shop/');
  expect(await outcomes(three, as({ id: 'ann', plan: 'free' }))).toEqual([200, 200, 'quota_exceeded']);
  expect(await outcomes(three, as({ id: 'ann', plan: 'free', tenant: 'beta' }))).toEqual([200, 200, 'quota_exceeded']);
  const { json, record } = await send('GET /shop/', as({ id: 'bob', plan: 'free', scopes: ['read'] }));
  expect(JSON.parse(json.headers['x-as'])).toEqual({
    id: 'bob',
    plan: 'free',
    tenant: 'acme',
    scopes: ['read'],
    metadata: {},
  });
  expect(json.headers['x-conclave-subject']).toBe('bob');
  expect([record.keyId, record.tenant]).toEqual(['plugin/acme:bob', 'acme']);
});

test.each([
  [undefined, 'caller_unknown'],
  [{ id: 'ann', plan: 'none' }, 'caller_plan_unknown'],
  [{ id: 'ann', plan: 'other' }, 'api_forbidden'],
  [{ id: '' }, 'plugin_failed'],
  [{ id: 7 }, 'plugin_failed'],
  [{ id: 'a\nb' }, 'plugin_failed'],
  [{ id: 'ann', paln: 'free' }, 'plugin_failed'],
  [{ id: 'ann', tenant: '{x}' }, 'plugin_failed'],
  [{ id: 'ann', scopes: 'read' }, 'plugin_failed'],
  [true, 'plugin_failed'],
])('the caller %j gives %s', async (who, code) => {
  const { send } = await byPlugin();
  expect(await send('GET /shop/', who && as(who))).toMatchObject({ code, upstream: null });
});

test('a hook that is passed over lets nobody in', async () => {
  const { send } = await byPlugin({}, { use: { on_error: 'skip' } });
  expect((await send('GET /shop/', { headers: { 'x-who': '{' } })).code).toBe('caller_unknown');
});

test("beside keys, either will do, and the plugin's own response is the one that is sent", async () => {
  const { send, putKey } = await byPlugin({}, { api: { auth: ['plugin', 'key'] } });
  await putKey('good');
  expect((await send('GET /shop/', as({ id: 'ann' }))).status).toBe(200);
  expect((await send('GET /shop/', { key: 'good' })).status).toBe(200);
  expect((await send('GET /shop/', { key: 'bad' })).code).toBe('key_unknown');
  expect(await send('GET /shop/', { headers: { 'x-who': 'banned' } })).toMatchObject({ status: 451, body: 'Go away' });
});

test("routes match on a plugin's caller, who is asked for once, and an open route asks for none", async () => {
  let calls = 0;
  const counting = { authenticate: (ctx) => ++calls && authenticate(ctx) };
  const routes = [
    { match: '/health', auth: 'none' },
    { match: '/admin', scopes: 'admin' },
    { match: { plan: 'free' }, mock: { status: 202 } },
  ];
  const { outcomes } = await byPlugin(counting, { api: { routes } });
  const lines = ['GET /shop/', 'GET /shop/admin', 'GET /shop/health'];
  expect(await outcomes(lines, as({ id: 'ann', plan: 'free' }))).toEqual([202, 'scope_missing', 200]);
  expect(calls).toBe(2);
  expect(await outcomes(lines, as({ id: 'bob', scopes: ['admin'] }))).toEqual([200, 200, 200]);
});

test('the first plugin that names a caller decides', async () => {
  const plugins = { p: stored('p', ({ id }) => ({ authenticate: () => id && { id } })) };
  const uses = [{}, { id: 'second' }, { id: 'third' }].map((config) => ({ name: 'p', config }));
  const { send } = await serve({ kind: 'api', auth: 'plugin', plugins: uses }, { plugins });
  expect((await send('GET /shop/')).json.headers['x-conclave-subject']).toBe('second');
});

test("one caller never gets another's cached response", async () => {
  const { send } = await byPlugin({}, { api: { cache: { ttl: '1m' } } });
  await send('GET /shop/', as({ id: 'ann' }));
  expect((await send('GET /shop/', as({ id: 'bob' }))).json.headers['x-conclave-subject']).toBe('bob');
});

test('authorize goes by the key as it is now, and is asked once for each version of it', async () => {
  const seen = [];
  function authorize({ caller }) {
    seen.push(caller.metadata.role);
    return caller.metadata.role === 'admin' ? undefined : new Response(null, { status: 403 });
  }
  const { outcomes, putKey } = await servePlugin({ authorize }, { api: { auth: 'key' } });
  const statuses = [];
  for (const role of ['guest', 'guest', 'admin', 'guest']) {
    await putKey('k', { metadata: { role } });
    statuses.push(...(await outcomes(['GET /shop/'], { key: 'k' })));
  }
  expect(statuses).toEqual([403, 403, 200, 403]);
  expect(seen).toEqual(['guest', 'guest', 'guest', 'admin', 'admin', 'guest']);
});

test("a caller's id is never the key itself", async () => {
  const { send, putKey } = await servePlugin(
    { authorize: (ctx) => Response.json(ctx.caller) },
    { api: { auth: 'key' } },
  );
  await putKey('plain-key');
  expect((await send('GET /shop/', { key: 'plain-key' })).json.id).toMatch(/^[\da-f]{32}$/);
});
