import http from 'node:http';
import http2 from 'node:http2';
import { silentLogger } from '@conclave/core';
import { describe, expect, test } from 'vitest';
import { tykErrors } from '../../../tyk/src/index.ts';
import { listen } from '../index.ts';
import { connect, curl, echo, gateway, until, upstream } from '../rig.fixture.ts';

const GET = 'GET / HTTP/1.1\r\nHost: h\r\n';
const POST = 'POST / HTTP/1.1\r\nHost: h\r\n';

test('a port in use is named', async () => {
  const { port } = await upstream();
  await expect(
    listen({ host: '127.0.0.1', port, errorFormat: tykErrors, logger: silentLogger, handle() {} }),
  ).rejects.toMatchObject({
    code: 'cannot_listen',
    message: `Cannot listen: 127.0.0.1:${port}: the port is in use`,
  });
});

test.each(['--http1.1', '--http2-prior-knowledge'])(
  'a diverted request has its normal path and its body: %s',
  async (version) => {
    const rig = await gateway(await upstream(), {
      internalHandler: (path) => (path.startsWith('/tyk/') ? echo : undefined),
    });
    const text = await curl(
      version,
      '--path-as-is',
      '-d',
      'abc',
      '-H',
      'Expect: 100-continue',
      `${rig.url}/x/%2e%2e//tyk/keys?a`,
    );
    expect(JSON.parse(text)).toMatchObject({ url: '/tyk/keys?a', body: 'abc' });
    expect(rig.outcomes).toEqual([]);
  },
);

test.each([
  [400, 'malformed_request', 'nonsense\r\n\r\n'],
  [400, 'malformed_request', 'GET / HTTP/1.1\r\n\r\n'],
  [400, 'malformed_request', `${GET}Host: other\r\n\r\n`],
  [400, 'malformed_request', 'GET / HTTP/1.1\r\nHost: a/b@c\r\n\r\n'],
  [400, 'malformed_request', `${GET}X-Folded: a\r\n b\r\n\r\n`],
  [400, 'malformed_request', `${POST}Content-Length: 1\r\nContent-Length: 2\r\n\r\nab`],
  [400, 'malformed_request', `${POST}Content-Length: 5\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n`],
  [400, 'malformed_request', `${POST}Transfer-Encoding: chunked\r\n\r\nzz\r\n`],
  [400, 'malformed_request', 'POST / HTTP/1.0\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n'],
  [400, 'invalid_path', 'GET /a/..%2Fb HTTP/1.1\r\nHost: h\r\n\r\n'],
  [400, 'invalid_path', 'GET /a#b HTTP/1.1\r\nHost: h\r\n\r\n'],
  [400, 'invalid_path', 'OPTIONS * HTTP/1.1\r\nHost: h\r\n\r\n'],
  [414, 'url_too_long', `GET /${'a'.repeat(100)} HTTP/1.1\r\nHost: h\r\n\r\n`],
  [417, 'expectation_failed', `${POST}Expect: wonders\r\n\r\n`],
  [431, 'headers_too_large', `${GET}X-Big: ${'a'.repeat(200_000)}\r\n\r\n`],
  [501, 'not_implemented', `${POST}Transfer-Encoding: gzip, chunked\r\n\r\n0\r\n\r\n`],
  [501, 'not_implemented', 'CONNECT h:1 HTTP/1.1\r\nHost: h:1\r\n\r\n'],
])('bad input is refused with its cause (%#: %i %s)', async (status, code, text) => {
  let completed = 0;
  const server = await upstream((request) => request.resume().on('end', () => completed++));
  const client = connect((await gateway(server, { limits: { maxUrlBytes: 100 } })).port, text);
  await client.sees('"code"');
  expect(client.text).toMatch(new RegExp(`^HTTP/1.1 ${status} .*"code":"${code}"}$`, 's'));
  expect(completed).toBe(0);
});

test('large and many headers pass whole, by default', async () => {
  const { call } = await gateway(
    await upstream(({ rawHeaders }, response) => response.end(String(rawHeaders.join().length))),
  );
  expect(
    Number((await call(`/${'p'.repeat(20_000)}`, { headers: { cookie: 'c'.repeat(60_000) } })).text),
  ).toBeGreaterThan(60_000);
  let last;
  const rig = await gateway(await upstream(), { stage: (exchange) => (last = exchange.header('x-last')) });
  await connect(rig.port, `${GET}${'a: b\r\n'.repeat(3000)}X-Last: yes\r\n\r\n`).sees('200 OK');
  expect(last).toBe('yes');
});

test('a request that comes a byte at a time is served', async () => {
  const client = connect((await gateway(await upstream())).port);
  client.socket.setNoDelay();
  for (const byte of 'PUT / HTTP/1.0\r\n\r\n')
    await new Promise((resolve) => client.socket.write(byte, () => setTimeout(resolve, 2)));
  expect(await client.closed).toContain('"method":"PUT"');
});

describe('a slow client', () => {
  test('that says nothing is dropped, and one that stops in its head gets 408', async () => {
    const { port } = await gateway(await upstream(), { limits: { headersTimeoutMs: 400 } });
    const [silent, halting] = await Promise.all([connect(port).closed, connect(port, GET).closed]);
    expect(silent).toBe('');
    expect(halting).toMatch(/^HTTP\/1.1 408 .*request_timeout/s);
  });

  test('that stops in its body gets 408, and the upstream is let go', async () => {
    const server = await upstream();
    const rig = await gateway(server, { limits: { bodyTimeoutMs: 100 } });
    expect(await connect(rig.port, `${POST}Content-Length: 9\r\n\r\npart`).closed).toMatch(/^HTTP\/1.1 408 /);
    await until('the upstream is let go', () => server.sockets.size === 0);
    expect(rig.logs).toEqual([]);
  });

  test.each(['streamed', 'whole'])('that does not read a %s response is dropped', async (kind) => {
    const body = Buffer.alloc(1 << 25);
    const stage = (exchange) => kind === 'whole' && exchange.respond(200, {}, body);
    const rig = await gateway(await upstream((_request, response) => response.end(body)), {
      stage,
      limits: { sendTimeoutMs: 50 },
    });
    connect(rig.port, `${GET}\r\n`).socket.pause();
    const session = http2.connect(rig.url);
    session.request().on('error', () => session.destroy());
    for (const nth of [0, 1]) expect(await rig.outcome(nth)).toMatchObject({ status: 200, error: 'client_closed' });
    session.destroy();
  });

  test('that idles between requests is dropped', async () => {
    const { port } = await gateway(await upstream(), { limits: { idleTimeoutMs: 50 } });
    expect(await connect(port, `${GET}\r\n`).closed).toMatch(/^HTTP\/1.1 200 /);
  });
});

test('a rejected upload is discarded, and its connection serves the next request', async () => {
  const { port } = await gateway(await upstream(), {
    stage: (exchange) => exchange.method === 'POST' && exchange.reject('no_route'),
  });
  const client = connect(
    port,
    `${POST}Content-Length: 1000000\r\n\r\n${'x'.repeat(1e6)}${GET}Connection: close\r\n\r\n`,
  );
  expect(await client.closed).toMatch(/^HTTP\/1.1 404 .*HTTP\/1.1 200 /s);
});

test('a rejection reaches a client that writes all of its upload before it reads', async () => {
  const { port } = await gateway(await upstream(), { stage: (exchange) => exchange.reject('no_route') });
  const client = connect(port, `${POST}Connection: close\r\nContent-Length: ${1 << 25}\r\n\r\n`);
  client.socket.pause().write(Buffer.alloc(1 << 25), () => client.socket.resume());
  expect(await client.closed).toMatch(/^HTTP\/1.1 404 /);
  expect(client.error).toBeUndefined();
});

describe('draining', () => {
  test('finishes a running request, with Connection: close, and takes no new connection', async () => {
    let waiting;
    const rig = await gateway(await upstream((_request, response) => (waiting = response)));
    const client = connect(rig.port, `${GET}\r\n`);
    await until('the upstream has it', () => waiting);
    const drained = rig.listener.drain(30_000);
    await expect(rig.call('/')).rejects.toThrow('ECONNREFUSED');
    waiting.end('done');
    expect(await client.closed).toMatch(/Connection: close.*done$/s);
    await drained;
  });

  test('serves a request that races in on an idle connection, and closes those that stay idle', async () => {
    const rig = await gateway(await upstream((_request, response) => response.end('done')));
    const [racing, idle, silent] = [
      connect(rig.port, `${GET}\r\n`),
      connect(rig.port, `${GET}\r\n`),
      connect(rig.port),
    ];
    await Promise.all([racing.sees('done'), idle.sees('done')]);
    const drained = rig.listener.drain(600_000);
    racing.socket.write(`${GET}\r\n`);
    expect(await racing.closed).toMatch(/done.*Connection: close.*done$/s);
    await Promise.all([drained, idle.closed, silent.closed]);
  });

  test('fails no request of busy keep-alive clients', async () => {
    const rig = await gateway(await upstream());
    const agent = new http.Agent({ keepAlive: true });
    const callUntilFailure = async () => {
      for (;;) await rig.call('/', { agent });
    };
    const endings = Array.from({ length: 8 }, () => callUntilFailure().catch(({ code }) => code));
    await until('traffic flows', () => rig.outcomes.length > 100);
    await rig.listener.drain(30_000);
    expect(new Set(await Promise.all(endings))).toEqual(new Set(['ECONNREFUSED']));
  });

  test('cuts what is left at the deadline', async () => {
    const rig = await gateway(await upstream((_request, response) => response.write('part')));
    const client = connect(rig.port, `${GET}\r\n`);
    await client.sees('part');
    await rig.listener.drain(50);
    expect(await client.closed).toMatch(/part\r\n$/);
  });
});
