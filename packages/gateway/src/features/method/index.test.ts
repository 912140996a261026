import { expect, test } from 'vitest';
import { rule, serve } from '../../harness.fixture.ts';

test('the upstream gets the new method, and later rules see the old one', async () => {
  const method = [rule('/a', { method: 'GET', toMethod: 'POST' })];
  const response_headers = { endpoints: [rule('/a', { method: 'GET', remove: [], set: [['x-seen', ['GET']]] })] };
  const { send } = await serve({ configs: { method, response_headers } });
  expect(await send('GET /shop/a')).toMatchObject({ json: { method: 'POST' }, headers: { 'x-seen': 'GET' } });
});
