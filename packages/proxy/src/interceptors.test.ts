import { once } from 'node:events';
import http2 from 'node:http2';
import { setImmediate as nextTurn } from 'node:timers/promises';
import zlib from 'node:zlib';
import { ConclaveError } from '@conclave/core';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { connect, gateway, rawUpstream, serve, until, upstream } from './rig.fixture.ts';

const upperCase = (bytes) => Buffer.from(Buffer.from(bytes).toString('latin1').toUpperCase(), 'latin1');
const buffering = (transform = upperCase, maxBytes = 1 << 20) => ({ mode: 'buffer', maxBytes, transform });
const streaming = () => ({ mode: 'stream', chunk: upperCase });
const observing = (seen) => ({ mode: 'observe', chunk: (chunk) => seen.push(chunk), end: () => seen.push('end') });
const FILTERS = { buffer: buffering, stream: streaming };

/** The interceptors are given in the order in which they run. */
const intercepting = (to, ...interceptors) =>
  gateway(to, {
    stage: (exchange) => {
      for (const interceptor of interceptors.toReversed()) exchange.interceptResponse(interceptor);
    },
  });
const sending = (body, headers = {}, status = 200) =>
  upstream((_request, response) => response.writeHead(status, headers).end(body));
const h2cUpstream = (handler) => serve(http2.createServer(handler), { scheme: 'h2c' });

async function callByHttp2({ url }, fields = {}) {
  const client = http2.connect(url).on('error', () => {});
  onTestFinished(() => client.destroy());
  const stream = client.request(fields);
  let trailers;
  stream.on('trailers', (given) => (trailers = given));
  const [headers, flags] = await once(stream, 'response');
  return { headers, flags, text: `${Buffer.concat(await stream.toArray())}`, trailers };
}

const SIDES = ['fast', 'node', 'http2'];
describe.each(SIDES.flatMap((client) => SIDES.map((server) => [client, server])))(
  '%s in, %s out',
  (inward, outward) => {
    test.each(['buffer', 'stream'])('a %s filter rewrites a gzipped, chunked body', async (mode) => {
      const text = Array.from({ length: 40_000 }, (_, at) => `line ${at}`).join();
      const zipped = zlib.gzipSync(text);
      const server = await (outward === 'http2' ? h2cUpstream : upstream)((_request, response) => {
        response.writeHead(200, { 'content-encoding': 'gzip', etag: '"a"', digest: 'x', 'accept-ranges': 'bytes' });
        for (let at = 0; at < zipped.length; at += 5000) response.write(zipped.subarray(at, at + 5000));
        response.addTrailers({ 'x-sum': '1', 'content-digest': 'x' });
        response.end();
      });
      const rig = await gateway(server, {
        fastServer: inward === 'fast',
        pool: { limits: { fastClient: outward === 'fast' } },
        stage: (exchange) => exchange.interceptResponse(() => FILTERS[mode]()),
      });
      const response = await (inward === 'http2' ? callByHttp2(rig) : rig.call('/'));
      expect(response.text === text.toUpperCase()).toBe(true);
      expect(response.headers.etag).toBe('W/"a"');
      for (const name of ['content-encoding', 'digest', 'accept-ranges'])
        expect(response.headers[name]).toBeUndefined();
      expect(Object.entries(response.trailers)).toEqual([['x-sum', '1']]);
      expect(await rig.outcome()).toMatchObject({ status: 200, error: undefined, bytesOut: text.length });
    });
  },
);

test('any chain of filters gives the same body, however it is encoded and split', async () => {
  const encoders = {
    identity: (bytes) => bytes,
    gzip: zlib.gzipSync,
    deflate: zlib.deflateSync,
    Deflate: zlib.deflateRawSync,
    br: zlib.brotliCompressSync,
    'deflate, gzip': (bytes) => zlib.gzipSync(zlib.deflateSync(bytes)),
  };
  const shifted = (bytes) => bytes.map((byte) => byte + 1);
  let plan;
  let seen;
  const server = await upstream(async (_request, response) => {
    const { encoded, coding, sizes, isChunked } = plan;
    response.writeHead(200, { 'content-encoding': coding, ...(!isChunked && { 'content-length': encoded.length }) });
    let at = 0;
    for (const size of sizes) {
      response.write(encoded.subarray(at, at + size));
      at += size;
      await nextTurn();
    }
    response.end(encoded.subarray(at));
  });
  const filters = {
    buffer: () => buffering(shifted),
    stream: () => ({ mode: 'stream', chunk: shifted }),
    slow: () => ({ mode: 'stream', chunk: (chunk) => nextTurn(shifted(chunk)) }),
    observe: () => observing([]),
  };
  const rig = await gateway(server, {
    stage(exchange) {
      for (const mode of plan.modes) exchange.interceptResponse(filters[mode]);
      exchange.interceptResponse(() => observing(seen));
    },
  });
  const plans = fc.record({
    unit: fc.uint8Array({ maxLength: 300, size: 'max' }),
    repeats: fc.constantFrom(1, 3, 500),
    coding: fc.constantFrom(...Object.keys(encoders)),
    sizes: fc.array(fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 30_000 }))),
    isChunked: fc.boolean(),
    modes: fc.array(fc.constantFrom(...Object.keys(filters)), { maxLength: 4 }),
  });
  const property = fc.asyncProperty(plans, async (given) => {
    const body = Buffer.concat(Array(given.repeats).fill(given.unit));
    plan = { ...given, encoded: encoders[given.coding](body) };
    seen = [];
    const { bytes } = await rig.call('/');
    const changes = plan.modes.filter((mode) => mode !== 'observe');
    expect(bytes.equals(changes.length > 0 ? changes.reduce(shifted, body) : plan.encoded)).toBe(true);
    expect(seen.pop()).toBe('end');
    expect(Buffer.concat(seen).equals(plan.encoded)).toBe(true);
  });
  await fc.assert(property, { seed: 16, numRuns: 200 });
});

test('the last interceptor registered runs first, and all run before edits and hooks', async () => {
  const stamp = (mark) => (head) => head.setHeader('x-order', `${head.header('x-order') ?? ''}${mark}`);
  const rig = await gateway(await sending('abc'), {
    stage(exchange) {
      exchange.onResponse(stamp('hook'));
      exchange.setResponseHeader('x-edit', 'edit');
      exchange.interceptResponse(stamp('outer '));
      exchange.interceptResponse(async (head) => {
        await nextTurn();
        return buffering(() => {
          head.status = 201;
          head.setHeader('x-edit', 'interceptor');
          head.setHeader('content-length', '1');
          stamp('inner ')(head);
          return Buffer.from('longer');
        });
      });
    },
  });
  expect(await rig.call('/')).toMatchObject({
    status: 201,
    reason: 'Created',
    text: 'longer',
    headers: { 'x-order': 'inner outer hook', 'x-edit': 'edit', 'content-length': '6' },
  });
});

test("a replay is intercepted, and the gateway's own responses are not", async () => {
  const rig = await gateway(await sending('upstream'), {
    stage(exchange) {
      exchange.interceptResponse(() => nextTurn(buffering()));
      if (exchange.path === '/replay') exchange.replay(200, ['Content-Encoding', 'gzip'], zlib.gzipSync('kept'));
      else if (exchange.path === '/respond') exchange.respond(200, {}, 'own');
      else exchange.reject('no_route');
    },
  });
  expect((await rig.call('/replay')).text).toBe('KEPT');
  expect((await rig.call('/replay', { method: 'HEAD' })).headers['content-length']).toBe('4');
  expect((await rig.call('/respond')).text).toBe('own');
  expect((await rig.call('/reject')).json.code).toBe('no_route');
});

test('an interceptor that responds replaces the response, and the upstream is let go', async () => {
  const server = await upstream((_request, response) => response.write('endless'));
  const later = [];
  const rig = await gateway(server, {
    stage(exchange) {
      exchange.interceptResponse((head) => void later.push(head));
      exchange.interceptResponse(() => exchange.respond(418, {}, 'instead'));
    },
  });
  expect(await rig.call('/')).toMatchObject({ status: 418, text: 'instead' });
  await until('the upstream connection is closed', () => server.sockets.size === 0);
  expect(later).toEqual([]);
});

const throwing = (error) => () => {
  throw error;
};
const settingStatus = (status) => (head) => {
  head.status = status;
};
const GZIP = { 'content-encoding': 'gzip' };
test.each([
  ['api_forbidden', 'a', {}, throwing(new ConclaveError('api_forbidden'))],
  ['internal_error', 'a', {}, () => buffering(throwing(new Error('bug')))],
  ['internal_error', 'a', {}, settingStatus(99)],
  ['response_too_large', 'a'.repeat(101), { 'content-length': 101 }, () => buffering(upperCase, 100)],
  ['response_too_large', 'a'.repeat(101), {}, () => buffering(upperCase, 100)],
  ['response_too_large', zlib.gzipSync(Buffer.alloc(10_000)), GZIP, () => buffering(upperCase, 100)],
  ['response_too_large', zlib.gzipSync('a'.repeat(99), { level: 0 }), GZIP, () => buffering(upperCase, 100)],
  ['response_undecodable', 'a', { 'content-encoding': 'zstd' }, streaming],
  ['response_undecodable', 'a', { 'content-encoding': 'gzip, gzip, gzip' }, streaming],
  ['response_undecodable', 'not gzip', GZIP, () => buffering()],
  ['response_undecodable', zlib.gzipSync('cut short').subarray(0, -4), GZIP, () => buffering()],
  ['response_partial', 'a', { 'content-range': 'bytes 0-0/9' }, streaming, 206],
])('%#: gives %s', async (code, body, headers, interceptor, status) => {
  const rig = await intercepting(await sending(body, headers, status), interceptor);
  expect((await rig.call('/')).json.code).toBe(code);
  expect((await rig.outcome()).error).toBe(code);
});

test('an error after the head cuts the response', async () => {
  const rig = await intercepting(await sending('abc'), () => ({ ...streaming(), end: throwing(new Error('bug')) }));
  await expect(rig.call('/')).rejects.toThrow(/aborted|hang up/);
  expect(await rig.outcome()).toMatchObject({ status: 200, error: 'internal_error' });
});

test('a body that breaks off is neither ended for an observer, nor transformed, nor asked for again', async () => {
  let requests = 0;
  const server = await rawUpstream((socket) => {
    socket.write(`HTTP/1.1 200 OK\r\nContent-Length: 4\r\n\r\n${++requests === 1 ? 'full' : 'pa'}`);
  });
  const seen = [];
  const rig = await intercepting(
    server,
    () => observing(seen),
    () => buffering(),
  );
  await rig.call('/');
  const second = rig.call('/');
  await until('the start of the second body is seen', () => seen.length === 3);
  for (const socket of server.sockets) socket.resetAndDestroy();
  expect((await second).json.code).toBe('upstream_reset');
  expect([seen.map(String), requests]).toEqual([['full', 'end', 'pa'], 2]);
});

test('a stream filter delays no event, even under gzip', async () => {
  const zip = zlib.createGzip({ flush: zlib.constants.Z_SYNC_FLUSH });
  const server = await upstream((_request, response) => {
    response.writeHead(200, GZIP).flushHeaders();
    zip.pipe(response);
  });
  const client = connect((await intercepting(server, streaming)).port, 'GET / HTTP/1.1\r\nHost: h\r\n\r\n');
  await client.sees('200 OK');
  for (const event of ['one', 'two']) {
    zip.write(event);
    await client.sees(event.toUpperCase());
  }
});

test.each([
  ['an interceptor waits', () => new Promise(() => {})],
  ['the client does not read', streaming],
])('the upstream is paused while %s, and let go when the client leaves', async (_when, interceptor) => {
  const chunk = Buffer.alloc(1 << 16);
  let [written, blockedTurns] = [0, 0];
  const server = await upstream((_request, response) => {
    const pump = () => {
      blockedTurns = 0;
      do written += chunk.length;
      while (response.write(chunk) && written < 1 << 27);
    };
    response.on('drain', () => written < 1 << 27 && pump());
    pump();
  });
  const rig = await intercepting(server, interceptor);
  const { socket } = connect(rig.port, 'GET / HTTP/1.1\r\nHost: h\r\n\r\n');
  socket.pause();
  await until('the upstream has stopped writing', () => written > 0 && ++blockedTurns > 10);
  expect(written).toBeLessThan(1 << 26);
  socket.resetAndDestroy();
  await until('the upstream connection is closed', () => server.sockets.size === 0);
  expect((await rig.outcome()).error).toBe('client_closed');
});

test.each([
  ['HEAD', 200, []],
  ['GET', 204, ['end']],
  ['GET', 304, ['end']],
])('%s with %i has no body to filter, and the head that a rewritten body would', async (method, status, observed) => {
  const server = await sending(
    undefined,
    { ...GZIP, etag: '"a"', ...(status !== 204 && { 'content-length': 9 }) },
    status,
  );
  const seen = [];
  const rig = await intercepting(
    server,
    () => observing(seen),
    () => buffering(throwing(new Error('called'))),
  );
  const { headers, ...response } = await rig.call('/', { method });
  expect([response.status, headers.etag, seen]).toEqual([status, 'W/"a"', observed]);
  expect([headers['content-length'], headers['content-encoding']]).toEqual([undefined, undefined]);
});

test('a 304 that is turned into a 200 has an empty body', async () => {
  const rig = await intercepting(await sending(undefined, { 'content-length': 9 }, 304), settingStatus(200));
  expect(await rig.call('/')).toMatchObject({ status: 200, headers: { 'content-length': '0' } });
});

test('a partial response passes an observer unchanged', async () => {
  const rig = await intercepting(await sending('a', { etag: '"a"', 'content-length': 1 }, 206), () => observing([]));
  expect(await rig.call('/')).toMatchObject({
    status: 206,
    text: 'a',
    headers: { etag: '"a"', 'content-length': '1' },
  });
});

test('with rewritesBody, the upstream is asked for a whole body that can be decoded', async () => {
  const stage = (exchange) => exchange.interceptResponse(() => undefined, { rewritesBody: exchange.path === '/yes' });
  const rig = await gateway(await upstream(), { stage });
  const headers = { range: 'bytes=0-1', 'accept-encoding': 'zstd, gzip;q=0.5, br, *' };
  expect((await rig.call('/no', { headers })).json.headers).toMatchObject(headers);
  const asked = (await rig.call('/yes', { headers })).json.headers;
  expect([asked.range, asked['accept-encoding']]).toEqual([undefined, 'gzip;q=0.5, br']);
});

test('a filter may encode its own output', async () => {
  const rig = await intercepting(await sending(zlib.gzipSync('abc'), GZIP), (head) => {
    head.setHeader('Content-Encoding', 'gzip');
    return buffering((body) => zlib.gzipSync(upperCase(body)));
  });
  const { headers, bytes } = await rig.call('/');
  expect([headers['content-encoding'], `${zlib.gunzipSync(bytes)}`]).toEqual(['gzip', 'ABC']);
});

describe('a 101', () => {
  const OFFER = 'GET / HTTP/1.1\r\nHost: h\r\nConnection: upgrade\r\nUpgrade: chat\r\n\r\n';
  const switching = () =>
    rawUpstream((socket) => socket.write('HTTP/1.1 101 OK\r\nConnection: upgrade\r\nUpgrade: chat\r\n\r\nhello'));

  test('has its head intercepted, and its tunnel left alone', async () => {
    const rig = await intercepting(await switching(), async (head) => {
      head.setHeader('x-seen', String(await nextTurn(head.status)));
      return streaming();
    });
    const client = connect(rig.port, OFFER);
    await client.sees('hello');
    expect(client.text).toContain('x-seen: 101');
  });

  test('can be replaced', async () => {
    const server = await switching();
    const rig = await intercepting(server, settingStatus(403));
    expect(await connect(rig.port, OFFER).closed).toMatch(/^HTTP\/1.1 403 Forbidden.*\r\n\r\n$/s);
    await until('the upstream connection is closed', () => server.sockets.size === 0);
  });
});

test('gRPC keeps its trailers, its trailers-only responses, and gets errors as statuses', async () => {
  const server = await serve(
    http2.createServer().on('stream', (stream, { ':path': path }) => {
      if (path === '/empty') return stream.respond({ 'grpc-status': 5 }, { endStream: true });
      stream.respond({}, { waitForTrailers: true });
      stream.on('wantTrailers', () => stream.sendTrailers({ 'grpc-status': 0 })).end(path);
    }),
    { scheme: 'h2c' },
  );
  const rig = await intercepting(server, () => buffering(upperCase, 5));
  const call = (path) => callByHttp2(rig, { ':path': path, 'content-type': 'application/grpc' });
  expect(await call('/abc')).toMatchObject({ text: '/ABC', trailers: { 'grpc-status': '0' } });
  const empty = await call('/empty');
  expect([empty.headers['grpc-status'], empty.flags & http2.constants.NGHTTP2_FLAG_END_STREAM]).toEqual(['5', 1]);
  expect((await call('/too-long')).headers['grpc-status']).toBe('14');
});
