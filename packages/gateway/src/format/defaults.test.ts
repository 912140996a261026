// What our format does where Tyk's does otherwise.
import { expect, test } from 'vitest';
import { serve } from '../harness.fixture.ts';

const own = (fields) => ({ kind: 'api', ...fields });
const numbered = { name: 'n', in: 'query', schema: { type: 'integer' } };
const responses = { 200: { description: 'fine', content: { 'application/json': { example: [] } } } };
const openapi = {
  openapi: '3.0.3',
  info: { title: 'Pets', version: '1' },
  paths: { '/pets': { get: { parameters: [numbered], responses } } },
};

test('no letter case and no HEAD evades validation, and a mock with no upstream gives 404 for the rest', async () => {
  const { outcomes } = await serve([
    own({ openapi }),
    own({ id: 'closed', openapi, validate: { only_described: true } }),
    own({ id: 'mocked', openapi, mock: 'examples', upstream: undefined }),
  ]);
  expect(await outcomes(['GET /shop/PETS?n=x', 'HEAD /shop/pets?n=x', 'GET /shop/PETS?n=1'])).toEqual([
    'request_invalid',
    'request_invalid',
    200,
  ]);
  expect(await outcomes(['GET /closed/PETS', 'HEAD /closed/pets'])).toEqual(['endpoint_forbidden', 200]);
  expect(await outcomes(['GET /mocked/pets', 'GET /mocked/other'])).toEqual([200, 'no_route']);
});

test("an API behind another checks the caller's key, and no upstream gets it", async () => {
  const { send, putKey } = await serve([
    own({ auth: 'key', upstream: { api: 'inner' }, routes: [{ match: '/open', rewrite: 'api://open/a' }] }),
    own({ id: 'inner', auth: 'key', keep_credentials: true }),
    own({ id: 'open' }),
  ]);
  await Promise.all([putKey('both', { apis: ['shop', 'inner'] }), putKey('outer')]);
  for (const line of ['GET /shop/a', 'GET /shop/open']) {
    const { json } = await send(line, { key: 'both' });
    expect([json.url, json.headers.authorization]).toEqual(['/a', undefined]);
  }
  expect((await send('GET /shop/a', { key: 'outer' })).status).toBe(403);
});

test('body_schema asks for a body only where the method usually has one', async () => {
  const { outcomes } = await serve(own({ body_schema: { schema: { type: 'object' } } }));
  expect(await outcomes(['GET /shop/a', 'DELETE /shop/a', 'POST /shop/a'])).toEqual([200, 200, 'body_not_json']);
  expect(await outcomes(['DELETE /shop/a'], { body: '[]' })).toEqual(['request_invalid']);
});

test('the default version serves a path that names none', async () => {
  const list = { old: { upstream: 'UPSTREAM/old' }, v2: { upstream: 'UPSTREAM/new' } };
  const { send } = await serve(own({ versions: { from: 'path', default: 'v2', list } }));
  const results = await Promise.all(['/orders', '/old/orders', '/v9/orders'].map((path) => send(`GET /shop${path}`)));
  expect(results.map(({ code, json }) => code ?? json.url)).toEqual(['/new/orders', '/old/orders', 'version_unknown']);
});
