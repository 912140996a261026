import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';
import { gate, servePlugin, stored } from './plugins.fixture.ts';

const stamp = {
  async response(ctx) {
    const body = await ctx.response.json();
    ctx.response.setJson({ ...body, stamp: 'hello' });
  },
};

function zipped(request, response) {
  const headers = { etag: '"v1"', 'content-type': 'application/hal+json', 'content-encoding': 'gzip' };
  response.writeHead(Number(request.url.slice(1)) || 200, headers).end(gzipSync('{ "a": 1 }'));
}

test('an edited body is decoded, and its length and tag are right', async () => {
  const { open } = await servePlugin(stamp, { upstream: zipped });
  const response = await fetch(`${await open()}/shop/`, { headers: { range: 'bytes=0-3' } });
  expect(await response.text()).toBe('{"a":1,"stamp":"hello"}');
  expect(Object.fromEntries(response.headers)).toMatchObject({
    'content-length': '23',
    'content-type': 'application/hal+json',
    etag: 'W/"v1"',
  });
  expect(response.headers.has('content-encoding')).toBe(false);
});

test.each([
  ['HEAD', 200],
  ['GET', 204],
  ['GET', 304],
])('a response to %s with %i stays without a body', async (method, status) => {
  const { open, errors } = await servePlugin(stamp, { upstream: zipped });
  const response = await fetch(`${await open()}/shop/${status}`, { method });
  expect([response.status, await response.text(), errors]).toEqual([status, '', []]);
});

test('a body that is only read passes as it came', async () => {
  const response = async (ctx) => ctx.response.headers.set('x-a', (await ctx.response.json()).a);
  const { open } = await servePlugin({ response }, { upstream: zipped });
  const got = await fetch(`${await open()}/shop/`);
  expect(Object.fromEntries(got.headers)).toMatchObject({ 'x-a': '1', 'content-encoding': 'gzip', etag: '"v1"' });
  expect(await got.text()).toBe('{ "a": 1 }');
});

test('a body that is too large or not JSON is not passed on, and is not logged', async () => {
  const upstream = (request, response) => response.end(request.url === '/big' ? '1'.repeat(2 << 20) : 'private text');
  const { outcomes, errors } = await servePlugin(stamp, { upstream });
  expect(await outcomes(['GET /shop/big', 'GET /shop/text'])).toEqual(['response_too_large', 'plugin_failed']);
  expect(errors.map(({ stack }) => stack)).toEqual(["SyntaxError: The response's body cannot be read: it is not JSON"]);
});

test('a plugin that gives up on a large body passes it on whole', async () => {
  const upstream = (_, response) => response.write('1'.repeat(3 << 20), () => response.end('end'));
  const { open } = await servePlugin(
    {
      response: (ctx) =>
        ctx.response.text().then(
          () => {},
          () => {},
        ),
    },
    { upstream },
  );
  expect(await (await fetch(`${await open()}/shop/`)).text()).toBe(`${'1'.repeat(3 << 20)}end`);
});

test('a hook that is passed over as it waits for an endless body leaves the stream whole', async () => {
  const [upstreamResponse, begin] = gate();
  const upstream = (_, response) => response.write('one ', () => begin(response));
  const { open } = await servePlugin(stamp, { upstream, use: { timeout: '20ms', on_error: 'skip' } });
  const response = await fetch(`${await open()}/shop/`);
  (await upstreamResponse).end('two');
  expect(await response.text()).toBe('one two');
});

test('a Response replaces the status, the headers and the body, and may be made of the old ones', async () => {
  const response = (ctx) =>
    ctx.response.status === 200
      ? new Response(ctx.response.body, ctx.response)
      : Response.json({ was: ctx.response.status }, { status: 202 });
  const { open } = await servePlugin({ response }, { upstream: zipped });
  const url = await open();
  expect(await (await fetch(`${url}/shop/`)).text()).toBe('{ "a": 1 }');
  for (const was of [500, 204]) {
    const got = await fetch(`${url}/shop/${was}`);
    expect([got.status, got.headers.get('etag'), await got.json()]).toEqual([202, null, { was }]);
  }
});

test("the response hook sees a cached response each time, and never the gateway's own errors", async () => {
  let calls = 0;
  const response = async (ctx) => ctx.response.setBody(`${await ctx.response.text()} ${++calls}`);
  const api = {
    cache: { ttl: '1m' },
    routes: [
      { match: '/no', deny: true },
      { match: '/mock', mock: { body: 'm' } },
    ],
  };
  const { send } = await servePlugin({ response }, { api, upstream: (_, reply) => reply.end('body') });
  expect((await send('GET /shop/')).body).toBe('body 1');
  expect(await send('GET /shop/')).toMatchObject({ body: 'body 2', source: 'cache' });
  expect([(await send('GET /shop/no')).status, (await send('GET /shop/mock')).body, calls]).toEqual([403, 'm', 2]);
});

test('the response hook also sees what comes by an internal redirect', async () => {
  const plugins = { p: stored('p', () => ({ ...stamp, upstream() {} })) };
  const apis = [
    { kind: 'api', plugins: ['p'], rewrite: 'api://inner/x' },
    { kind: 'api', id: 'inner' },
  ];
  expect((await (await serve(apis, { plugins })).send('GET /shop/')).json).toMatchObject({ url: '/x', stamp: 'hello' });
});

test('a hook that two routes inherit runs once, although the request passes both', async () => {
  const response = async (ctx) => ctx.response.setBody(`${await ctx.response.text()}!`);
  const api = { routes: [{ match: '/a', rewrite: 'api://self/b' }, { match: '/b' }] };
  const { send } = await servePlugin({ response }, { api, upstream: (request, reply) => reply.end(request.url) });
  expect((await send('GET /shop/a')).body).toBe('/b!');
});

const upper = () =>
  new TransformStream({
    transform(chunk, output) {
      const text = Buffer.from(chunk).toString();
      if (text === 'bad') throw new Error('No good');
      output.enqueue(text.toUpperCase());
    },
  });

async function streaming(hooks, options) {
  const [begun, begin] = gate();
  const upstream = (_, response) => response.write('one', () => begin(response));
  const gateway = await servePlugin(hooks, { upstream, ...options });
  const reader = (await fetch(`${await gateway.open()}/shop/`)).body.pipeThrough(new TextDecoderStream()).getReader();
  return { ...gateway, reader, source: await begun };
}

test('a stream is changed chunk by chunk', async () => {
  const { reader, source } = await streaming({ responseBody: upper });
  expect((await reader.read()).value).toBe('ONE');
  source.end('two');
  expect([(await reader.read()).value, (await reader.read()).done]).toEqual(['TWO', true]);
});

test('a stream that throws cuts the response off, whatever on_error says', async () => {
  const { reader, source, errors } = await streaming({ responseBody: upper }, { use: { on_error: 'skip' } });
  await reader.read();
  source.write('bad');
  await expect(reader.read()).rejects.toThrow();
  expect(errors).toMatchObject([{ plugin: 'p', hook: 'responseBody', stack: 'Error: No good' }]);
});

test("a client that leaves a stream ends the upstream's, and is no error", async () => {
  const { reader, source, errors } = await streaming({ responseBody: upper });
  const [closed, close] = gate();
  source.on('close', close);
  await reader.read();
  await reader.cancel();
  await closed;
  expect(errors).toEqual([]);
});

test("an upstream that breaks off is not the plugin's failure", async () => {
  const upstream = (_, response) => response.write('{', () => response.destroy());
  const { send, errors, counted } = await servePlugin(stamp, { upstream });
  expect((await send('GET /shop/')).status).toBe(502);
  expect(errors.filter(({ plugin }) => plugin)).toEqual([]);
  expect(counted).not.toHaveProperty(['conclave_plugin_failures_total p exception']);
});

test('a body that was read as a stream is never passed on in part', async () => {
  const response = async (ctx) => void (await ctx.response.body.getReader().read());
  const { send } = await servePlugin({ response }, { use: { on_error: 'skip' } });
  expect(await send('GET /shop/')).toMatchObject({
    code: 'plugin_failed',
    rule: expect.stringContaining('no other was set'),
  });
});

test('a client that does not read holds the upstream back', async () => {
  const [stalled, stall] = gate();
  const chunk = Buffer.alloc(64 * 1024, 'a');
  function upstream(_, response) {
    let [sent, timer] = [0, undefined];
    const write = () => {
      clearTimeout(timer);
      while (sent++ < 4096 && response.write(chunk));
      timer = setTimeout(() => stall(sent * chunk.length), 200);
    };
    response.on('drain', write);
    write();
  }
  const { open } = await servePlugin({ responseBody: () => new TransformStream() }, { upstream });
  const response = await fetch(`${await open()}/shop/`);
  expect(await stalled).toBeLessThan(64 << 20);
  await response.body.cancel();
});
