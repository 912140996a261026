import { expect, test } from 'vitest';
import { BY_KEY, serve } from '../../harness.fixture.ts';

test('a key that demands a signature is told how to sign', async () => {
  const { send, putKey } = await serve({ auth: BY_KEY }, { signatures: { windowMs: 1000, maxBodyBytes: 100 } });
  await putKey('k', { keyOwner: { tenant: 'acme', signer: {} } });
  const headers = { 'accept-signature': expect.stringContaining('@target-uri') };
  expect(await send('GET /shop/', { key: 'k' })).toMatchObject({ code: 'request_unsigned', headers });
});
