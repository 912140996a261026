import { expect, test } from 'vitest';
import { BY_KEY, rule, serve } from '../../harness.fixture.ts';

const entries = [
  rule('/admin', { verdict: 'block' }),
  rule('/open/{id}', { verdict: 'ignore' }),
  rule('/tea', { method: 'GET', verdict: { status: 418, headers: {}, body: 'Short and stout' } }),
  rule('/orders', { verdict: 'allow' }),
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
    configs: { path_rules: { entries, internal: [rule('/inner')] } },
  });
  expect(await outcomes([line])).toEqual([expected]);
});

test('a closed list blocks what it does not name', async () => {
  const { send, outcomes } = await serve({ configs: { path_rules: { entries, closed: true, internal: [] } } });
  expect(await outcomes(['GET /shop/orders'])).toEqual([200]);
  expect((await send('GET /shop/other')).rule).toBe('No entry of the allow list matches');
});
