import { expect, test } from 'vitest';
import { BY_KEY, serve } from '../../harness.fixture.ts';

test('the error of a failed upstream is edited, and that of a missing key is not', async () => {
  const features = { response_headers: { set: { 'x-edited': 1 } } };
  const { send, putKey } = await serve({ auth: BY_KEY, features }, { upstream: ({ socket }) => socket.destroy() });
  await putKey('k');
  const all = [await send('GET /shop/', { key: 'k' }), await send('GET /shop/')];
  expect(all.map(({ status, headers }) => [status, headers['x-edited']])).toEqual([
    [502, '1'],
    [401, undefined],
  ]);
});
