import { expect, test } from 'vitest';
import { rule, serve } from '../../harness.fixture.ts';

test("the smaller of the API's limit and the endpoint's counts", async () => {
  const size_limit = { maxBytes: 5, endpoints: [rule('/small', { maxBytes: 2 })], exceptMethods: ['DELETE'] };
  const { send, outcomes } = await serve({ configs: { size_limit } });
  const lines = ['POST /shop/a', 'POST /shop/small', 'DELETE /shop/small'];
  expect(await outcomes(lines, { body: 'abc' })).toEqual([200, 'body_too_large', 200]);
  expect((await send('POST /shop/a', { body: 'abcdef' })).rule).toBe('The API takes up to 5 bytes');
});
