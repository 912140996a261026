import { expect, test } from 'vitest';
import { BY_KEY, serve } from '../../harness.fixture.ts';

test('a key is removed from every place where it may be', async () => {
  const token = { header: 'authorization', query: 'key', cookie: 'key' };
  const { send, putKey } = await serve({ auth: { ...BY_KEY, token, strip: true } });
  await putKey('k');
  const { url, headers } = (await send('GET /shop/?key=k&a=1', { key: 'k', headers: { cookie: 'key=k; b=2' } })).json;
  expect([url, headers.authorization, headers.cookie]).toEqual(['/?a=1', undefined, 'b=2']);
});
