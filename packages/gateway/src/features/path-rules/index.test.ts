import { expect, test } from 'vitest';
import { BY_KEY, serve } from '../../harness.fixture.ts';

const entries = [
  { path: '/admin', verdict: 'block' },
  { path: '/open/{id}', verdict: 'ignore' },
  { path: '/tea', method: 'get', verdict: { status: 418, headers: {}, body: 'Short and stout' } },
  { path: '/orders', verdict: 'allow' },
];

test.each([
  ['GET /shop/admin', 'endpoint_forbidden'],
  ['GET /shop/%61dmin', 'endpoint_forbidden'],
  ['GET /shop/open/1', 200],
  ['GET /shop/open/1%2F2', 'key_missing'],
  ['GET /shop/tea', 418],
  ['POST /shop/tea', 'key_missing'],
  ['GET /shop/inner', 'endpoint_forbidden'],
])('%s gives %s', async (line, expected) => {
  const { outcomes } = await serve({
    auth: BY_KEY,
    features: { path_rules: { entries, internal: [{ path: '/inner' }] } },
  });
  expect(await outcomes([line])).toEqual([expected]);
});

test('a closed list blocks what it does not name', async () => {
  const { send, outcomes } = await serve({ features: { path_rules: { entries, closed: true } } });
  expect(await outcomes(['GET /shop/orders'])).toEqual([200]);
  expect((await send('GET /shop/other')).rule).toBe('No entry of the allow list matches');
});
