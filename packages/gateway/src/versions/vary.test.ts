import { expect, test } from 'vitest';
import { serve } from '../harness.fixture.ts';

const upstream = (_request, response) => response.setHeader('vary', 'Accept').end();

test.for([
  ['header:X-Version', { v1: {}, v2: {} }, 'Accept, x-version'],
  ['header:X-Version', { v1: {}, v2: { api: 'other' } }, 'Accept, x-version'],
  ['query:version', { v1: {}, v2: {} }, 'Accept'],
])('with versions from %s in %j, Vary is %s', async ([from, list, expected]) => {
  const { send } = await serve({ kind: 'api', versions: { from, default: 'v1', list } }, { upstream });
  expect((await send('GET /shop/a')).headers.vary).toBe(expected);
});
