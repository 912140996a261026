// A fixed window holds on every node, wherever a rate can be written.
import { expect, test } from 'vitest';
import { threeNodes } from '../format/support.js';
import { using } from '../support/cluster.js';
import { commandOf } from '../support/command.js';
import { ownCluster } from '../support/vitest.js';

const { node, api, apply, keyOf, settled } = threeNodes({}, () => apply({ kind: 'tenant', id: 'acme' }, api('shop')));
const FIXED = { max: 2, period_seconds: 3600, window: 'fixed' };

/** An even rate of two an hour would ask for a wait of half an hour. */
async function expectWindow(line, key) {
  const responses = [];
  for (const at of [0, 1, 2]) responses.push(await node(at).send(line, key && using(key)));
  expect(responses.map(({ status }) => status)).toEqual([200, 200, 429]);
  expect(responses.map(({ headers }) => headers['x-ratelimit-remaining'])).toEqual(['1', '0', '0']);
  expect(Number(responses[2].headers['retry-after'])).toBeGreaterThan(3400);
  for (const { headers } of responses) expect(headers['x-ratelimit-reset'] - Date.now() / 1000).toBeGreaterThan(3400);
}

test('an API, a route and a version', async () => {
  const rate_limit = '2/h fixed';
  const versions = { from: 'query:v', default: 'one', list: { one: {}, two: { rate_limit } } };
  await apply(api('open', { auth: 'none', rate_limit, versions, routes: [{ match: 'GET /own', rate_limit }] }));
  for (const line of ['GET /open/', 'GET /open/own', 'GET /open/?v=two']) await expectWindow(line);
});

test('a plan, one of its APIs and one of their routes', async () => {
  const rate_limit = '2 per hour FIXED';
  const apis = ['shop', { id: 'other', rate_limit, routes: [{ match: 'GET /own', rate_limit }] }];
  await apply(api('other'), { kind: 'plan', id: 'own', shared: true, rate_limit, apis });
  const key = await keyOf('acme', { plan: 'own' });
  for (const line of ['GET /shop/', 'GET /other/', 'GET /other/own']) await expectWindow(line, key);

  const { rate_limit: shown } = await node().must('GET /tyk/v1/plans/own');
  expect(shown).toEqual(FIXED);
  await node().must('PUT /tyk/v1/plans/own', { apis: ['shop'], rate_limit: { ...FIXED, max: 3 } });
  expect((await node().must('GET /tyk/v1/plans/own')).rate_limit).toEqual({ ...FIXED, max: 3 });
});

test('a key keeps its count when its rate changes kind, and shows the window only while it is fixed', async () => {
  const { id, key } = await node().must('POST /tyk/v1/keys', { tenant: 'acme', name: 'own', rate_limit: FIXED });
  await expectWindow('GET /shop/', key);
  const limits = [{ kind: 'rate', ...FIXED, remaining: 0 }];
  expect(await node().must(`GET /tyk/v1/keys/${id}`)).toMatchObject({ rate_limit: FIXED, limits });
  const even = await node().must(`PATCH /tyk/v1/keys/${id}`, { rate_limit: { max: 2, period_seconds: 3600 } });
  expect(JSON.stringify(even)).not.toContain('window');
  expect((await node(1).send('GET /shop/', using(key))).status).toBe(429);
});

test('the command writes it, shows it, and keeps it through an edit and a backup', async () => {
  const { must } = commandOf(node());
  await must(['plans', 'set', 'short', '--rate', '2/h fixed', '--apis', 'shop', '--shared']);
  await must('plans set short --name Short');
  await settled();
  expect((await must('plans list')).stdout).toMatch(/Short +2\/h fixed/);
  await expectWindow('GET /shop/', await keyOf('acme', { plan: 'short' }));

  const { id } = await node().must('POST /tyk/v1/keys', { tenant: 'acme', name: 'kept', rate_limit: FIXED });
  await must('export backup.jsonl');
  const [restored] = (await ownCluster({ store: 'embedded', nodes: 1 })).nodes;
  await commandOf(restored).must(['import', `${node().dir}/backup.jsonl`]);
  expect((await restored.must('GET /tyk/v1/plans/short')).rate_limit).toEqual(FIXED);
  expect((await commandOf(restored).must(`keys get ${id}`)).stdout).toContain('2 left of 2/h fixed');
});
