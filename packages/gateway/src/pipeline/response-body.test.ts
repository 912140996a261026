import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import { gzipSync } from 'node:zlib';
import { silentLogger } from '@conclave/core';
import { listen, Upstreams } from '@conclave/proxy';
import { expect, onTestFinished, test } from 'vitest';
import { request } from '../../../../test/support/http.js';
import { serve } from '../harness.fixture.ts';
import { defineFeature } from './feature.ts';

const TEXT = 'hello, world. '.repeat(5000);
const upperCase = (bytes) => Buffer.from(Buffer.from(bytes).toString().toUpperCase());
const FILTERS = {
  buffer: { mode: 'buffer', maxBytes: 1 << 20, transform: upperCase },
  stream: { mode: 'stream', chunk: upperCase },
};
const shouting = (filter) => defineFeature({ name: 'shout', create: () => ({ responseBody: () => filter }) });

function sendInChunks(_request, response) {
  const zipped = gzipSync(TEXT);
  response.writeHead(200, { 'content-encoding': 'gzip', etag: '"1"' });
  for (let at = 0; at < zipped.length; at += 50) response.write(zipped.subarray(at, at + 50));
  response.end();
}

async function overHttp2(port) {
  const session = http2.connect(`http://127.0.0.1:${port}`);
  onTestFinished(() => session.destroy());
  const stream = session.request({ ':path': '/shop/' });
  const [headers] = await once(stream, 'response');
  return { headers, text: Buffer.concat(await stream.toArray()).toString() };
}

const TRANSPORTS = ['fast', 'node', 'http2'];
const CASES = Object.keys(FILTERS).flatMap((mode) =>
  TRANSPORTS.flatMap((from) => TRANSPORTS.map((to) => [mode, from, to])),
);

test.each(CASES)('a feature rewrites a gzipped, chunked body: %s, %s client, %s upstream', async (mode, from, to) => {
  const server = (to === 'http2' ? http2 : http).createServer(sendInChunks);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const origin = `${to === 'http2' ? 'h2c' : 'http'}://127.0.0.1:${server.address().port}`;
  const upstreams = new Upstreams({ logger: silentLogger, limits: { fastClient: to === 'fast' } });
  const api = { upstream: { target: { origin, path: '/', query: '' } } };
  const { handle, deps } = await serve(api, { upstreams, extra: [shouting(FILTERS[mode])] });
  const listener = await listen({ ...deps, host: '127.0.0.1', port: 0, handle, fastServer: from === 'fast' });
  onTestFinished(() => listener.drain(0));
  const { headers, text } = await (from === 'http2' ? overHttp2(listener.port) : request(listener.port, 'GET /shop/'));
  expect([text === TEXT.toUpperCase(), headers['content-encoding']]).toEqual([true, undefined]);
  expect(headers.etag).not.toBe('"1"');
});

test('the cache keeps what the upstream sent, and a hit is rewritten as a miss is', async () => {
  let asked = 0;
  const upstream = (_request, response) =>
    response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(`n${++asked}`));
  const suffix = { mode: 'buffer', maxBytes: 100, transform: (body) => Buffer.from(`${Buffer.from(body)}!`) };
  const features = { cache: { ttl: '1m', hit_header: 'x-hit' } };
  const { send, deps } = await serve({ features }, { upstream, extra: [shouting(suffix)] });
  const miss = await send('GET /shop/');
  await deps.responseCache.writePending();
  const hit = await send('GET /shop/');
  expect([miss.body, hit.body, hit.headers['x-hit']]).toEqual(['n1!', 'n1!', '1']);
});
