// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the format's variables
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';

const BODY = '{"id":9007199254740993,"secret":"hush"}';
const EDITED = '{"id":9007199254740993}';

const responding = (status, headers, body, fields) =>
  serve(
    { kind: 'api', response_body: { remove: 'secret', max_size: '2kB' }, ...fields },
    { upstream: (_, response) => response.writeHead(status, headers).end(body) },
  );

test.each([
  [200, { 'content-type': 'application/json' }, BODY],
  [200, { 'content-type': 'text/html' }, BODY],
  [500, {}, BODY],
  [200, { 'content-encoding': 'gzip' }, gzipSync(BODY)],
  [200, { 'content-encoding': 'br' }, brotliCompressSync(BODY)],
])('a %i with %j is edited', async (status, headers, body) => {
  const { open, counted } = await responding(status, { ...headers, etag: '"1"' }, body);
  const response = await fetch(`${await open()}/shop/`);
  const seen = ['content-length', 'content-encoding', 'etag'].map((name) => response.headers.get(name));
  expect([response.status, await response.text(), ...seen]).toEqual([status, EDITED, '23', null, 'W/"1"']);
  expect(counted['conclave_body_edits_total shop response edited']).toBe(1);
});

test.each([
  ['response_not_json', 200, {}, BODY.slice(0, -1)],
  ['response_not_json', 200, {}, `${BODY}\n${BODY}`],
  ['response_not_json', 404, { 'content-type': 'text/html' }, '<p>hush'],
  ['response_too_large', 200, {}, BODY.padEnd(3000)],
  ['response_too_large', 200, { 'content-encoding': 'gzip' }, gzipSync(BODY.padEnd(3000))],
  ['response_undecodable', 200, { 'content-encoding': 'zstd' }, BODY],
  ['response_partial', 206, {}, '"hush"'],
])('%s (%#)', async (code, status, headers, body) => {
  const { send, counted } = await responding(status, headers, body);
  const response = await send('GET /shop/');
  expect([response.status, response.code, response.body.includes('hush')]).toEqual([502, code, false]);
  expect(counted['conclave_body_edits_total shop response rejected']).toBe(1);
});

test('an event stream is rejected without waiting for its end', async () => {
  const upstream = (_, response) =>
    response.writeHead(200, { 'content-type': 'text/event-stream' }).write(`data: ${BODY}\n\n`);
  const { outcomes } = await serve({ kind: 'api', response_body: { remove: 'secret' } }, { upstream });
  expect(await outcomes(['GET /shop/'])).toEqual(['response_not_json']);
});

test.each([
  ['HEAD', 200, BODY],
  ['GET', 200, ''],
  ['GET', 204, ''],
  ['GET', 304, ''],
  ['GET', 302, 'Found. Redirecting to /a'],
])('%s with %i passes with no body', async (method, status, body) => {
  const { send } = await responding(status, { location: '/a' }, body, { response_body: { set: { a: 1 } } });
  expect(await send(`${method} /shop/`)).toMatchObject({ status, body: '', headers: { location: '/a' } });
});

test('a cached response is edited for each request, and then compressed', async () => {
  const response_body = { remove: 'secret', set: { for: '${header.x-name}' } };
  const fields = { response_body, cache: { ttl: '1m' }, compress: { min_size: 1 } };
  const { open, deps } = await responding(200, { 'content-type': 'application/json' }, BODY, fields);
  const url = `${await open()}/shop/`;
  await (await fetch(url, { headers: { 'x-name': 'ada' } })).text();
  await deps.responseCache.writePending();
  const response = await fetch(url, { headers: { 'x-name': 'bob' } });
  expect(await response.text()).toBe('{"id":9007199254740993,"for":"bob"}');
  expect([response.headers.get('cache-status'), response.headers.has('content-encoding')]).toEqual([
    expect.stringContaining('hit'),
    true,
  ]);
});

test('edits apply once through a redirect to self, and not to a mock', async () => {
  const routes = [
    { match: '/old', rewrite: 'api://self/new' },
    { match: '/mock', mock: { body: { a: 1 } } },
  ];
  const { send } = await responding(200, {}, '{"a":1}', { response_body: { rename: { a: 'b', b: 'a' } }, routes });
  expect([(await send('GET /shop/old')).body, (await send('GET /shop/mock')).body]).toEqual(['{"b":1}', '{"a":1}']);
});

test('a route that removes a field takes every reading of its path', async () => {
  const routes = [{ match: '/users/*', response_body: { remove: 'secret' } }];
  const { send } = await responding(200, {}, BODY, { response_body: false, routes });
  for (const path of ['USERS/1', '%75sers/1', 'users;a/1']) expect((await send(`GET /shop/${path}`)).body).toBe(EDITED);
});
