import { expect, test } from 'vitest';
import { rule, serve } from '../../harness.fixture.ts';

test('an API whose upstream is another API hands the request on, under its own path', async () => {
  const upstream = { redirectTo: 'bank', target: { origin: '', path: '/v2/', query: '' } };
  const { send } = await serve([{ upstream }, { id: 'bank' }]);
  expect((await send('GET /shop/a?b=1')).json.url).toBe('/v2/a?b=1');
});

test("an endpoint's timeout replaces the API's", async () => {
  const upstream = { timeoutMs: 60_000, timeouts: [rule('/slow', { ms: 1 })] };
  const { outcomes } = await serve(
    { upstream },
    { upstream: ({ url }, response) => url === '/slow' || response.end() },
  );
  expect(await outcomes(['GET /shop/slow', 'GET /shop/a'])).toEqual(['upstream_timeout', 200]);
});
