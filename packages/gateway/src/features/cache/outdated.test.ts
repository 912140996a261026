import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';

const cache = { ttl: '1m' };

test.for([
  ['loses its cache', {}, '3'],
  ['stops invalidating', { cache: { ...cache, invalidate: false } }, '3'],
  [
    'gains a route that does not invalidate',
    { cache, routes: [{ match: 'PUT /*', cache: { invalidate: false } }] },
    '3',
  ],
  ['moves to another path', { cache, path: '/store' }, '2'],
  ['is deleted', undefined, '2'],
])('a rollback brings no entry back after an API %s', async ([, between, expected]) => {
  let count = 0;
  const upstream = (_request, response) => response.end(String(++count));
  const { send, gateway, api } = await serve({ kind: 'api', cache }, { upstream });
  const change = (fields) => gateway.apply(new Map([['shop', fields && api({ kind: 'api', ...fields })]]));
  await send('GET /shop/a');
  change(between);
  await send('PUT /shop/a');
  change({ cache });
  expect((await send('GET /shop/a')).body).toBe(expected);
});

test('another change keeps the entries', async () => {
  const { send, gateway, api } = await serve({ kind: 'api', cache });
  await send('GET /shop/a');
  gateway.apply(
    new Map([['shop', api({ kind: 'api', cache, timeout: '5s', routes: [{ match: '/b', cache: false }] })]]),
  );
  expect((await send('GET /shop/a')).headers['cache-status']).toBe('conclave; hit; ttl=60');
});
