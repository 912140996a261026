import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import zlib from 'node:zlib';
import { silentLogger } from '@conclave/core';
import { describe, expect, test } from 'vitest';
import { until } from '../../../../../test/support/wait.js';
import { serve } from '../../harness.fixture.ts';
import { compressSchema } from './config.ts';
import { MAX_ENCODERS, openEncoder } from './encoder.ts';
import { chooseEncoding } from './negotiate.ts';

const TEXT = 'All that is text compresses well. '.repeat(100);
const HAS_ZSTD = 'createZstdCompress' in zlib;
const DECODERS = {
  gzip: zlib.createGunzip,
  br: zlib.createBrotliDecompress,
  ...(HAS_ZSTD && { zstd: zlib.createZstdDecompress }),
};

/** Sends `TEXT`, with the status and the headers in the query. */
function texting({ url }, response) {
  const { status = 200, size = TEXT.length, ...headers } = Object.fromEntries(new URLSearchParams(url.split('?')[1]));
  response.writeHead(Number(status), { 'content-type': 'text/plain', 'content-length': size, ...headers });
  response.end(TEXT.slice(0, size));
}

async function compressing(features = { compress: true }, handler = texting, options = {}) {
  const seen = [];
  const upstream = (request, response) => seen.push(request.headers) && handler(request, response);
  const served = await serve({ features }, { upstream, maxCachedBytes: 1 << 16, ...options });
  const url = await served.open();
  async function begin(query, accepted, { method, ...headers } = {}) {
    const all = { ...headers, ...(accepted && { 'accept-encoding': accepted }) };
    const [response] = await once(http.get(`${url}/shop/?${query}`, { method, headers: all }), 'response');
    return response;
  }
  async function get(...request) {
    const response = await begin(...request);
    const decoder = request[2]?.method ? undefined : DECODERS[response.headers['content-encoding']];
    const body = Buffer.concat(await (decoder ? response.pipe(decoder()) : response).toArray());
    return { status: response.statusCode, headers: response.headers, body, text: body.toString() };
  }
  return { ...served, seen, begin, get };
}

test.each([
  ['gzip, deflate, br', 'br'],
  ['GZIP', 'gzip'],
  ['x-gzip', 'gzip'],
  ['br;q=0.5, gzip ; Q=0.8', 'gzip'],
  ['*', 'br'],
  ['*, br;q=0', 'gzip'],
  ['gzip;q=0.5, identity', undefined],
  ['gzip;q=0.5, *', 'br'],
  ['gzip;q=0.000, br;q=soon', undefined],
  ['*;q=0', undefined],
  ['deflate', undefined],
  ['', undefined],
])('Accept-Encoding: %s chooses %s', (accepted, expected) => {
  expect(chooseEncoding(accepted, ['br', 'gzip'])).toBe(expected);
});

describe.each(Object.keys(DECODERS))('%s', (encoding) => {
  test('encodes a body and corrects its headers', async () => {
    const { get } = await compressing();
    const { text, headers } = await get('etag="1"&vary=Origin&accept-ranges=bytes', encoding);
    expect(text).toBe(TEXT);
    expect(headers).toMatchObject({ 'content-encoding': encoding, etag: 'W/"1"', vary: 'Origin, Accept-Encoding' });
    expect([headers['content-length'], headers['accept-ranges']]).toEqual([undefined, undefined]);
  });

  test('passes each part of a slow body on before the next comes', async () => {
    let source: http.ServerResponse;
    const { begin } = await compressing(undefined, (_request, response) => {
      source = response.writeHead(200, { 'content-type': 'application/x-ndjson' });
      source.write('1\n');
    });
    const decoded = (await begin('', encoding)).pipe(DECODERS[encoding]()).setEncoding('utf8');
    expect(await once(decoded, 'data')).toEqual(['1\n']);
    source.end('2\n');
    expect(await once(decoded, 'data')).toEqual(['2\n']);
  });

  test('keeps a large body that does not shrink whole', async () => {
    const bytes = randomBytes(3 << 20);
    const { get } = await compressing(undefined, (_request, response) =>
      response.writeHead(200, { 'content-type': 'application/problem+json' }).end(bytes),
    );
    const { body, headers } = await get('', encoding);
    expect([headers['content-encoding'], body.equals(bytes)]).toEqual([encoding, true]);
  });
});

test.each([
  'size=1023',
  'content-type=image/png',
  'content-type=Text/Event-Stream;+charset=utf-8',
  'content-type=application/grpc%2Bjson',
  'cache-control=public,no-transform',
  'content-encoding=other',
  'status=204&size=0',
])('a response with %s is left as it is', async (query) => {
  const { get } = await compressing();
  const { headers } = await get(`${query}&etag="1"`, 'gzip');
  expect([headers['content-encoding'] === 'gzip', headers.vary, headers.etag]).toEqual([false, undefined, '"1"']);
});

test('a response varies also where it is not compressed, and a range is asked for and passed on', async () => {
  const { get, seen } = await compressing();
  const plain = [await get(''), await get('', 'gzip', { 'cache-control': 'no-transform' })];
  const part = await get('status=206&size=9', 'zstd, gzip', { range: 'bytes=0-8' });
  for (const { headers } of [...plain, part])
    expect([headers.vary, headers['content-encoding']]).toEqual(['Accept-Encoding', undefined]);
  expect(seen[2]).toMatchObject({ range: 'bytes=0-8', 'accept-encoding': 'zstd, gzip' });
});

test('HEAD and 304 describe what a GET gets', async () => {
  const { get } = await compressing();
  const head = await get('etag="1"', 'gzip', { method: 'HEAD' });
  expect(head.headers).toMatchObject({ 'content-encoding': 'gzip', etag: 'W/"1"' });
  expect(head.headers['content-length']).toBeUndefined();
  for (const etag of ['W/"1"', '"1"']) {
    const { status, headers } = await get('status=304&etag="1"', 'gzip', { 'if-none-match': etag });
    expect([status, headers.etag, headers.vary]).toEqual([304, etag, 'Accept-Encoding']);
  }
});

test('the long form sets the encodings, the size and the types', async () => {
  const { get } = await compressing({ compress: { encodings: ['gzip', 'br'], min_size: 5, types: ['Image/*'] } });
  const responses = [await get('content-type=image/bmp&size=5', 'br, gzip'), await get('', 'gzip')];
  expect(responses.map(({ headers }) => headers['content-encoding'])).toEqual(['gzip', undefined]);
});

test.each([
  ['gzip', undefined],
  [undefined, 'gzip'],
])('one entry of the cache serves a client that accepts %s and then one that accepts %s', async (...order) => {
  const { get, seen } = await compressing({ compress: true, cache: { ttl: '1m' } });
  for (const accepted of order) {
    const { text, headers } = await get('etag="1"', accepted);
    expect([text, headers['content-encoding'], headers.vary]).toEqual([TEXT, accepted, 'Accept-Encoding']);
  }
  const { status, headers } = await get('etag="1"', 'gzip', { 'if-none-match': 'W/"1"' });
  expect([status, headers.etag, seen.length]).toEqual([304, 'W/"1"', 1]);
});

test('beyond the bound a response goes uncompressed, and a client that leaves frees its place', async () => {
  const { begin, errors } = await compressing(undefined, (_request, response) =>
    response.writeHead(200, { 'content-type': 'text/plain' }).write('a'),
  );
  const others = Array.from({ length: MAX_ENCODERS - 1 }, () => openEncoder('gzip'));
  try {
    const responses = [await begin('', 'gzip'), await begin('', 'gzip')];
    expect(responses.map(({ headers }) => headers['content-encoding'])).toEqual(['gzip', undefined]);
    for (const response of responses) response.destroy();
    others.push(await until('a place is free', () => openEncoder('gzip')));
    expect(errors).toEqual([]);
  } finally {
    for (const encoder of others) encoder?.close();
  }
});

test('zstd is used where Node has it, and otherwise left out with a warning', async () => {
  const warnings = [];
  const logger = { ...silentLogger, warn: (_fields, message) => warnings.push(message) };
  const { get } = await compressing({ compress: { encodings: ['zstd', 'gzip'] } }, texting, { logger });
  const { headers, text } = await get('', 'zstd, gzip');
  expect([headers['content-encoding'], text]).toEqual([HAS_ZSTD ? 'zstd' : 'gzip', TEXT]);
  expect(warnings).toEqual(HAS_ZSTD ? [] : [expect.stringContaining('zstd')]);
});

test.each([{ encodings: [] }, { encodings: ['br', 'br'] }, { types: ['text/event-stream'] }, { types: ['json'] }])(
  '%j is an error',
  (written) => expect(compressSchema.safeParse(written).success).toBe(false),
);

test('a 304 from the cache states no length, since the client may hold the body compressed', async () => {
  const upstream = (_request, response) =>
    response.writeHead(200, { 'content-type': 'text/plain', etag: '"a"' }).end('x'.repeat(500));
  const { open } = await serve({ features: { cache: { ttl: '1m' }, compress: { min_size: 1 } } }, { upstream });
  const url = `${await open()}/shop/a`;
  const ask = async (more) => {
    const [response] = await once(http.get(url, { headers: { 'accept-encoding': 'gzip', ...more } }), 'response');
    await response.toArray();
    return response;
  };
  const { statusCode, headers } = await ask({ 'if-none-match': (await ask()).headers.etag });
  expect([statusCode, headers['content-length']]).toEqual([304, undefined]);
});
