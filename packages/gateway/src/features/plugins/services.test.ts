import { gzipSync } from 'node:zlib';
import { silentLogger } from '@conclave/core';
import { expect, test, vi } from 'vitest';
import { serve } from '../../harness.fixture.ts';
import { gate, servePlugin, stored } from './plugins.fixture.ts';

/** Runs `work` in a hook, and gives what it returns or throws. */
async function inHook(work, options) {
  const [result, settle] = gate();
  const request = (ctx) =>
    Promise.resolve(ctx)
      .then((own) => work(own, gateway))
      .then(settle, settle);
  const gateway = await servePlugin({ request }, options);
  await gateway.send('GET /shop/', options?.request);
  return result;
}

const failure = (promise) => promise.then(String, ({ message }) => message);

function redirecting(request, response) {
  const [, status, to] = /^\/(30\d)(.*)/.exec(request.url) ?? [];
  if (status)
    return response
      .writeHead(Number(status), { location: decodeURIComponent(to).replace(/^\/http/, 'http') || request.url })
      .end();
  if (request.url === '/hang') return;
  const { method, headers } = request;
  response.writeHead(201, { 'content-encoding': 'gzip' }).end(gzipSync(JSON.stringify({ method, ...headers })));
}

test('fetch decodes, follows redirects as the web does, and keeps credentials from another origin', async () => {
  const other = await serve([], { upstream: redirecting });
  const init = { method: 'POST', body: 'x', headers: { authorization: 'secret', host: 'client.test' } };
  const [same, moved, elsewhere, manual, loop] = await inHook(
    async ({ fetch }, { origin }) => [
      await (await fetch(`${origin}/307/a`, init)).json(),
      await (await fetch(`${origin}/302/a`, init)).json(),
      await (await fetch(`${origin}/307/${encodeURIComponent(other.origin)}`, init)).json(),
      (await fetch(`${origin}/302/a`, { redirect: 'manual' })).status,
      await failure(fetch(`${origin}/302`)),
    ],
    { upstream: redirecting },
  );
  expect(same).toMatchObject({ method: 'POST', authorization: 'secret', host: expect.stringMatching(/^127/) });
  expect([moved.method, elsewhere.method, elsewhere.authorization, manual]).toEqual(['GET', 'POST', undefined, 302]);
  expect(loop).toMatch(/^The fetch from 127.0.0.1:\d+ failed$/);
});

test("fetch uses the gateway's pool, and ends with its signal", async () => {
  const [connections, name] = await inHook(
    async ({ fetch }, { origin, deps }) => {
      for (const _ of [1, 2, 3]) await fetch(origin);
      const { openConnections } = deps.upstreams;
      return [
        openConnections,
        await fetch(`${origin}/hang`, { signal: AbortSignal.timeout(5) }).catch((error) => error.name),
      ];
    },
    { upstream: redirecting },
  );
  expect([connections, name]).toEqual([1, 'TimeoutError']);
});

test('log can still fetch after the client has left', async () => {
  const [reported, report] = gate();
  const client = new AbortController();
  const upstream = (request, response) => (request.url === '/' ? client.abort() : response.end(report(request.url)));
  const { open, origin } = await servePlugin(
    { log: (ctx, { status }) => ctx.fetch(`${origin}/${status}`) },
    { upstream },
  );
  await fetch(`${await open()}/shop/`, client).catch(() => {});
  expect(await reported).toBe('/499');
});

test('the store keeps JSON, sets once, and counts exactly', async () => {
  const options = { ttlSeconds: 60 };
  const results = await inHook(async ({ store }) => {
    await store.set('{a}', { list: [1] }, options);
    const firsts = await Promise.all([1, 2, 3].map((n) => store.set('once', n, { ...options, ifAbsent: true })));
    const sums = await Promise.all(Array.from({ length: 50 }, () => store.increment('n', options)));
    const kept = await store.get('{a}');
    await store.delete('{a}');
    return [
      kept,
      await store.get('{a}'),
      firsts.filter(Boolean).length,
      sums,
      await store.increment('n', { ...options, by: -8 }),
    ];
  });
  expect(results).toEqual([{ list: [1] }, undefined, 1, Array.from({ length: 50 }, (_, at) => at + 1), 42]);
});

test('an entry expires', async () => {
  const store = await inHook((ctx) => ctx.store);
  await store.increment('n', { ttlSeconds: 0.02 });
  await store.set('a', 1, { ttlSeconds: 0.02 });
  await vi.waitFor(
    async () => expect([await store.get('n'), await store.get('a')]).toEqual([undefined, undefined]),
    60_000,
  );
});

test('the store has bounds, and says which', async () => {
  const day = { ttlSeconds: 86_400 };
  const store = await inHook((ctx) => ctx.store, { pluginOptions: { storeBytes: 1024 } });
  expect(await failure(store.set('a', 1))).toContain('needs { ttlSeconds }');
  expect(await failure(store.set('a', 1, { ttlSeconds: 1e9 }))).toContain('up to 31 days');
  expect(await failure(store.get('k'.repeat(513)))).toContain('1 to 512 bytes');
  expect(await failure(store.set('a', 'v'.repeat(70_000), day))).toContain('up to 65536 bytes');
  expect(await failure(store.increment('a', { ...day, by: 0.5 }))).toContain('whole number');
  for (const key of ['a', 'b', 'c', 'd', 'a', 'a']) await store.set(key, 'text', day);
  expect(await failure(store.increment('a', day))).toContain('whole number');
  expect(await failure(store.set('e', 1, day))).toContain('store is full');
});

test('each plugin has a store of its own', async () => {
  const setup = () => ({
    request: async (ctx) => ctx.request.headers.append('x-n', await ctx.store.increment('n', { ttlSeconds: 60 })),
  });
  const plugins = { a: stored('a', setup), b: stored('b', setup) };
  const { send } = await serve({ kind: 'api', plugins: ['a', 'b', 'a'] }, { plugins });
  expect((await send('GET /shop/')).json.headers['x-n']).toBe('1, 1, 2');
});

test('only a granted secret can be read, and neither it nor a key reaches the log', async () => {
  const secrets = { GRANTED: 'granted"value', OTHER: 'other-value' };
  const { send, putKey, errors } = await servePlugin(
    {
      authorize(ctx) {
        const key = ctx.request.headers.get('authorization');
        ctx.log.error(`With ${ctx.secret('GRANTED')}`, { key, deep: [ctx.secret('GRANTED'), 1n], level: 'x' });
        ctx.secret('OTHER');
      },
    },
    { secrets, use: { secrets: 'GRANTED' }, api: { auth: 'key' } },
  );
  await putKey('the-callers-key');
  await send('GET /shop/', { key: 'the-callers-key' });
  expect(errors).toMatchObject([
    { message: 'With secrets://GRANTED', fields: { key: '(credential)', deep: ['secrets://GRANTED', '1'] } },
    { stack: "Error: The secret OTHER is not granted; list it under the plugin's secrets" },
  ]);
});

test("console writes to the node's log", async () => {
  const lines = [];
  const logger = { ...silentLogger, info: (fields, message) => lines.push([fields, message]) };
  const code = 'exports.default = { setup: () => ({ request() { console.log("%d items", 2, { a: 1 }) } }) }';
  const { send } = await serve(
    { kind: 'api', plugins: ['p'] },
    { plugins: { p: { id: 'p', code } }, pluginOptions: { logger } },
  );
  await send('GET /shop/');
  expect(lines).toEqual([[{ plugin: 'p' }, '2 items { a: 1 }']]);
});

test('counters have a bound, and only rise', async () => {
  const counted = await inHook(({ count }, gateway) => {
    for (let at = 0; at < 103; at++) count(`n${at}`, 2);
    count('n0');
    expect(() => count('n0', -1)).toThrow('only rise');
    expect(() => count('a b')).toThrow("A counter's name");
    return gateway.counted;
  });
  expect(counted).toMatchObject({
    'conclave_plugin_counter_total p n0': 3,
    'conclave_plugin_counter_total p {other}': 6,
  });
});
