import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { connect, gateway, rawUpstream, until, upstream } from './rig.fixture.ts';

const HANDSHAKE =
  'GET / HTTP/1.1\r\nHost: h\r\nConnection: keep-alive, Upgrade\r\nUpgrade: websocket\r\n' +
  'Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n\r\n';
const SWITCHED = 'HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n';

async function echoingSockets() {
  const served = await upstream();
  const sockets = new WebSocketServer({ server: served.server, perMessageDeflate: true });
  sockets.on('connection', (socket) => socket.on('message', (data, binary) => socket.send(data, { binary })));
  return served;
}

async function open({ url }, ...rest) {
  const socket = new WebSocket(url, ...rest);
  onTestFinished(() => socket.terminate());
  await once(socket, 'open');
  return socket;
}

async function echoed(socket, data) {
  socket.send(data);
  return (await once(socket, 'message'))[0];
}

test('a WebSocket carries its protocol, extension, messages and close code', async () => {
  const rig = await gateway(await echoingSockets());
  const socket = await open(rig, ['chat']);
  const data = randomBytes(1 << 21);
  expect([socket.protocol, socket.extensions]).toEqual(['chat', 'permessage-deflate']);
  expect(data.equals(await echoed(socket, data))).toBe(true);
  socket.close(4001);
  expect((await once(socket, 'close'))[0]).toBe(4001);
  const outcome = await rig.outcome();
  expect(outcome).toMatchObject({ status: 101, error: undefined });
  expect(Math.min(outcome.bytesIn, outcome.bytesOut)).toBeGreaterThan(data.length);
  await until('nothing is left', () => rig.listener.openConnections + rig.upstreams.openConnections === 0);
});

test('the handshake goes through stages, whatever else Connection lists', async () => {
  const server = await echoingSockets();
  const marked = await gateway(server, { stage: (exchange) => exchange.setResponseHeader('x-left', '9') });
  await connect(marked.port, HANDSHAKE).sees('x-left: 9\r\nConnection: Upgrade\r\nUpgrade: websocket');
  const refusing = await gateway(server, { stage: (exchange) => exchange.reject('no_route') });
  expect(await connect(refusing.port, HANDSHAKE).closed).toMatch(/^HTTP\/1.1 404 .*no_route/s);
});

test('an upgrade that the upstream rejects gets its whole response, and is no tunnel', async () => {
  const urls = [];
  const body = 'x'.repeat(1 << 22);
  const { port } = await gateway(
    await upstream(({ url }, response) => urls.push(url) && response.writeHead(403).end(body)),
  );
  const text = await connect(port, `${HANDSHAKE}GET /hidden HTTP/1.1\r\nHost: h\r\n\r\n`).closed;
  expect(text.slice(0, 12)).toBe('HTTP/1.1 403');
  expect(text.length).toBeGreaterThan(body.length);
  expect(urls).toEqual(['/']);
});

test('bytes that come with either head are not lost', async () => {
  const server = await rawUpstream((socket) => socket.write(`${SWITCHED}hello `) && socket.pipe(socket));
  await connect((await gateway(server)).port, `${HANDSHAKE}early`).sees('\r\n\r\nhello early');
});

test('a client that half-closes behind its handshake gets the switch, and its tunnel ends', async () => {
  const server = await rawUpstream((socket) => socket.write(`${SWITCHED}hello`));
  const client = connect((await gateway(server)).port);
  client.socket.end(HANDSHAKE);
  expect(await client.closed).toMatch(/^HTTP\/1.1 101 .*\r\n\r\nhello$/s);
});

test('a tunnel closes when either side dies, or both are silent', async () => {
  const server = await echoingSockets();
  const rig = await gateway(server);
  (await open(rig)).terminate();
  await until('the upstream is let go', () => server.sockets.size === 0);
  await once(await open(await gateway(server, { pool: { limits: { streamIdleTimeoutMs: 200 } } })), 'close');
  const socket = await open(rig);
  for (const peer of server.sockets) peer.resetAndDestroy();
  expect((await once(socket, 'close'))[0]).toBe(1006);
});

test('a tunnel outlasts the limits on requests, and holds no place in the pool', async () => {
  const rig = await gateway(await echoingSockets(), {
    limits: { idleTimeoutMs: 50, bodyTimeoutMs: 50, headersTimeoutMs: 800 },
    pool: { limits: { maxActive: 1, poolIdleTimeoutMs: 50, responseTimeoutMs: 800, dnsRefreshMs: 20 } },
  });
  const socket = await open(rig);
  expect((await rig.call('/')).status).toBe(200);
  await new Promise((resolve) => setTimeout(resolve, 1200));
  expect(String(await echoed(socket, 'still'))).toBe('still');
});

test('redefining the upstream 100 times, and forgetting it, drops no WebSocket', async () => {
  const server = await echoingSockets();
  const rig = await gateway(server);
  const socket = await open(rig);
  for (let round = 0; round < 100; round++) {
    rig.define({ targets: [{ url: server.url, weight: round + 1 }] });
    expect(String(await echoed(socket, `${round}`))).toBe(`${round}`);
  }
  rig.upstreams.forget('api');
  expect(String(await echoed(socket, 'last'))).toBe('last');
});
