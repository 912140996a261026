import { expect, test, vi } from 'vitest';
import { BY_KEY, serve } from '../../harness.fixture.ts';

test('the upstream learns who is calling, and the use counts once although the request is redirected', async () => {
  const count = vi.fn();
  const rewrite = { pattern: '^/a$', to: 'api://self/b' };
  const { send, putKey } = await serve({ auth: BY_KEY, features: { rewrite } }, { meter: { count } });
  await putKey('k', { keyOwner: { tenant: 'acme', scopes: ['read', 'write'] } });
  const headers = { 'x-conclave-key-id': 'k', 'x-conclave-tenant': 'acme', 'x-conclave-scopes': 'read write' };
  expect((await send('GET /shop/a', { key: 'k' })).json).toMatchObject({ url: '/b', headers });
  expect(count).toHaveBeenCalledOnce();
});
