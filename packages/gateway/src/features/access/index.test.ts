import { expect, test } from 'vitest';
import { BY_KEY, serve } from '../../harness.fixture.ts';

test.each([
  [{ status: 'disabled' }, 'key_disabled'],
  [{ expiresAt: 1 }, 'key_expired'],
  [{ apis: ['bank'] }, 'api_forbidden'],
  [{ paths: ['/other'] }, 'path_forbidden'],
  [{ keyOwner: { tenant: 'acme', scopes: ['write'] } }, 'scope_missing'],
])('a key with %j gives %s, and passes as soon as it is mended', async (terms, code) => {
  const { send, putKey } = await serve({
    auth: BY_KEY,
    authRequirements: { scopes: [{ methods: [], scopes: ['read'] }] },
  });
  await putKey('k', terms);
  expect(await send('GET /shop/a', { key: 'k' })).toMatchObject({ code, stoppedAt: 'access' });
  await putKey('k', { keyOwner: { tenant: 'acme', scopes: ['read'] } });
  expect((await send('GET /shop/a', { key: 'k' })).status).toBe(200);
});
