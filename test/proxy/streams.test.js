import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { promisify } from 'node:util';
import * as grpc from '@grpc/grpc-js';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { session } from '../support/cluster.js';
import { startLoad } from '../support/http.js';
import { connect, openSockets, serve, sharedProxy, until, upstream } from './support.js';

const proxy = sharedProxy({ conf: { upstreams: { pool_idle_timeout_ms: 1000 } } });

const keyTo = async ({ id }, patch) => (await proxy.node.must('POST /tyk/keys', session([id], patch))).key;

/** Echoes WebSocket messages, keeps `/events` open, and responds to anything else at once. */
async function streamingUpstream() {
  const listeners = [];
  const server = http.createServer(({ url }, response) => {
    if (url !== '/events') return response.end();
    response.writeHead(200, { 'content-type': 'text/event-stream' }).flushHeaders();
    listeners.push(response);
  });
  new WebSocketServer({ server }).on('connection', (socket) => socket.on('message', (data) => socket.send(data)));
  const announce = (data) => listeners.map((response) => response.write(`data: ${data}\n\n`));
  return { ...(await serve(server, { scheme: 'ws' })), announce };
}

async function openWebSocket(api, headers) {
  const socket = new WebSocket(`${api.url}/chat`, { headers });
  onTestFinished(() => socket.terminate());
  const received = [];
  await once(
    socket.on('message', (data) => received.push(String(data))),
    'open',
  );
  return { socket, received };
}

async function openEvents(api) {
  const [stream] = await once(http.get(`${api.url}/events`, { agent: false }), 'response');
  onTestFinished(() => stream.destroy());
  const events = { text: '' };
  stream.on('data', (chunk) => (events.text += chunk)).on('error', () => {});
  return events;
}

test('after 10,000 aborted requests the count of open sockets is back where it began', async () => {
  const clients = new Map();
  // The upstream gets each request as far as one of three points, at which its client gives up.
  const server = await upstream(({ url }, response) => {
    if (url.startsWith('/download')) response.write('begun');
    else clients.get(url).destroy();
  });
  const api = await proxy.define(server);
  const before = openSockets(proxy.node);
  let begun = 0;
  async function loop() {
    while (begun < 10_000) {
      const kind = ['waiting', 'upload', 'download'][begun % 3];
      const url = `/${kind}/${begun++}`;
      const socket = net.connect(proxy.node.port, '127.0.0.1');
      const rest = kind === 'upload' ? 'Content-Length: 99\r\n\r\npart' : '\r\n';
      clients.set(url, socket);
      socket.write(`PUT ${api.path}${url} HTTP/1.1\r\nHost: h\r\n${rest}`);
      await once(
        socket.on('data', () => socket.resetAndDestroy()),
        'close',
      );
      clients.delete(url);
    }
  }
  let arrived = 0;
  server.server.on('request', () => arrived++);
  await Promise.all(Array.from({ length: 32 }, loop));
  expect(arrived).toBe(10_000);
  await until('the sockets are closed', () => openSockets(proxy.node) <= before && server.sockets.size === 0);
}, 300_000);

test('100 reloads under load drop no request, WebSocket message or event', async () => {
  const server = await streamingUpstream();
  const api = await proxy.define(server);
  const sockets = await Promise.all([1, 2, 3].map(() => openWebSocket(api)));
  const streams = await Promise.all([1, 2, 3].map(() => openEvents(api)));
  const agent = new http.Agent({ keepAlive: true });
  onTestFinished(() => agent.destroy());
  const load = startLoad(() => api.send('GET /', { agent }));
  const rounds = Array.from({ length: 100 }, (_, round) => String(round));
  for (const round of rounds) {
    await proxy.node.must(`PUT /tyk/apis/${api.id}`, { ...api.definition, name: round });
    await proxy.node.must('GET /tyk/reload/group?block=true');
    server.announce(round);
    for (const { socket } of sockets) socket.send(round);
    await until('this round has arrived', () => streams.every(({ text }) => text.endsWith(`data: ${round}\n\n`)));
  }
  expect(Object.keys(await load.stop())).toEqual(['200']);
  await until('the last echo has arrived', () => sockets.every(({ received }) => received.length === 100));
  for (const { received } of sockets) expect(received).toEqual(rounds);
  for (const { text } of streams) expect(text).toBe(rounds.map((round) => `data: ${round}\n\n`).join(''));
});

test('a WebSocket is authenticated and limited at its handshake', async () => {
  const api = await proxy.define(await streamingUpstream(), { use_keyless: false });
  const authorization = await keyTo(api, { rate: 1, per: 36_000 });
  await expect(openWebSocket(api)).rejects.toThrow('401');
  const { socket, received } = await openWebSocket(api, { authorization });
  await expect(openWebSocket(api, { authorization })).rejects.toThrow('429');
  for (const text of ['a', 'b']) socket.send(text);
  await until('both are echoed', () => received.join() === 'a,b');
});

test('Connection: keep-alive, Upgrade is an upgrade', async () => {
  const api = await proxy.define(await streamingUpstream());
  const offer = 'Upgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==';
  const client = connect(
    proxy.node.port,
    `GET ${api.path}/ HTTP/1.1\r\nHost: h\r\nConnection: keep-alive, Upgrade\r\n${offer}\r\n\r\n`,
  );
  await client.sees('\r\n\r\n');
  expect(client.text).toMatch(/^HTTP\/1.1 101 .*s3pPLMBiTxaQ9kYGzzhZRbK\+xOo=/s);
});

test('gRPC calls and streams pass with their trailers, and rejections are gRPC statuses', async () => {
  const coding = {
    requestSerialize: Buffer.from,
    responseSerialize: Buffer.from,
    requestDeserialize: String,
    responseDeserialize: String,
  };
  const service = {
    say: { path: '/test.Echo/Say', ...coding },
    chat: { path: '/test.Echo/Chat', requestStream: true, responseStream: true, ...coding },
  };
  const server = new grpc.Server();
  server.addService(service, {
    say: ({ request }, done) =>
      request === 'hi' ? done(null, `${request}!`) : done({ code: grpc.status.NOT_FOUND, details: 'nothing' }),
    chat: (call) =>
      call
        .on('data', (text) => call.write(`${text}?`))
        .on('end', () => call.end(grpc.Metadata.fromHttp2Headers({ sum: '2' }))),
  });
  const port = await promisify(server.bindAsync.bind(server))('127.0.0.1:0', grpc.ServerCredentials.createInsecure());
  const api = await proxy.define(
    { url: `h2c://127.0.0.1:${port}` },
    { use_keyless: false, proxy: { listen_path: '/test.Echo/', strip_listen_path: false } },
  );
  const Client = grpc.makeClientConstructor(service, 'Echo');
  const client = new Client(`127.0.0.1:${proxy.node.port}`, grpc.credentials.createInsecure(), {
    'grpc.enable_http_proxy': 0,
  });
  onTestFinished(() => {
    client.close();
    server.forceShutdown();
  });
  const keyed = grpc.Metadata.fromHttp2Headers({ authorization: await keyTo(api, { rate: 3, per: 36_000 }) });
  const say = promisify(client.say.bind(client));

  expect(await say('hi', keyed)).toBe('hi!');
  await expect(say('what', keyed)).rejects.toMatchObject({ code: grpc.status.NOT_FOUND, details: 'nothing' });
  const chat = client.chat(keyed);
  for (const text of ['a', 'b']) {
    chat.write(text);
    expect(await once(chat, 'data')).toEqual([`${text}?`]);
  }
  const [{ code, metadata }] = await once(chat.end(), 'status');
  expect([code, metadata.get('sum')]).toEqual([grpc.status.OK, ['2']]);
  await expect(say('hi')).rejects.toMatchObject({ code: grpc.status.UNAUTHENTICATED });
  await expect(say('hi', keyed)).rejects.toMatchObject({ code: grpc.status.RESOURCE_EXHAUSTED });
});
