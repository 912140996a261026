import { expect, test } from 'vitest';
import { serve } from '../../harness.fixture.ts';

/** The upstream responds with the number of the request, and with the headers in its query. */
async function caching() {
  let count = 0;
  const upstream = ({ url }, response) =>
    response
      .writeHead(200, Object.fromEntries(new URLSearchParams(url.split('?')[1])))
      .end(String(++count).padEnd(url.includes('large') ? 2000 : 0));
  const { send, deps } = await serve(
    { features: { cache: { safeRequests: { ttlMs: 60_000 }, hitHeader: 'x-hit' } } },
    { upstream },
  );
  return async (line, options) => {
    const { body } = await send(line, options);
    await deps.responseCache.writePending();
    return Number(body);
  };
}

test('a response is kept for its caller, until a write to its path', async () => {
  const ask = await caching();
  const first = [await ask('GET /shop/a'), await ask('GET /shop/a'), await ask('GET /shop/a', { from: '10.0.0.2' })];
  await ask('PUT /shop/a');
  expect([...first, await ask('GET /shop/a')]).toEqual([1, 1, 2, 4]);
});

test.each(['cache-control=no-store', 'set-cookie=a', 'vary=*', 'large=1'])(
  'a response with %s is not kept',
  async (query) => {
    const ask = await caching();
    expect([await ask(`GET /shop/?${query}`), await ask(`GET /shop/?${query}`)]).toEqual([1, 2]);
  },
);
