import { once } from 'node:events';
import net from 'node:net';
import { describe, expect, test } from 'vitest';
import { tykErrors } from '../../tyk/src/index.ts';
import { answerTo, connect, gateway, rawUpstream, reservePort, serve, until, upstream } from './rig.fixture.ts';

const OK = 'HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok';
const CHUNKED = { 'transfer-encoding': 'chunked' };
const nobody = async () => ({ url: `http://127.0.0.1:${await reservePort()}` });

describe('a failure has a code of its own, in the response, the log and the outcome', () => {
  const unknownName = { pool: { resolve: async () => [] } };
  test.each([
    ['upstream_refused', 502, nobody],
    ['upstream_reset', 502, () => rawUpstream((socket) => socket.resetAndDestroy())],
    ['upstream_reset', 502, () => rawUpstream((socket) => socket.end('HTTP/1.1 200'))],
    ['upstream_malformed', 502, () => rawUpstream((socket) => socket.write('SSH-2.0\r\n\r\n'))],
    [
      'upstream_malformed',
      502,
      () => rawUpstream((socket) => socket.write('HTTP/1.1 200 OK\r\nTransfer-Encoding: gzip\r\n\r\n')),
    ],
    ['upstream_timeout', 504, () => upstream(() => {}), { options: { timeoutMs: 50 } }],
    ['upstream_unresolved', 502, () => ({ url: 'http://gone.test' }), unknownName],
    [
      'upstream_connect_timeout',
      504,
      () => serve(net.createServer(), { scheme: 'https' }),
      { pool: { limits: { connectTimeoutMs: 50 } } },
    ],
  ])('%s', async (code, status, target, settings = {}) => {
    const rig = await gateway(await target(), settings);
    expect(await rig.call('/?key=s3cret')).toMatchObject({ status, json: { code } });
    expect(await rig.call('/', { method: 'POST', headers: CHUNKED, body: 'x' })).toMatchObject({
      status,
      json: { code },
    });
    expect(rig.logs[0]).toMatchObject({ api: 'api', code });
    expect(JSON.stringify(rig.logs)).not.toContain('s3cret');
    expect(await rig.outcome()).toMatchObject({ status, error: code });
    await until('no connection is left', () => rig.upstreams.openConnections === 0);
  });

  test("and Tyk's status and words in Tyk's style", async () => {
    const { call } = await gateway(await nobody(), { errorFormat: tykErrors });
    expect(await call('/')).toMatchObject({
      status: 500,
      text: '{"error":"There was a problem proxying the request"}',
    });
  });
});

test('a timeout belongs to the request, not the pool', async () => {
  const server = await upstream((_request, response) => setTimeout(() => response.end(), 300));
  const { call } = await gateway(server, { options: ({ path }) => ({ timeoutMs: path === '/short' ? 50 : 30_000 }) });
  const statuses = [];
  for (const path of ['/long', '/short', '/long']) statuses.push((await call(path)).status);
  expect(statuses).toEqual([200, 504, 200]);
});

test('a slow upload does not count against the upstream', async () => {
  const { open } = await gateway(await upstream(), { options: { timeoutMs: 500 } });
  const request = open('/', { method: 'POST', headers: { 'content-length': 2 } });
  request.write('a');
  setTimeout(() => request.end('b'), 700);
  expect((await answerTo(request)).json.body).toBe('ab');
});

test('a 101 that nobody asked for is a failure', async () => {
  const head = 'HTTP/1.1 101 Switching Protocols\r\nConnection: upgrade\r\nUpgrade: x\r\n\r\n';
  const { call } = await gateway(await rawUpstream((socket) => socket.write(head)));
  expect((await call('/')).status).toBe(502);
  expect((await call('/', { method: 'POST', headers: CHUNKED, body: 'x' })).status).toBe(502);
  expect((await call('/', { headers: { connection: 'upgrade', upgrade: 'websocket' } })).status).toBe(502);
});

describe.each([
  ['with no body', {}],
  ['through node:http', { method: 'POST', headers: CHUNKED }],
])('%s', (_transport, sent) => {
  test.each([
    ['Content-Length: 100\r\n\r\npart', 'end'],
    ['Content-Length: 100\r\nConnection: close\r\n\r\npart', 'end'],
    ['Transfer-Encoding: chunked\r\n\r\n4\r\npart\r\n', 'end'],
    ['Transfer-Encoding: chunked\r\nConnection: close\r\n\r\n4\r\npart\r\n', 'end'],
    ['Transfer-Encoding: chunked\r\n\r\n4\r\npart\r\n', 'resetAndDestroy'],
    ['\r\npart', 'resetAndDestroy'],
  ])('a response that breaks off breaks off for the client: %j, then %s', async (rest, death) => {
    const server = await rawUpstream((socket) => socket.write(`HTTP/1.1 200 OK\r\n${rest}`));
    const rig = await gateway(server);
    const [response] = await once(rig.open('/', sent).end(), 'response');
    await once(response, 'readable');
    for (const socket of server.sockets) socket[death]();
    await expect(response.toArray()).rejects.toThrow('aborted');
    expect(await rig.outcome()).toMatchObject({ status: 200, error: 'upstream_reset', bytesOut: 4 });
  });

  test.each(['Connection: close\r\n', `Connection: close\r\nContent-Length: ${1 << 23}\r\n`])(
    'a slow reader gets all of an answer whose connection has closed: %j',
    async (framing) => {
      const body = Buffer.alloc(1 << 23, 'abcdefg');
      const head = Buffer.from(`HTTP/1.1 200 OK\r\n${framing}\r\n`);
      const { open } = await gateway(await rawUpstream((socket) => socket.end(Buffer.concat([head, body]))));
      const [response] = await once(open('/', sent).end(), 'response');
      const chunks = [];
      for await (const chunk of response) chunks.push(await new Promise((resolve) => setTimeout(resolve, 1, chunk)));
      expect(Buffer.concat(chunks).equals(body)).toBe(true);
    },
  );

  test('a client that leaves cancels the upstream request', async () => {
    let waiting;
    const rig = await gateway(await upstream((_request, response) => (waiting = response)));
    const request = rig.open('/', sent).on('error', () => {});
    request.end();
    await until('the upstream has it', () => waiting);
    request.destroy();
    await once(waiting, 'close');
    expect(await rig.outcome()).toMatchObject({ status: 499, error: 'client_closed' });
    expect(rig.logs).toEqual([]);
  });
});

test('an HTTP/1.0 client is reset when its response breaks off', async () => {
  const server = await upstream((_request, response) => response.write('part'));
  const client = connect((await gateway(server)).port, 'GET / HTTP/1.0\r\n\r\n');
  await client.sees('part');
  server.stop();
  await client.closed;
  expect(client.error?.code).toBe('ECONNRESET');
});

test('a response that stands still is cut', async () => {
  const server = await upstream((_request, response) => response.write('part'));
  const rig = await gateway(server, { pool: { limits: { streamIdleTimeoutMs: 50 } } });
  await expect(rig.call('/')).rejects.toThrow('aborted');
  expect((await rig.outcome()).error).toBe('stream_idle');
});

describe('a pooled connection that the upstream has given up', () => {
  /** Answers the first request on each connection, and hangs up on the second. */
  async function forgetful() {
    const bodies = [];
    const served = new WeakSet();
    const server = await upstream(async (request, response) => {
      if (served.has(request.socket)) return request.socket.destroy();
      served.add(request.socket);
      bodies.push(Buffer.concat(await request.toArray()).toString());
      response.end();
    });
    return { bodies, ...(await gateway(server)) };
  }

  test.each([
    ['GET', ''],
    ['DELETE', ''],
    ['PUT', 'small'],
    ['PUT', 'x'.repeat(1 << 20)],
    ['PUT', 'chunked', CHUNKED],
  ])('costs an idempotent request nothing (%#: %s)', async (method, body, headers = {}) => {
    const { call, bodies, logs } = await forgetful();
    await Promise.all([call('/'), call('/'), call('/')]);
    for (let round = 0; round < 5; round++) expect((await call('/', { method, body, headers })).status).toBe(200);
    expect(bodies.slice(-5).every((got) => got === body)).toBe(true);
    expect(logs).toEqual([]);
  });

  test('does not get a POST sent twice', async () => {
    const { call, bodies } = await forgetful();
    await call('/');
    expect((await call('/', { method: 'POST', body: 'pay' })).json.code).toBe('upstream_reset');
    expect(bodies).toEqual(['']);
  });
});

test('a GET that fails on a new connection is not sent again', async () => {
  let count = 0;
  const { call } = await gateway(await rawUpstream((socket) => ++count && socket.destroy()));
  expect((await call('/')).status).toBe(502);
  expect(count).toBe(1);
});

test('connections are reused, and closed once idle', async () => {
  const nths = [];
  const server = await rawUpstream((socket, nth) => nths.push(nth) && socket.write(OK));
  const rig = await gateway(server, { pool: { limits: { poolIdleTimeoutMs: 1500 } } });
  for (let round = 0; round < 3; round++) await rig.call('/');
  expect(nths).toEqual([1, 2, 3]);
  await until('the pool is empty', () => server.sockets.size === 0 && rig.upstreams.openConnections === 0);
});

// test/proxy/streams.test.js has a real node outlast 10,000.
test('wherever a request is aborted, no socket is left, and it has ended once', async () => {
  const count = 1200;
  const leavers = new Map();
  const server = await upstream((request, response) => {
    if (request.headers['x-when'] === 'streaming') response.write('part');
    else leavers.get(request.url)();
  });
  const stage = (exchange) => exchange.header('x-when') === 'staged' && leavers.get(exchange.path)();
  const rig = await gateway(server, { stage });
  const kinds = [
    'x-when: staged\r\n\r\n',
    'x-when: waiting\r\n\r\n',
    'x-when: streaming\r\n\r\n',
    'Content-Length: 9\r\n\r\npart',
    'Transfer-Encoding: chunked\r\n\r\n4\r\npart\r\n',
    'Connection: upgrade\r\nUpgrade: websocket\r\n\r\n',
  ];
  let sent = 0;
  async function abortMany() {
    while (sent < count) {
      const nth = sent++;
      const socket = net.connect(rig.port, '127.0.0.1');
      const leave = () => (nth % 5 ? socket.resetAndDestroy() : socket.destroy());
      leavers.set(`/${nth}`, () => socket.destroyed || leave());
      socket.once('data', leave).write(`POST /${nth} HTTP/1.1\r\nHost: h\r\n${kinds[nth % kinds.length]}`);
      await once(socket, 'close');
    }
  }
  await Promise.all(Array.from({ length: 50 }, abortMany));
  await until(
    'all are closed',
    () => rig.listener.openConnections + rig.upstreams.openConnections + server.sockets.size === 0,
  );
  expect(rig.outcomes).toHaveLength(count);
  expect(new Set(rig.outcomes.map(({ error }) => error))).toEqual(new Set(['client_closed']));
});

test('pipelined requests all end when their connection goes', async () => {
  const server = await upstream(() => {});
  const rig = await gateway(server);
  const { socket } = connect(rig.port, 'GET / HTTP/1.1\r\nHost: h\r\n\r\n'.repeat(3));
  await until('all are forwarded', () => server.sockets.size === 3);
  socket.destroy();
  await until('all are cancelled', () => server.sockets.size === 0);
  expect(rig.outcomes.map(({ status }) => status)).toEqual([499, 499, 499]);
});
