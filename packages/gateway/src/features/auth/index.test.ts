import { expect, test } from 'vitest';
import { BY_KEY, serve } from '../../harness.fixture.ts';

test.each([
  [undefined, 'key_missing', 'Bearer realm="api"'],
  ['wrong', 'key_unknown', 'Bearer realm="api", error="invalid_token"'],
  ['Bearer k', null, undefined],
])('the key %s gives %s', async (key, code, challenge) => {
  const { send, putKey } = await serve({ auth: BY_KEY });
  await putKey('k');
  const response = await send('GET /shop/', { key });
  expect([response.code, response.headers['www-authenticate']]).toEqual([code, challenge]);
});

test.each([
  [false, 'key_unknown'],
  [true, 'signature_missing'],
])('where all alternatives fail and reportsLastError is %s, the error is %s', async (reportsLastError, code) => {
  const requirements = ['token', 'hmac'].map((method) => ({ methods: [method], identity: method }));
  const { outcomes } = await serve({
    auth: { ...BY_KEY, requirements, hmac: { header: 'signature' }, reportsLastError },
  });
  expect(await outcomes(['GET /shop/'], { key: 'wrong' })).toEqual([code]);
});
