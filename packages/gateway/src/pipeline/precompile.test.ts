import { expect, test, vi } from 'vitest';
import { serve } from '../harness.fixture.ts';

test('each step of preparing an API defines at most one of its upstreams', async () => {
  const { gateway, api, deps, send } = await serve([]);
  const routes = Array.from({ length: 20 }, (_, at) => ({ match: `/r${at}`, upstream: `UPSTREAM/u${at}` }));
  const changes = new Map([['shop', api({ kind: 'api', routes })]]);
  const define = vi.spyOn(deps.upstreams, 'define');
  const totals = new Set();
  for (const _ of gateway.prepare(changes)) totals.add(define.mock.calls.length);
  gateway.apply(changes);
  expect([totals.size, define.mock.calls.length]).toEqual([21, 21]);
  expect((await send('GET /shop/r7')).json.url).toBe('/u7/r7');
});
