import { once } from 'node:events';
import http from 'node:http';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { answerTo, connect, curl, echo, gateway, rawUpstream, until, upstream } from './rig.fixture.ts';

describe('a request', () => {
  test.each(['POST', 'PUT', 'PATCH', 'DELETE', 'GET'])('%s arrives with its body and length', async (method) => {
    const { call } = await gateway(await upstream());
    const { json } = await call('/a', { method, body: 'Zoë', headers: { 'content-length': 4 } });
    expect(json).toMatchObject({ method, body: 'Zoë', headers: { 'content-length': '4' } });
  });

  test('keeps its escapes, query, header case, order, repeats and bytes', async () => {
    const { call } = await gateway(await upstream());
    const lines = ['X-One', '1', 'x-TWO', 'caf\xc3\xa9 \xff', 'X-One', '3'];
    const target = "/files/a%2F%2Fb/%7e%41?q=a+b%20c&q=%zz&'[]|&&";
    const { json } = await call(target, { headers: ['Host', 'h', ...lines] });
    expect(json.url).toBe(target);
    expect(json.rawHeaders.join('\n')).toContain(lines.join('\n'));
  });

  test("has the upstream's Host, the client's if preserved, or one that a stage set", async () => {
    const server = await upstream();
    const { call } = await gateway(server, {
      stage: (exchange) => exchange.path === '/set' && exchange.setHeader('host', 'set.test'),
      options: ({ path }) => ({ preserveHost: path === '/kept' }),
    });
    const hostAt = async (path) => (await call(path, { headers: { host: 'public.test' } })).json.headers.host;
    expect(await hostAt('/')).toBe(`127.0.0.1:${server.port}`);
    expect(await hostAt('/kept')).toBe('public.test');
    expect(await hostAt('/set')).toBe('set.test');
  });

  test('cannot use Connection to strip what the gateway adds, or its own framing', async () => {
    const { call } = await gateway(await upstream(), { stage: (exchange) => exchange.setHeader('x-user', 'ann') });
    const headers = { connection: 'x-user, X-Hop, x-forwarded-for, content-length', 'x-hop': '1', 'x-user': 'root' };
    const { json } = await call('/', { method: 'POST', body: 'abc', headers });
    expect(json).toMatchObject({ body: 'abc', headers: { 'x-user': 'ann', 'x-forwarded-for': '127.0.0.1' } });
    expect(json.headers).not.toHaveProperty('x-hop');
  });

  test('passes its trailers on, but none that could stand in for a header', async () => {
    const { open } = await gateway(await upstream());
    const request = open('/', { method: 'POST', headers: { trailer: 'x-sum' } });
    request.write('abc');
    request.addTrailers({ 'x-sum': '6', 'x-forwarded-for': '10.0.0.1' });
    const { json } = await answerTo(request.end());
    expect(json.body).toBe('abc');
    expect(json.trailers).toEqual({ 'x-sum': '6' });
  });

  test('in absolute form goes to the configured upstream, under the host that it names', async () => {
    const { call } = await gateway(await upstream(), { options: { preserveHost: true } });
    const { json } = await call('http://named.test/a/../b?c');
    expect(json).toMatchObject({ url: '/b?c', headers: { host: 'named.test' } });
  });

  test('that offers h2c is served as HTTP/1.1, body and all', async () => {
    const { url } = await gateway(await upstream());
    const answers = await curl('--http2', '-d', 'abc', '-w', '\n', url, url);
    for (const text of answers.trim().split('\n')) {
      expect(JSON.parse(text).body).toBe('abc');
      expect(text).not.toMatch(/upgrade|http2-settings/i);
    }
  });

  test('may offer h2c again and again on one connection', async () => {
    const rig = await gateway(await upstream());
    const agent = new http.Agent({ keepAlive: true });
    const headers = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': '' };
    const body = 'x'.repeat(100_000);
    const sockets = new Set();
    for (let round = 0; round < 30; round++) {
      const request = rig.open('/', { method: 'POST', agent, headers }).on('socket', (socket) => sockets.add(socket));
      expect((await answerTo(request.end(body))).json.body === body).toBe(true);
    }
    expect(sockets.size).toBe(1);
  });

  test('gets its responses in order when pipelined', async () => {
    const server = await upstream(({ url }, response) => setTimeout(() => response.end(url), url === '/1' ? 50 : 0));
    const { port } = await gateway(server);
    const client = connect(
      port,
      'GET /1 HTTP/1.1\r\nHost: h\r\n\r\nGET /2 HTTP/1.1\r\nHost: h\r\nConnection: close\r\n\r\n',
    );
    expect(await client.closed).toMatch(/\r\n\/1HTTP.*\r\n\/2$/s);
  });
});

describe('a response', () => {
  test('keeps its reason, cookies and bytes, and loses what is hop-by-hop', async () => {
    const body = gzipSync('hello');
    const name = 'attachment; filename="caf\xc3\xa9"';
    const head =
      `HTTP/1.1 206 Some Of It\r\nContent-Length: ${body.length}\r\nContent-Disposition: ${name}\r\n` +
      'Set-Cookie: a=1\r\nSet-Cookie: b=2\r\nContent-Encoding: gzip\r\nContent-Range: bytes 0-24/90\r\n' +
      'Connection: x-hop\r\nX-Hop: 1\r\nProxy-Authenticate: Basic\r\nTrailer: x-never\r\n\r\n';
    const { call } = await gateway(
      await rawUpstream((socket) => socket.write(head + body.toString('latin1'), 'latin1')),
    );
    const { status, reason, headers, bytes } = await call('/');
    expect([status, reason, bytes]).toEqual([206, 'Some Of It', body]);
    expect(headers).toEqual({
      'content-length': String(body.length),
      'content-disposition': name,
      'set-cookie': ['a=1', 'b=2'],
      'content-encoding': 'gzip',
      'content-range': 'bytes 0-24/90',
      connection: 'close',
      date: expect.any(String),
    });
  });

  test.each([
    ['HEAD', '200 OK\r\nContent-Length: 7', '7'],
    ['GET', '304 Not Modified\r\nContent-Length: 7', '7'],
    ['GET', '204 No Content', undefined],
  ])('to %s with %j has no body, and the connection goes on', async (method, head, length) => {
    const rig = await gateway(await rawUpstream((socket) => socket.write(`HTTP/1.1 ${head}\r\n\r\n`)));
    const request = `${method} / HTTP/1.1\r\nHost: h\r\n`;
    const text = await connect(rig.port, `${request}\r\n${request}Connection: close\r\n\r\n`).closed;
    expect(text).toMatch(/^(HTTP\/1.1 [23]0[04] [^\r]+\r\n([^\r]+\r\n)+\r\n){2}$/);
    expect(text.match(/Content-Length: (\d+)/)?.[1]).toBe(length);
    expect(text).not.toMatch(/chunked/);
    expect(rig.logs).toEqual([]);
  });

  test('keeps its trailers', async () => {
    const server = await upstream((request, response) => {
      response.writeHead(200, { trailer: 'x-sum' }).write(request.headers.te);
      response.addTrailers({ 'x-sum': '6' });
      response.end();
    });
    const answer = await (await gateway(server)).call('/', { headers: { te: 'gzip, trailers' } });
    expect(answer).toMatchObject({ text: 'trailers', trailers: { 'x-sum': '6' } });
  });

  test('may follow 1xx responses, which an HTTP/1.0 client is spared, as it is chunks', async () => {
    const { port } = await gateway(
      await rawUpstream((socket) =>
        socket.write(
          'HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\n' +
            'HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\nTrailer: x\r\n\r\n2\r\nok\r\n0\r\nx: 1\r\n\r\n',
        ),
      ),
    );
    const modern = await connect(port, 'POST / HTTP/1.1\r\nHost: h\r\nConnection: close\r\n\r\n').closed;
    expect(modern).toMatch(/^HTTP\/1.1 103 Early Hints\r\nLink: <\/a>\r\n\r\nHTTP\/1.1 200 OK/);
    expect(await connect(port, 'GET / HTTP/1.0\r\n\r\n').closed).toMatch(/^HTTP\/1.1 200 OK.*\r\n\r\nok$/s);
  });

  test('of events reaches the client head first and event by event, outlasting the timeout', async () => {
    let stream;
    const server = await upstream((_request, response) => {
      stream = response.writeHead(200, { 'content-type': 'text/event-stream' });
      stream.flushHeaders();
    });
    const { port } = await gateway(server, { options: { timeoutMs: 700 } });
    const client = connect(port, 'GET / HTTP/1.1\r\nHost: h\r\n\r\n');
    await client.sees('text/event-stream');
    stream.write('data: 1\n\n');
    await client.sees('data: 1');
    setTimeout(() => stream.write('data: 2\n\n'), 800);
    await client.sees('data: 2');
  });
});

describe('Expect: 100-continue', () => {
  const head = 'POST / HTTP/1.1\r\nHost: h\r\nExpect: 100-continue\r\nContent-Length: 3\r\n\r\n';

  test("gets the upstream's go-ahead", async () => {
    const client = connect((await gateway(await upstream())).port, head);
    await client.sees('100 Continue');
    client.socket.write('abc');
    await client.sees('"body":"abc"');
    expect(client.text).toContain('"expect":"100-continue"');
  });

  test('gets a rejection, from the upstream or a stage, with no go-ahead', async () => {
    const server = await upstream();
    server.server.on('checkContinue', (_request, response) => response.writeHead(413).end());
    expect(await connect((await gateway(server)).port, head).closed).toMatch(/^HTTP\/1.1 413/);
    const refusing = await gateway(server, { stage: (exchange) => exchange.reject('no_route') });
    expect(await connect(refusing.port, head).closed).toMatch(/^HTTP\/1.1 404/);
  });

  test('gets a go-ahead from the gateway if the upstream is silent', async () => {
    const server = await upstream();
    server.server.on('checkContinue', echo);
    const client = connect((await gateway(server)).port, head);
    await client.sees('100 Continue');
    client.socket.write('abc');
    await client.sees('"body":"abc"');
  });
});

describe.each([
  ['of known length', { 'content-length': 1 << 26 }],
  ['in chunks', { 'transfer-encoding': 'chunked' }],
])('an upload %s', (_kind, headers) => {
  test('gets the response of an upstream that hangs up on it', async () => {
    const answer = 'HTTP/1.1 413 Too Large\r\nConnection: close\r\nContent-Length: 2\r\n\r\nno';
    const { open } = await gateway(await rawUpstream((socket) => socket.write(answer, () => socket.destroy())));
    const body = Buffer.alloc(1 << 22);
    for (let round = 0; round < 20; round++) {
      const request = open('/', { method: 'POST', headers: { ...headers, connection: 'keep-alive' } });
      request.write(body);
      expect(await answerTo(request)).toMatchObject({ status: 413, text: 'no' });
      request.destroy();
    }
  });

  test('flows while the response does', async () => {
    const { open } = await gateway(await upstream((request, response) => request.pipe(response)));
    const request = open('/', { method: 'POST', headers }).on('error', () => {});
    request.write('ping');
    const [response] = await once(request, 'response');
    expect(String(await once(response, 'data'))).toBe('ping');
    request.write('pong');
    expect(String(await once(response, 'data'))).toBe('pong');
    request.destroy();
  });

  test('that is broken off never looks complete to the upstream', async () => {
    let seen;
    const rig = await gateway(await upstream((request) => (seen = request.resume())));
    const request = rig.open('/', { method: 'POST', headers }).on('error', () => {});
    request.write('part');
    await until('the upstream has the request', () => seen);
    request.destroy();
    await until('it is cancelled', () => seen.destroyed);
    expect(seen.complete).toBe(false);
    expect(await rig.outcome()).toMatchObject({ status: 499, error: 'client_closed' });
  });
});
