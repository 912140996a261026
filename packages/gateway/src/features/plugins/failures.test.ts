import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';
import { gate, never, servePlugin, stored } from './plugins.fixture.ts';

const HOOKS = ['request', 'authorize', 'limits', 'transform', 'upstream', 'response', 'responseBody'];

function boom() {
  throw new Error('Private cause');
}

test.each(HOOKS)('an error in %s gives 500 with no detail, or is passed over', async (hook) => {
  const failing = await servePlugin({ [hook]: boom });
  const response = await failing.send('GET /shop/');
  expect(response).toMatchObject({
    status: 500,
    code: 'plugin_failed',
    rule: expect.stringContaining('Private cause'),
  });
  expect(response.body).not.toContain('Private');
  expect(failing.errors).toMatchObject([{ plugin: 'p', api: 'shop', hook, stack: 'Error: Private cause' }]);

  const skipping = await servePlugin({ [hook]: async () => boom() }, { use: { on_error: 'skip' } });
  expect(await skipping.send('GET /shop/')).toMatchObject({ status: 200, calls: [{ hook, result: 'skipped' }] });
  expect(skipping.counted['conclave_plugin_failures_total p exception']).toBe(1);
});

test.each([
  ['false', () => false],
  ['a plain object', () => ({ status: 403 })],
  ['a rejection with nothing', () => Promise.reject()],
  ['a rejection that cannot be made text', () => Promise.reject(Object.create(null))],
  ['Response.error()', () => Response.error()],
  ['a body that is an object', (ctx) => ctx.request.setBody({ a: 1 })],
  ['JSON that was not awaited', (ctx) => ctx.request.setJson(ctx.request.json())],
  ['a header that was not awaited', (ctx) => ctx.request.headers.set('a', ctx.request.text())],
  ['a thrown Response', () => Promise.reject(new Response())],
  ['a response in a request hook', (ctx) => ctx.response.headers.set('a', 'b')],
  ['a stream that fails at once', () => new Response(new ReadableStream({ pull: boom }))],
])('%s fails the request', async (_, request) => {
  const { send, errors } = await servePlugin({ request });
  expect(await send('GET /shop/')).toMatchObject({ code: 'plugin_failed', upstream: null });
  expect(errors).toHaveLength(1);
});

test('a hook that passes its deadline fails, whether it waits or computes', async () => {
  function busy() {
    for (const until = performance.now() + 15; performance.now() < until; );
  }
  for (const request of [never, busy, async () => busy()]) {
    const { send, counted } = await servePlugin({ request }, { use: { timeout: '5ms' } });
    expect((await send('GET /shop/')).code).toBe('plugin_failed');
    expect(counted['conclave_plugin_failures_total p timeout']).toBe(1);
  }
});

test('a hook that is passed over changes nothing, before its deadline or after', async () => {
  const [resumed, resume] = gate();
  let late;
  function request({ request }) {
    request.headers.set('x-early', '1');
    request.headers.delete('x-kept');
    request.setBody('other');
    request.path = '/other';
    late = resumed.then(() => request.headers.set('x-late', '1'));
    return late;
  }
  const plugins = {
    slow: stored('slow', () => ({ request })),
    next: stored('next', () => ({ transform: () => late.catch(() => {}, resume()) })),
  };
  const uses = [{ name: 'slow', timeout: '5ms', on_error: 'skip' }, 'next'];
  const { send } = await serve({ kind: 'api', plugins: uses }, { plugins });
  const { json } = await send('POST /shop/a', { body: 'sent', headers: { 'x-kept': '1' } });
  expect(json).toMatchObject({ url: '/a', body: 'sent' });
  expect(Object.keys(json.headers).filter((name) => /^x-(early|late|kept)/.test(name))).toEqual(['x-kept']);
  await expect(late).rejects.toThrow('The hook has ended');
});

test('a client cannot have a plugin passed over by sending its body slowly', async () => {
  const [reading, read] = gate();
  const request = async (ctx) => new Response(await ctx.request.text(read()), { status: 403 });
  const { open } = await servePlugin({ request }, { use: { timeout: '500ms', on_error: 'skip' } });
  async function* body() {
    yield Buffer.from('slow');
    await reading;
    await sleep(600);
  }
  const response = await fetch(`${await open()}/shop/`, { method: 'POST', body: body(), duplex: 'half' });
  expect([response.status, await response.text()]).toEqual([403, 'slow']);
});

test('an error in log is logged, and the response is not touched', async () => {
  const { send, errors } = await servePlugin({ log: boom });
  expect((await send('GET /shop/')).status).toBe(200);
  expect(errors).toMatchObject([{ hook: 'log' }]);
});

test.each([
  ['plugins are off here', { plugins: { p: stored('p', boom) }, pluginOptions: { isEnabled: false } }],
  ['it does not exist', {}],
  ['it needs a later release', { plugins: { p: { id: 'p', code: undefined } } }],
  ['it does not load', { plugins: { p: { id: 'p', code: 'throw new Error("Private cause")' } } }],
  ['it does not start', { plugins: { p: stored('p', boom) } }],
  ['it does not start', { plugins: { p: stored('p', () => ({ onRequest() {} })) } }],
  ['it does not start', { plugins: { p: stored('p', () => ({}), { schema: { required: ['text'] } }) } }],
])('where %s, the API is never served without the plugin', async (cause, options) => {
  const routes = [{ match: { plan: 'gold' }, mock: { body: 'gold' } }];
  const plugins = [{ name: 'p', on_error: 'skip' }];
  const apis = [
    { kind: 'api', plugins },
    { kind: 'api', id: 'routed', plugins, auth: 'plugin', routes },
    { kind: 'api', id: 'plain' },
  ];
  const { send, gateway } = await serve(apis, options);
  for (const id of ['shop', 'routed']) {
    const response = await send(`GET /${id}/`);
    expect(response).toMatchObject({ status: 503, code: 'plugin_unavailable', upstream: null });
    expect(response.body).toContain(`p: ${cause}`);
    expect(response.body).not.toContain('Private');
  }
  expect(gateway.warningsOf('shop')[0].message).toContain(cause);
  expect((await send('GET /plain/')).status).toBe(200);
});
