import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { definePlugin, testPlugin } from '../index.ts';
import { HeadersView } from '../runtime/index.ts';

test('a request passes the hooks, with all that the context has', async () => {
  const schema = { properties: { text: { default: 'hello' } } };
  const plugin = definePlugin(
    ({ text }) => ({
      authenticate: (ctx) => ({ id: ctx.secret('NAME') }),
      async transform(ctx) {
        ctx.request.path = `/v2/${ctx.params.id}`;
        ctx.request.query.set('n', await ctx.store.increment('n', { ttlSeconds: 60 }));
        ctx.request.setJson({
          ...(await ctx.request.json()),
          other: await (await ctx.fetch('http://other.test/')).text(),
        });
      },
      upstream: () => 'http://chosen.test/base',
      response: async (ctx) => ctx.response.setJson({ ...(await ctx.response.json()), text, by: ctx.caller.id }),
      log(ctx, { status }) {
        ctx.count('done');
        ctx.log.info('Done', { status });
      },
    }),
    { schema },
  );
  const gateway = testPlugin(plugin, { secrets: { NAME: 'ann' }, params: { id: '7' }, fetch: () => new Response('b') });
  const response = await gateway.fetch('/a', { method: 'POST', body: '{"own":"a"}' });
  expect(await response.json()).toMatchObject({
    url: 'http://chosen.test/base/v2/7?n=1',
    body: '{"own":"a","other":"b"}',
    text: 'hello',
    by: 'ann',
  });
  expect([gateway.counters, gateway.logs]).toEqual([{ done: 1 }, [{ level: 'info', message: 'Done', status: 200 }]]);
});

test('a stream passes through responseBody', async () => {
  const responseBody = () => new TransformStream({ transform: (chunk, output) => output.enqueue(`${chunk.length}`) });
  const gateway = testPlugin(
    definePlugin(() => ({ responseBody })),
    { upstream: () => new Response('four') },
  );
  expect(await (await gateway.fetch('/')).text()).toBe('4');
});

test('as on a node, a body is decoded, a response to HEAD has none, and a header takes any text', async () => {
  async function response(ctx) {
    ctx.response.headers.set('x-seen', `李${(await ctx.response.json())?.a}`);
    ctx.response.setBody('new');
  }
  const upstream = () => new Response(gzipSync('{"a":1}'), { headers: { 'content-encoding': 'gzip' } });
  const gateway = testPlugin(
    definePlugin(() => ({ response })),
    { upstream },
  );
  async function seenBy(method) {
    const got = await gateway.fetch('/', { method });
    return [
      Buffer.from(got.headers.get('x-seen'), 'latin1').toString(),
      got.headers.get('content-encoding'),
      await got.text(),
    ];
  }
  expect([await seenBy('GET'), await seenBy('HEAD')]).toEqual([
    ['李1', null, 'new'],
    ['李undefined', null, ''],
  ]);
});

test('what a node would reject fails the test', async () => {
  const run = (hooks) => testPlugin(definePlugin(() => hooks)).fetch('/');
  expect(() => testPlugin(definePlugin(() => ({}), { schema: { required: ['a'] } }))).toThrow('config.a: is required');
  expect(() => run({ reqeust() {} })).toThrow('reqeust is not a hook');
  await expect(run({ request: () => false })).rejects.toThrow('must return a Response or nothing');
  await expect(run({ request: (ctx) => ctx.fetch('http://other.test/') })).rejects.toThrow('give testPlugin a fetch');
  await expect(run({ response: (ctx) => ctx.request.headers.set('a', 'b') })).rejects.toThrow('has been sent');
  expect((await run({ authenticate() {} })).status).toBe(401);
});

test('the view of headers does as Headers does', () => {
  const step = fc.tuple(
    fc.constantFrom('set', 'append', 'delete'),
    fc.constantFrom('a', 'A', 'b', 'Cookie', 'set-cookie', 'Set-Cookie'),
    fc.constantFrom('1', ' 2 ', '', 'x, y'),
  );
  const property = fc.property(fc.array(step), (steps) => {
    let pairs = [];
    const removeHeader = (name) => {
      pairs = pairs.filter(([each]) => each.toLowerCase() !== name.toLowerCase());
    };
    const addHeader = (...pair) => pairs.push(pair);
    const setHeader = (name, value) => {
      removeHeader(name);
      addHeader(name, value);
    };
    const view = new HeadersView(
      { rawHeaders: () => pairs.flat(), removeHeader, addHeader, setHeader },
      { requireOpen() {} },
    );
    const real = new Headers();
    for (const [verb, name, value] of steps) for (const headers of [view, real]) headers[verb](name, value);
    const all = (headers) => [
      [...headers],
      [...headers.keys()],
      headers.getSetCookie(),
      headers.get('A'),
      headers.has('b'),
    ];
    expect(all(view)).toEqual(all(real));
  });
  fc.assert(property, { seed: 1 });
});
