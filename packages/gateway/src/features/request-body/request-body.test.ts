// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the format's variables
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';

const BODY = '{"id":9007199254740993,"role":"admin"}';
const EDITED = '{"id":9007199254740993}';
const editing = (fields, options) => serve({ kind: 'api', request_body: { remove: 'role' }, ...fields }, options);

async function post(url, body, headers) {
  const response = await fetch(`${url}/shop/`, { method: 'POST', body, headers, duplex: 'half' });
  return { status: response.status, ...(await response.json()) };
}

test.each([undefined, 'application/json', 'application/ld+json; charset="UTF-8"', 'text/plain', 'image/png'])(
  'JSON is edited under the type %s',
  async (type) => {
    const { send, counted } = await editing();
    const headers = { ...(type && { 'content-type': type }), 'content-digest': 'sha-256=:a:' };
    const { json } = await send('POST /shop/', { body: BODY, headers });
    expect([json.body, json.headers['content-length'], json.headers['content-type']]).toEqual([EDITED, '23', type]);
    expect([json.headers['content-digest'], counted['conclave_body_edits_total shop request edited']]).toEqual([
      undefined,
      1,
    ]);
  },
);

test.each([
  ['{"role":', { 'content-type': 'application/json' }, 400],
  ['role=admin', {}, 400],
  ['role=admin', { 'content-type': 'text/plain' }, 415],
  ['{"a":"&role=admin&"}', { 'content-type': 'application/x-www-form-urlencoded' }, 415],
  ['{"+AHI-ole":1}', { 'content-type': 'application/json; charset=utf-8; charset=utf-7' }, 415],
  [BODY, { 'content-encoding': 'zstd' }, 415],
  [BODY, { 'content-encoding': 'gzip' }, 400],
  [JSON.stringify(BODY), {}, 400],
  [`{"a":"${'x'.repeat(100)}"}`, {}, 413],
])('%s with %j gets %i', async (body, headers, status) => {
  const { send, counted } = await editing({ request_body: { set: { role: 'user' }, max_size: 100 } });
  expect(await send('POST /shop/', { body, headers })).toMatchObject({ status, stoppedAt: 'request_body' });
  expect(counted['conclave_body_edits_total shop request rejected']).toBe(1);
});

test.each([
  ['gzip', gzipSync],
  ['br', brotliCompressSync],
  ['deflate, GZIP', (text) => gzipSync(deflateSync(text))],
])('a body in %s is decoded, within the bound', async (coding, encode) => {
  const url = await (await editing()).open();
  const { body, headers } = await post(url, encode(BODY), { 'content-encoding': coding });
  expect([body, headers['content-encoding']]).toEqual([EDITED, undefined]);
  expect((await post(url, encode(' '.repeat(2 << 20)), { 'content-encoding': coding })).status).toBe(413);
});

test('a chunked body is edited, within the bound', async () => {
  const url = await (await editing()).open();
  const chunked = (text) => new Blob([text]).stream();
  const { body, headers } = await post(url, chunked(BODY + ' '.repeat(200_000)));
  expect([body, headers['content-length'], headers['transfer-encoding']]).toEqual([EDITED, '23', undefined]);
  expect((await post(url, chunked(BODY + ' '.repeat(1 << 20)))).status).toBe(413);
});

test('a request with no body gets none, and a GET with one is edited', async () => {
  const { send } = await editing({ request_body: { set: { a: 1 } } });
  for (const method of ['GET', 'POST']) expect((await send(`${method} /shop/`)).json.body).toBe('');
  expect((await send('GET /shop/', { body: '{}' })).json.body).toBe('{"a":1}');
});

test("a variable's text stays one string", async () => {
  const set = { by: { name: '${header.x-name}', tags: ['${tenant.id}!'] }, id: '${path.id}' };
  const { send } = await editing({ routes: [{ match: '/{id}', request_body: { set } }] });
  const { json } = await send('POST /shop/%C3%A9%201', { body: '{}', headers: { 'x-name': '","role":"\\' } });
  expect(JSON.parse(json.body)).toEqual({ by: { name: '","role":"\\', tags: ['acme!'] }, id: 'é 1' });
});

test("a schema judges the client's body", async () => {
  const { outcomes } = await editing({ body_schema: { schema: { required: ['role'] } } });
  expect(await outcomes(['POST /shop/'], { body: BODY })).toEqual([200]);
});

test('a retry sends the edited body', async () => {
  const bodies = [];
  const upstream = async (request, response) =>
    response.writeHead(bodies.push((await request.toArray()).join('')) > 1 ? 200 : 503).end();
  const { send } = await editing({ upstream: { url: 'UPSTREAM', retry: { on: [503], attempts: 2 } } }, { upstream });
  await send('PUT /shop/', { body: BODY });
  expect(bodies).toEqual([EDITED, EDITED]);
});

test('edits apply once through a redirect to self, and under any reading of their route', async () => {
  const routes = [
    { match: '/old', rewrite: 'api://self/new' },
    { match: '/users', request_body: { remove: 'a' } },
  ];
  const { send } = await editing({ request_body: { rename: { a: 'b', b: 'a' } }, routes });
  const seen = async (path) => (await send(`POST /shop/${path}`, { body: '{"a":1}' })).json.body;
  expect([await seen('old'), await seen('USERS'), await seen('%75sers')]).toEqual(['{"b":1}', '{}', '{}']);
});
