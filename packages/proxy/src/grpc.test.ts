import { once } from 'node:events';
import * as grpc from '@grpc/grpc-js';
import { expect, onTestFinished, test } from 'vitest';
import { tykErrors } from '../../tyk/src/index.ts';
import { gateway, reservePort, until } from './rig.fixture.ts';

const method = (name, requestStream, responseStream) => ({
  path: `/test.Echo/${name}`,
  requestStream,
  responseStream,
  requestSerialize: Buffer.from,
  responseSerialize: Buffer.from,
  requestDeserialize: String,
  responseDeserialize: String,
});
const SERVICE = { say: method('Say', false, false), chat: method('Chat', true, true) };
const Client = grpc.makeClientConstructor(SERVICE, 'Echo');

function clientOf({ port }) {
  const client = new Client(`127.0.0.1:${port}`, grpc.credentials.createInsecure(), { 'grpc.enable_http_proxy': 0 });
  onTestFinished(() => client.close());
  return client;
}

const say = (client, text, metadata = {}) =>
  new Promise((resolve) => {
    client.say(text, grpc.Metadata.fromHttp2Headers(metadata), (error, answer) => resolve(error ?? answer));
  });

async function start(settings = {}, scheme = 'h2c') {
  const server = new grpc.Server();
  const chats = [];
  server.addService(SERVICE, {
    say: ({ request, metadata }, done) =>
      request === 'fail'
        ? done({
            code: grpc.status.NOT_FOUND,
            details: 'no such café',
            metadata: grpc.Metadata.fromHttp2Headers({ why: 'gone' }),
          })
        : done(null, `${request}${metadata.get('x-tail')}`),
    chat: (call) => {
      chats.push(call);
      call.on('data', (text) =>
        text === 'fail' ? call.emit('error', { code: grpc.status.ABORTED }) : call.write(text.toUpperCase()),
      );
      call.on('end', () => call.end(grpc.Metadata.fromHttp2Headers({ total: 'all' })));
    },
  });
  const port = await new Promise((resolve) => {
    server.bindAsync('127.0.0.1:0', grpc.ServerCredentials.createInsecure(), (_error, bound) => resolve(bound));
  });
  onTestFinished(() => server.forceShutdown());
  const rig = await gateway({ url: `${scheme}://127.0.0.1:${port}` }, settings);
  return { ...rig, server, chats, client: clientOf(rig) };
}

const statusOf = (call) =>
  new Promise((resolve) =>
    call
      .on('error', () => {})
      .on('status', resolve)
      .resume(),
  );

test.each(['h2c', 'http'])('a unary call passes with its metadata, to an %s target', async (scheme) => {
  const { client, outcome } = await start({}, scheme);
  const long = 'x'.repeat(1 << 21);
  expect(await say(client, 'hello', { 'x-tail': '!' })).toBe('hello!');
  expect((await say(client, long)) === long).toBe(true);
  expect(await outcome()).toMatchObject({ status: 200, error: undefined });
});

test("the upstream's status, message and metadata arrive", async () => {
  const error = await say((await start()).client, 'fail');
  expect([error.code, error.details, error.metadata.get('why')]).toEqual([
    grpc.status.NOT_FOUND,
    'no such café',
    ['gone'],
  ]);
});

test('a stream flows both ways, through pauses, and ends with its trailers', async () => {
  const { client } = await start({ limits: { bodyTimeoutMs: 20 }, pool: { limits: { responseTimeoutMs: 20 } } });
  const call = client.chat();
  for (const text of ['a', 'b']) {
    setTimeout(() => call.write(text), 100);
    expect(await once(call, 'data')).toEqual([text.toUpperCase()]);
  }
  const { code, metadata } = await statusOf(call.end());
  expect([code, metadata.get('total')]).toEqual([grpc.status.OK, ['all']]);
});

test('a stream that the upstream ends while the client is sending has its status', async () => {
  const { client } = await start();
  for (let round = 0; round < 20; round++) {
    const call = client.chat();
    call.write('a');
    call.write('fail');
    expect((await statusOf(call)).code).toBe(grpc.status.ABORTED);
  }
});

test('a cancelled call is cancelled at the upstream', async () => {
  const { client, chats } = await start();
  const call = client.chat().on('error', () => {});
  call.write('a');
  await once(call, 'data');
  call.cancel();
  await until('the upstream hears of it', () => chats[0].cancelled);
});

test('an upstream that dies mid-stream, or is not there, is UNAVAILABLE', async () => {
  const { client, server } = await start();
  const call = client.chat();
  call.write('a');
  await once(call, 'data');
  server.forceShutdown();
  expect((await statusOf(call)).code).toBe(grpc.status.UNAVAILABLE);
  const error = await say(clientOf(await gateway({ url: `h2c://127.0.0.1:${await reservePort()}` })), 'a');
  expect([error.code, error.details]).toEqual([grpc.status.UNAVAILABLE, 'The upstream refused the connection']);
});

test.each([
  ['admin_unauthorized', 'UNAUTHENTICATED', 401],
  ['no_route', 'UNIMPLEMENTED', 404],
  ['body_too_large', 'RESOURCE_EXHAUSTED', 413],
  ['store_unavailable', 'UNAVAILABLE', 503],
])("the rejection %s is %s, even in Tyk's style", async (code, name, status) => {
  const { client, outcome } = await start({
    errorFormat: tykErrors,
    stage: (exchange) => exchange.reject(code, '100% café'),
  });
  const error = await say(client, 'a');
  expect(error.code).toBe(grpc.status[name]);
  expect(error.details).toMatch(/: 100% café$/);
  expect((await statusOf(client.chat())).code).toBe(grpc.status[name]);
  expect(await outcome()).toMatchObject({ status, error: code });
});
