import { expect, test } from 'vitest';
import { BY_KEY, serve } from '../../harness.fixture.ts';

const policy = { origins: ['https://*.shop.test'], methods: ['GET'], credentials: true };
const from = (origin, more) => ({ headers: { origin, ...more } });

test('a preflight needs no key, and grants only a listed origin', async () => {
  const { send } = await serve({ auth: BY_KEY, features: { cors: policy } });
  const ask = (origin) => send('OPTIONS /shop/', from(origin, { 'access-control-request-method': 'GET' }));
  const [listed, other] = [await ask('https://a.shop.test'), await ask('https://evil.test')];
  expect([listed.status, listed.headers['access-control-allow-origin']]).toEqual([204, 'https://a.shop.test']);
  expect([other.status, other.headers['access-control-allow-origin']]).toEqual([204, undefined]);
});

test('a browser can read an error too', async () => {
  const { send } = await serve({ auth: BY_KEY, features: { cors: policy } });
  const headers = { 'access-control-allow-credentials': 'true', vary: 'Origin' };
  expect(await send('GET /shop/', from('https://a.shop.test'))).toMatchObject({ status: 401, headers });
});

test('pass_options sends OPTIONS upstream unchecked, and no other method', async () => {
  const { outcomes } = await serve({ auth: BY_KEY, features: { cors: { pass_options: true } } });
  expect(await outcomes(['OPTIONS /shop/', 'GET /shop/'])).toEqual([200, 'key_missing']);
});
