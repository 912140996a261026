// Budgets and usage in the admin API, in files and in backups.
import path from 'node:path';
import { expect, test } from 'vitest';
import { session, using } from '../support/cluster.js';
import { commandOf } from '../support/command.js';
import { ownCluster, sharedCluster } from '../support/vitest.js';
import { addCustomer, daily, exactUsage, HELLO, openai, serveModels, settledSpend } from './support.js';

const cluster = sharedCluster({ nodes: 1, conf: { self_service: { enabled: true } } }, serveModels);
const node = () => cluster().nodes[0];
const chat = (customer, body) => openai(node(), customer).chat.completions.create({ ...HELLO, ...body });

test('a plan and a tenant in a file have the short form, and an edit through the admin API keeps it all', async () => {
  const terms = {
    budgets: { tokens: '100000/day', usd: ['0.5/day grace', '20/month soft'] },
    max_in_flight: 3,
    models: ['small'],
    thresholds: [90],
  };
  const plan = { kind: 'plan', id: 'filed', shared: true, quota: '5/month soft', ...terms };
  await node().must('POST /tyk/v1/apply', {
    policies: [plan],
    tenants: [{ kind: 'tenant', id: 'filed', plan: 'filed', ...terms }],
  });
  const budgets = [
    daily('tokens', 100_000),
    daily('usd', 0.5, { grace: true }),
    { unit: 'usd', max: 20, calendar_month: true, soft: true },
  ];
  const read = await node().must('GET /tyk/v1/plans/filed');
  expect([read, await node().must('GET /tyk/v1/tenants/filed')]).toMatchObject([
    { ...terms, budgets, quota: { soft: true } },
    { ...terms, budgets },
  ]);
  expect(await node().must('PUT /tyk/v1/plans/filed', read)).toEqual(read);
  expect(await node().must('POST /tyk/v1/plans', { ...read, id: 'copy' })).toEqual({ ...read, id: 'copy' });
});

test("a key in Tyk's format has the budgets of its policy", async () => {
  await node().must('POST /tyk/v1/plans', { id: 'of-tyk', apis: ['openai'], budgets: [daily('tokens', 100)] });
  const made = await node().must('POST /tyk/keys', session([], { apply_policies: ['of-tyk'] }));
  await chat(made);
  await expect(chat(made)).rejects.toMatchObject({ code: 'budget_exceeded' });
});

test('a reset frees a budget, and a larger one keeps what is spent', async () => {
  const customer = await addCustomer(cluster(), { key: { budgets: [daily('tokens', 110)] } });
  await chat(customer);
  await node().must(`PATCH /tyk/v1/keys/${customer.id}`, { budgets: [daily('tokens', 500)] });
  await chat(customer);
  expect(await settledSpend(node(), customer)).toMatchObject([{ max: 500, spent: 30 }]);
  await node().must(`POST /tyk/v1/keys/${customer.id}/reset-quota`, {});
  expect(await settledSpend(node(), customer)).toMatchObject([{ spent: 0, resets_at: null }]);
});

test('a key that a key makes has its limits and shares its budget', async () => {
  const key = { budgets: [daily('tokens', 500)], models: ['small'] };
  const parent = await addCustomer(cluster(), { tenant: { keys_manage_keys: true }, key });
  const { json: child } = await node().send('POST /v1/api-keys', {
    body: { name: 'child' },
    ...using(`Bearer ${parent.key}`),
  });
  expect(child).toMatchObject(key);
  await chat(child);
  await settledSpend(node(), parent);
  expect((await node().send('GET /v1/me', using(`Bearer ${parent.key}`))).json.spend).toMatchObject([{ spent: 15 }]);
});

test("a tenant's token sees its own use alone, and cannot top up", async () => {
  const [own, other] = [await addCustomer(cluster()), await addCustomer(cluster())];
  await Promise.all([chat(own), chat(other)]);
  await exactUsage(node(), '');
  const { token } = await node().must('POST /tyk/v1/tokens', { name: 'theirs', role: 'admin', tenant: own.tenant });
  const ask = (line, body) => node().admin(line, body, { 'x-tyk-authorization': token });
  expect((await ask('GET /tyk/v1/usage')).json.items).toMatchObject([{ tenant: own.tenant, tokens: 15 }]);
  expect((await ask(`GET /tyk/v1/usage?tenant=${other.tenant}`)).status).toBe(404);
  expect((await ask(`GET /tyk/v1/tenants/${other.tenant}/spend`)).status).toBe(404);
  expect((await ask(`POST /tyk/v1/tenants/${own.tenant}/top-up`, { unit: 'usd', amount: 1 })).status).toBe(403);
});

test("the CSV has exact money, and a client's text is no formula", async () => {
  const customer = await addCustomer(cluster());
  await Promise.all([chat(customer), chat(customer, { model: '=1+1,"' })]);
  const { month } = await exactUsage(node(), '');
  const { text, headers } = await node().admin(
    `GET /tyk/v1/usage?month=${month}&by=api,model&tenant=${customer.tenant}&format=csv`,
  );
  expect(text.split('\r\n')).toEqual([
    'month,api,model,requests,tokens,usd,input_tokens,cached_tokens,output_tokens,estimated_requests,excess_requests,excess_tokens,excess_usd,unpriced_requests',
    `${month},openai,"'=1+1,""",1,15,0.000000,10,0,5,0,0,0,0.000000,1`,
    `${month},openai,small,1,15,0.000070,10,0,5,0,0,0,0.000000,0`,
    '',
  ]);
  expect(headers['x-conclave-may-be-short-by']).toBe('requests=0, tokens=0, usd=0');
});

test.each([
  ['GET /tyk/v1/usage?month=2026-13', undefined, /month: expected a month/],
  ['GET /tyk/v1/usage?month=2001-01', undefined, /month: use is kept back to/],
  ['GET /tyk/v1/usage?by=tenants', undefined, /by\[0\]/],
  ['POST /tyk/v1/tenants', { id: 'bad', budgets: [daily('usd', 0.1 + 0.2)] }, /budgets\[0\]\.max: expected dollars/],
  ['POST /tyk/v1/tenants', { id: 'bad', budgets: [{ unit: 'tokens', max: 5 }] }, /period_seconds or calendar_month/],
  ['POST /tyk/v1/tenants/any/top-up', { unit: 'tokens', amount: 0.5 }, /amount: expected a whole number/],
])('%s with %j names the cause', async (line, body, message) => {
  expect(await node().admin(line, body)).toMatchObject({
    status: 400,
    json: { error: expect.stringMatching(message) },
  });
});

test('a backup carries what is spent, the credit and the usage to another store', async () => {
  const customer = await addCustomer(cluster(), { tenant: { budgets: [daily('tokens', 10)] } });
  await node().must(`POST /tyk/v1/tenants/${customer.tenant}/top-up`, { unit: 'tokens', amount: 200 });
  await chat(customer);
  const spend = await settledSpend(node(), customer);
  expect(spend).toMatchObject([
    { kind: 'budget', spent: 10 },
    { kind: 'credit', spent: 5, remaining: 195 },
  ]);
  const { items } = await exactUsage(node(), 'by=tenant,api,key,model');
  const file = path.join(cluster().dir, 'backup.jsonl');
  await commandOf(node()).must(['export', file]);

  const [restored] = (await ownCluster({ store: 'embedded', nodes: 1 })).nodes;
  for (let time = 0; time < 2; time++) await commandOf(restored).must(['import', file]);
  expect((await settledSpend(restored, customer)).map(({ spent }) => spent)).toEqual([10, 5]);
  expect((await exactUsage(restored, 'by=tenant,api,key,model')).items).toEqual(items);
});
