import { expect, test } from 'vitest';
import { BY_KEY, serve } from '../../harness.fixture.ts';

test('a key reads what is left of its quota, and is not charged for it', async () => {
  const { send, putKey } = await serve({ auth: BY_KEY, features: { limit_status: '/limits' } });
  await putKey('k', { allowance: { quota: { max: 5, periodMs: 60_000 } } });
  for (const path of ['/a', '/limits']) await send(`GET /shop${path}`, { key: 'k' });
  expect((await send('GET /shop/limits', { key: 'k' })).json.quota).toMatchObject({ quota_max: 5, quota_remaining: 4 });
});
