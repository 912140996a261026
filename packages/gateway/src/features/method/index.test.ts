import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';

test('the upstream gets the new method, and later rules see the old one', async () => {
  const method = [{ path: '/a', method: 'GET', toMethod: 'post' }];
  const response_headers = { endpoints: [{ path: '/a', method: 'GET', set: [['x-seen', 'GET']] }] };
  const { send } = await serve({ features: { method, response_headers } });
  expect(await send('GET /shop/a')).toMatchObject({ json: { method: 'POST' }, headers: { 'x-seen': 'GET' } });
});
