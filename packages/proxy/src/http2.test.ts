import { once } from 'node:events';
import http2 from 'node:http2';
import { describe, expect, onTestFinished, test } from 'vitest';
import { answerTo, curl, echo, gateway, serve, until, upstream } from './rig.fixture.ts';

const h2cUpstream = (handler = echo, options = {}) => serve(http2.createServer(options, handler), { scheme: 'h2c' });

function session({ url }) {
  const client = http2.connect(url).on('error', () => {});
  onTestFinished(() => client.destroy());
  return client;
}

async function responseOn(stream) {
  let trailers;
  stream.on('trailers', (fields) => (trailers = fields));
  const [headers] = await once(stream, 'response');
  const text = Buffer.concat(await stream.toArray()).toString();
  return { headers, text, trailers };
}

describe.each([
  ['HTTP/1.1', upstream],
  ['HTTP/2', h2cUpstream],
])('with an %s upstream', (_version, start) => {
  test('curl speaks h2c on the plain port', async () => {
    const { url } = await gateway(await start());
    const text = await curl('--http2-prior-knowledge', '-d', 'abc', '-w', '\n%{http_version}', `${url}/a%2Fb?c`);
    const [json, version] = text.split('\n');
    expect(version).toBe('2');
    expect(JSON.parse(json)).toMatchObject({ method: 'POST', url: '/a%2Fb?c', body: 'abc' });
  });

  test('cookies, repeated headers and trailers pass both ways', async () => {
    const server = await start(async (request, response) => {
      await once(request.resume(), 'end');
      response.setHeader('set-cookie', ['a=1', 'b=2']);
      response.write(`${request.headers.cookie} ${request.trailers['x-in']}`);
      response.addTrailers({ 'x-out': '2' });
      response.end();
    });
    const rig = await gateway({ url: server.url });
    const stream = session(rig).request({ ':method': 'POST', cookie: ['c=3', 'd=4'] }, { waitForTrailers: true });
    stream.on('wantTrailers', () => stream.sendTrailers({ 'x-in': '1' })).end('abc');
    expect(await responseOn(stream)).toMatchObject({
      text: 'c=3; d=4 1',
      headers: { 'set-cookie': ['a=1', 'b=2'] },
      trailers: { 'x-out': '2' },
    });
    expect(await rig.outcome()).toMatchObject({ status: 200, error: undefined });
  });

  test.each([
    ['HEAD', 200],
    ['GET', 204],
    ['GET', 205],
    ['GET', 304],
  ])('%s answered with %i has no body', async (method, status) => {
    const rig = await gateway(await start((_request, response) => response.writeHead(status).end()));
    expect(await responseOn(session(rig).request({ ':method': method }))).toMatchObject({
      text: '',
      headers: { ':status': status },
    });
    expect(await rig.call('/', { method })).toMatchObject({ status, text: '' });
    expect((await rig.outcome()).error).toBeUndefined();
  });

  test('a response that breaks off resets the stream', async () => {
    const server = await start((_request, response) => response.write('part'));
    const stream = session(await gateway(server)).request();
    await once(stream, 'data');
    server.stop();
    await expect(once(stream, 'close')).rejects.toThrow('NGHTTP2_INTERNAL_ERROR');
  });

  test.each(['stream', 'connection'])('an upload whose %s goes never looks complete', async (lost) => {
    let seen;
    const rig = await gateway(await start((request) => (seen = request.on('error', () => {}).resume())));
    const client = session(rig);
    const cancel = new AbortController();
    client
      .request({ ':method': 'POST' }, { signal: cancel.signal })
      .on('error', () => {})
      .write('part');
    await until('the upstream has it', () => seen);
    if (lost === 'stream') cancel.abort();
    else client.destroy();
    await until('it is cancelled', () => seen.aborted);
    expect(await rig.outcome()).toMatchObject({ status: 499, error: 'client_closed' });
  });

  test('an early response arrives whole, and stops the upload', async () => {
    const rig = await gateway(await start((_request, response) => response.writeHead(413).end('no'.repeat(100_000))), {
      limits: { bodyTimeoutMs: 1000 },
    });
    const stream = session(rig).request({ ':method': 'POST' });
    stream.write('part');
    let length = 0;
    await once(
      stream.on('data', (chunk) => (length += chunk.length)),
      'close',
    );
    expect([length, stream.rstCode]).toEqual([200_000, 0]);
    expect(await rig.outcome()).toMatchObject({ status: 413, error: undefined });
  });
});

test('an HTTP/1.1 client reaches an HTTP/2 upstream, with headers that Node allows only once', async () => {
  const { open } = await gateway(await h2cUpstream(), { options: { preserveHost: true } });
  const request = open('/', {
    method: 'PUT',
    headers: ['Host', 'h', 'User-Agent', 'a', 'User-Agent', 'b', 'Transfer-Encoding', 'chunked'],
  });
  const { json } = await answerTo(request.end('abc'));
  expect(json).toMatchObject({ httpVersion: '2.0', body: 'abc', headers: { ':authority': 'h', 'user-agent': 'a, b' } });
});

test('an upstream stream that is reset with no error code does not look complete', async () => {
  let answer;
  const rig = await gateway(
    await h2cUpstream((_request, response) => {
      answer = response;
      response.write('part');
    }),
  );
  const [response] = await once(rig.open('/').end(), 'response');
  answer.destroy();
  await expect(response.toArray()).rejects.toThrow('aborted');
});

test('requests share a connection, and open more when it is full', async () => {
  const waiting = [];
  const server = await h2cUpstream((_request, response) => waiting.push(response));
  const client = session(await gateway(server));
  const answers = Array.from({ length: 150 }, () => responseOn(client.request()));
  await until('all have arrived', () => waiting.length === 150);
  expect(server.sockets.size).toBe(2);
  for (const response of waiting) response.end('ok');
  expect((await Promise.all(answers)).every(({ text }) => text === 'ok')).toBe(true);
});

test('a refused stream is sent again, even a POST, and a lost connection costs a GET nothing', async () => {
  let count = 0;
  const server = await h2cUpstream((request, response) => {
    request.stream.on('error', () => {});
    if (++count === 1) request.stream.close(http2.constants.NGHTTP2_REFUSED_STREAM);
    else if (count === 3) for (const socket of server.sockets) socket.destroy();
    else echo(request, response);
  });
  const { call } = await gateway(server);
  expect((await call('/', { method: 'POST', body: 'abc' })).json.body).toBe('abc');
  expect((await call('/')).status).toBe(200);
  expect(count).toBe(4);
});

test('an h2c target that speaks only HTTP/1.1 gives 502', async () => {
  const { call } = await gateway({ url: (await upstream()).url.replace('http', 'h2c') });
  expect((await call('/')).status).toBe(502);
});

test.each([
  [{ ':path': '/a/..%2fb' }, 400],
  [{ ':method': 'delete' }, 501],
  [{ expect: 'wonders' }, 417],
])('%j is refused', async (fields, status) => {
  const stream = session(await gateway(await upstream())).request(fields);
  expect((await responseOn(stream.end())).headers[':status']).toBe(status);
});

test('idle connections are closed, on both sides', async () => {
  const server = await h2cUpstream();
  const rig = await gateway(server, { limits: { idleTimeoutMs: 500 }, pool: { limits: { poolIdleTimeoutMs: 50 } } });
  expect((await responseOn(session(rig).request())).headers[':status']).toBe(200);
  await until('both are closed', () => rig.listener.openConnections + server.sockets.size === 0);
});

test('draining says GOAWAY and finishes running streams', async () => {
  let waiting;
  const rig = await gateway(await upstream((_request, response) => (waiting = response)));
  const client = session(rig);
  const answer = responseOn(client.request());
  await until('the upstream has it', () => waiting);
  const drained = rig.listener.drain(600_000);
  await once(client, 'goaway');
  waiting.end('done');
  expect((await answer).text).toBe('done');
  await drained;
});
