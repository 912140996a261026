// What `request_body` and `response_body` promise, on real nodes.
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { startServer } from '../support/http.js';
import { threeNodes } from './support.js';

const { cluster, node, api, apply, onAll } = threeNodes();

const listOf = (fields) => `{"2":1.10,"1":[${Array(50_000).fill(`{"id":12345678901234567890,${fields}}`)}]}`;

test('a large body is edited both ways, and all else in it survives', async () => {
  const mirror = await startServer(async (request, response) =>
    response.setHeader('content-encoding', 'gzip').end(gzipSync(Buffer.concat(await request.toArray()))),
  );
  onTestFinished(mirror.stop);
  const request_body = { rename: { '1[*].cost': 'price' } };
  const response_body = { remove: ['1[*].secret'] };
  await apply(api('large', { auth: 'none', upstream: mirror.url, request_body, response_body }));
  const options = { body: listOf('"cost":1e400,"secret":"é"'), headers: { 'transfer-encoding': 'chunked' } };
  expect(await onAll('POST /large', options, ({ text }) => text === listOf('"price":1e400'))).toBe(true);
});

test('a body that cannot be edited never reaches the upstream', async () => {
  await apply(api('strict', { auth: 'none', request_body: { remove: ['role'] } }));
  const { hits } = cluster().upstream;
  const codeOf = async (body, headers) => (await node().send('POST /strict', { body, headers })).json.code;
  expect([
    await codeOf('{"role":"admin",}'),
    await codeOf('['.repeat(1 << 20)),
    await codeOf(gzipSync(Buffer.alloc(17 << 20, ' ')), { 'content-encoding': 'gzip' }),
    await codeOf('role=admin', { 'content-type': 'application/x-www-form-urlencoded' }),
  ]).toEqual(['body_not_json', 'body_not_json', 'body_too_large', 'body_type_unsupported']);
  expect(cluster().upstream.hits).toBe(hits);
});
