import { expect, test, vi } from 'vitest';
import { until } from '../../../../../test/support/wait.js';
import { readOwn } from '../../harness.fixture.ts';
import { serveMetered } from './spend.fixture.ts';

const key = 'k';

/** Responds with the query's `status` and `cost`. A request with `hold` waits for `release`. */
function costing() {
  const held = [];
  function upstream(request, response) {
    const query = new URL(request.url, 'http://upstream').searchParams;
    const headers = query.getAll('cost').flatMap((cost) => ['x-cost', cost]);
    const respond = () => response.writeHead(Number(query.get('status') ?? 200), headers).end();
    if (query.has('hold')) held.push(respond);
    else respond();
  }
  return {
    upstream,
    holds: (count) => until(`${count} are held`, () => held.length === count),
    release: () => held.splice(0).map((go) => go()),
  };
}

test("a route's cost counts against the quota and the rates, whole or not at all", async () => {
  const routes = [
    { match: '/big', cost: 10 },
    { match: '/free', cost: 0 },
  ];
  const { send, outcomes, usage } = await serveMetered({ routes }, { quota: '22/day' });
  expect((await send('GET /shop/big', { key })).headers['x-ratelimit-remaining']).toBe('12');
  await send('GET /shop/big', { key });
  const { json, headers } = await send('GET /shop/big', { key });
  expect(json.error).toBe("The quota is used up: it is the plan's; the request needs 10 requests, and 2 are left");
  expect(Number(headers['retry-after'])).toBeGreaterThan(86_000);
  expect(await outcomes(['GET /shop/', 'GET /shop/', 'GET /shop/', 'GET /shop/free'], { key })).toEqual([
    200,
    200,
    'quota_exceeded',
    200,
  ]);
  expect((await usage()).requests).toBe(22);
});

test('a cost that a rate can never hold is rejected with no time to retry', async () => {
  const { send } = await serveMetered({ cost: 10, auth: 'none', rate_limit: '5/s' }, {});
  const { code, headers } = await send('GET /shop/');
  expect([code, headers['retry-after']]).toEqual(['api_rate_limited', undefined]);
});

test.each(['/BIG', '/big/', '/%62ig', '/big;a'])('%s does not get past the cost of /big', async (path) => {
  const routes = [
    { match: '/big', cost: 10 },
    { match: '/free/*', cost: 0 },
  ];
  const { send } = await serveMetered({ routes }, { quota: '5/day' });
  expect((await send(`GET /shop${path}`, { key })).code).toBe('quota_exceeded');
});

test('a failed request is given back to the quota and the budgets, and not to the rate', async () => {
  const api = { cost: { usd: 0.25 }, refund: true };
  const plan = { quota: '9/day', rate_limit: '4/day', budgets: { usd: '1/day' } };
  const { outcomes, spent, usage } = await serveMetered(api, plan, costing());
  const lines = [500, 503, 404, 200, 200].map((status) => `GET /shop/?status=${status}`);
  expect(await outcomes(lines, { key })).toEqual([500, 503, 404, 200, 'rate_limited']);
  expect([await spent(), await usage()]).toMatchObject(Array(2).fill({ requests: 2, usd: 500_000 }));
});

test.each([
  ['cost=7', 7, {}],
  ['cost=0', 0, {}],
  ['cost=1.5', 2, {}],
  ['cost=3.0000000000000004e1', 30, {}],
  ['cost=130', 130, { 'conclave_cost_overruns_total shop tokens': 1 }],
  ...['', 'cost=-5', 'cost=lots', 'cost=1&cost=2'].map((query) => [
    query,
    100,
    { 'conclave_cost_unreported_total shop': 1 },
  ]),
])('with a header, ?%s costs %d', async (query, tokens, metrics) => {
  const api = { cost: { header: 'X-Cost', unit: 'tokens', max: 100 } };
  const { send, spent, counted } = await serveMetered(api, { budgets: { tokens: '120/day' } }, costing());
  await send(`GET /shop/?${query}`, { key });
  expect([(await spent()).tokens, counted]).toEqual([tokens, metrics]);
});

test('a request that lacks room only because of a reservation waits for it', async () => {
  const upstream = costing();
  const { send, spent, counted, store } = await serveMetered(
    { routes: [{ match: '/render', cost: { header: 'x-cost', max: 10 } }] },
    { quota: '10/day' },
    upstream,
  );
  const first = send('GET /shop/render?hold&cost=2', { key });
  await upstream.holds(1);
  const admit = vi.spyOn(store, 'admit');
  const second = send('GET /shop/', { key });
  await until(
    'it has asked twice',
    () => admit.mock.calls.filter(([[claim]]) => claim.reservation?.action === 'reserve').length >= 2,
  );
  upstream.release();
  expect([(await first).status, (await second).status, (await send('GET /shop/render', { key })).code]).toEqual([
    200,
    200,
    'quota_exceeded',
  ]);
  expect((await spent()).requests).toBe(3);
  expect(counted['conclave_reservation_waits_total shop admitted']).toBe(1);
});

test('after the wait it gets a code of its own, and a short Retry-After', async () => {
  const upstream = costing();
  const api = { cost: { header: 'x-cost', unit: 'usd', max: 0.8 } };
  const { send, counted } = await serveMetered(api, { budgets: { usd: '1/day' } }, { ...upstream, waitMs: 10 });
  const first = send('GET /shop/?hold&cost=0.9', { key });
  await upstream.holds(1);
  const { status, code, headers } = await send('GET /shop/', { key });
  expect([status, code, headers['retry-after'], counted]).toEqual([
    429,
    'budget_reserved',
    '1',
    { 'conclave_reservation_waits_total shop rejected': 1 },
  ]);
  upstream.release();
  await first;
  await until('the budget is spent', async () => (await send('GET /shop/', { key })).code === 'budget_exceeded');
});

test('a spent budget does not stop a request that costs nothing in its unit', async () => {
  const api = { routes: [{ match: '/paid', cost: { tokens: 5 } }], limit_status: '/limits' };
  const { outcomes, send } = await serveMetered(api, { budgets: { tokens: '6/ever' } });
  expect(await outcomes(['GET /shop/paid', 'GET /shop/paid', 'GET /shop/'], { key })).toEqual([
    200,
    'budget_exceeded',
    200,
  ]);
  expect((await send('GET /shop/limits', { key })).json.budgets).toEqual([
    { unit: 'tokens', max: 6, remaining: 1, renews: 0 },
  ]);
});

test('requests in flight are limited, and one that is redirected counts once', async () => {
  const upstream = costing();
  const apis = [{ upstream: { api: 'inner' } }, { id: 'inner' }];
  const { send, usage } = await serveMetered(apis, { max_in_flight: 2 }, upstream);
  const running = [1, 2].map(() => send('GET /shop/?hold', { key }));
  await upstream.holds(2);
  const { code, headers } = await send('GET /shop/', { key });
  expect([code, headers['retry-after']]).toEqual(['too_many_in_flight', '1']);
  upstream.release();
  await Promise.all(running);
  expect([(await send('GET /shop/', { key })).status, (await usage()).requests]).toEqual([200, 3]);
});

test('an open API behind a redirect spends the budget of the first caller', async () => {
  const apis = [{ upstream: { api: 'inner' } }, { id: 'inner', auth: 'none', cost: { tokens: 5 } }];
  const { outcomes, usage } = await serveMetered(apis, { budgets: { tokens: '6/day' } });
  expect(await outcomes(['GET /shop/', 'GET /shop/'], { key })).toEqual([200, 'budget_exceeded']);
  expect(await usage()).toMatchObject({ requests: 2, tokens: 5 });
});

test.each([
  ['with a fixed cost', { cost: 3 }, { excess_requests: 20 }],
  [
    'with a reservation',
    { cost: { requests: 3, tokens: 4 }, refund: true },
    { excess_requests: 20, excess_tokens: 35 },
  ],
])('soft limits pass everything and count the excess, %s', async (_, api, excess) => {
  const { send, usage, spent } = await serveMetered(api, { quota: '10/day soft', budgets: { tokens: '5/day soft' } });
  const responses = await Promise.all(Array.from({ length: 10 }, () => send('GET /shop/', { key })));
  expect(responses.map(({ status }) => status)).toEqual(Array(10).fill(200));
  expect(responses.at(-1).headers['x-ratelimit-remaining']).toBe('0');
  await spent();
  expect(await usage()).toMatchObject({ requests: 30, ...excess });
});

test.each([
  [{ cost: 1.5 }, /cost: expected a whole number/],
  [{ cost: -1 }, /cost: expected a whole number/],
  [{ cost: { header: 'x-cost' } }, /cost\.max: is required/],
  [{ cost: { max: 5 } }, /cost\.header: is required/],
  [{ cost: { usd: 0.0000001 } }, /cost\.usd: expected dollars/],
  [{ cost: { header: 'x', unit: 'usd', usd: 1, max: 2 } }, /cost\.usd: is what header reports/],
  [{ refund: [200] }, /refund\[0\]: expected a status/],
  [{ budgets: {} }, /belongs to a plan/],
])('rejects %j', (fields, message) => {
  expect(() => readOwn({ kind: 'api', ...fields })).toThrow(message);
});
