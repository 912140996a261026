// Budgets across three nodes, on each store.
import { Webhook } from 'standardwebhooks';
import { describe, expect, test } from 'vitest';
import { using } from '../support/cluster.js';
import { startServer } from '../support/http.js';
import { ownCluster, sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import {
  addCustomer,
  anthropic,
  daily,
  exactUsage,
  HELLO,
  holdCalls,
  openai,
  serveModels,
  settledSpend,
} from './support.js';

const chat = (node, customer, body) => openai(node, customer).chat.completions.create({ ...HELLO, ...body });
const codeOf = (call) =>
  call.then(
    () => 'ok',
    (error) => error.code ?? error.error.error.code,
  );

describe.each(['embedded', 'redis', 'redis-cluster'])('on %s', (store) => {
  const cluster = sharedCluster({ store, nodes: 3, conf: { budget_wait_ms: 60_000 } }, serveModels);

  test('200 calls at once stay within the budgets, which are charged what the provider reported', async () => {
    const { nodes, provider } = cluster();
    const customer = await addCustomer(cluster(), {
      plan: { pooled: true, budgets: [daily('usd', 1)] },
      tenant: { budgets: [daily('tokens', 3000)] },
    });
    provider.reported = { input: 0, cached: 0, output: 0, requests: 0 };
    provider.decide = () => ({
      input: 12,
      cached: provider.calls.length % 5,
      output: 1 + (provider.calls.length % 37),
    });
    async function streamed(node) {
      for await (const chunk of await chat(node, customer, { stream: true })) expect(chunk.usage).toBeUndefined();
    }
    const kinds = [
      (node) => chat(node, customer),
      streamed,
      (node) => anthropic(node, customer).messages.stream(HELLO).done(),
      (node) => anthropic(node, customer).messages.create(HELLO),
    ];
    const codes = await Promise.all(Array.from({ length: 200 }, (_, at) => codeOf(kinds[at % 4](nodes[at % 3]))));

    const { input, cached, output, requests } = provider.reported;
    const [tokens, usd] = [input + output, (2 * input - cached + 10 * output) / 1e6];
    expect([new Set(codes), codes.filter((code) => code === 'ok').length]).toEqual([
      new Set(['ok', 'budget_exceeded']),
      requests,
    ]);
    // Nobody is told "exceeded" while a reservation of about 100 tokens still fits.
    expect([tokens <= 3000, tokens > 2890]).toEqual([true, true]);
    expect((await settledSpend(nodes[1], customer)).map(({ spent }) => spent)).toEqual([tokens, usd]);
    expect((await exactUsage(nodes[2], `tenant=${customer.tenant}`)).total).toMatchObject({ requests, tokens, usd });
  });

  test("a tenant's requests in flight are limited over all nodes and keys", async () => {
    const { nodes, provider } = cluster();
    const first = await addCustomer(cluster(), { tenant: { max_in_flight: 2 } });
    const second = await nodes[0].must('POST /tyk/v1/keys', { tenant: first.tenant, name: 'second' });
    const held = holdCalls(provider);
    const running = [nodes[0].send('GET /plain', using(first.key)), chat(nodes[1], second)];
    await held.has(2);
    expect(await codeOf(chat(nodes[2], first))).toBe('too_many_in_flight');
    held.release();
    await Promise.all(running);
    await settledSpend(nodes[0], first);
    expect(await codeOf(chat(nodes[2], first))).toBe('ok');
  });

  test('a call is charged although its key is rotated or revoked meanwhile', async () => {
    const { nodes, provider } = cluster();
    const old = await addCustomer(cluster(), { key: { budgets: [daily('tokens', 1000)], models: ['small'] } });
    const held = holdCalls(provider);
    const running = [chat(nodes[0], old)];
    await held.has(1);
    const next = await nodes[1].must(`POST /tyk/v1/keys/${old.id}/rotate`, {});
    running.push(chat(nodes[2], next));
    await held.has(2);
    await nodes[1].must(`POST /tyk/v1/keys/${next.id}/revoke`, {});
    held.release();
    await Promise.all(running);
    expect([next.models, await settledSpend(nodes[1], next)]).toMatchObject([
      ['small'],
      [{ source: 'key', spent: 30, remaining: 970 }],
    ]);
  });

  test('a top-up is made once, is audited, and pays for any key once the quota is used up', async () => {
    const { nodes, provider } = cluster();
    provider.decide = () => ({});
    const first = await addCustomer(cluster(), { plan: { quota: { max: 2, calendar_month: true } } });
    const second = await nodes[0].must('POST /tyk/v1/keys', { tenant: first.tenant, name: 'second' });
    async function passing({ key }) {
      const responses = await Promise.all(
        Array.from({ length: 9 }, (_, at) => nodes[at % 3].send('GET /plain', using(key))),
      );
      return responses.filter(({ status }) => status === 200).length;
    }
    expect(await passing(first)).toBe(2);
    const topUp = (node, body, id) =>
      node.admin(`POST /tyk/v1/tenants/${first.tenant}/top-up`, body, { 'idempotency-key': id });
    const paid = (node) => topUp(node, { unit: 'requests', amount: 4 }, 'paid');
    await Promise.all(nodes.map(paid));
    expect((await topUp(nodes[1], { unit: 'requests', amount: 4, reason: 'again' }, 'paid')).json.credit).toBe(4);
    expect((await topUp(nodes[1], { unit: 'requests', amount: 9 }, 'paid')).json.code).toBe('write_repeated');
    expect((await nodes[0].must('POST /tyk/v1/keys/verify', { key: first.key })).limits).toMatchObject([
      { remaining: 3 },
    ]);
    expect([await passing(second), await passing(first)]).toEqual([5, 0]);
    expect((await topUp(nodes[0], { unit: 'requests', amount: -5 }, 'back')).json.error).toMatch(
      /now 4, would be below 0/,
    );
    expect((await topUp(nodes[0], { unit: 'usd', amount: 0.5 }, 'money')).json.warnings[0]).toMatch(/no budget in usd/);
    const { items } = await nodes[1].must(`GET /tyk/v1/audit?tenant=${first.tenant}&action=tenant.top_up`);
    expect(items.map(({ detail }) => detail)).toEqual([
      { unit: 'usd', amount: 0.5 },
      { unit: 'requests', amount: 4 },
    ]);
    expect((await exactUsage(nodes[2], `tenant=${first.tenant}`)).total.requests).toBe(8);
  });
});

test('each threshold is sent once for the whole cluster, signed, with its tenant and key', async () => {
  const [secret, events] = [`whsec_${Buffer.alloc(32, 7).toString('base64')}`, []];
  const receiver = await startServer(async (request, response) => {
    events.push(new Webhook(secret).verify(Buffer.concat(await request.toArray()), request.headers).data);
    response.end();
  });
  const cluster = await ownCluster({
    nodes: 2,
    conf: { events: { webhooks: [{ url: receiver.url, secret, types: ['QuotaThreshold'] }] } },
  });
  cluster.own(receiver);
  const nodes = [...cluster.nodes, await cluster.addNode({ conf: { workers: 2 } })];
  await serveModels(cluster);
  const plain = await addCustomer(cluster, { plan: { pooled: true, quota: { max: 10, calendar_month: true } } });
  await Promise.all(Array.from({ length: 30 }, (_, at) => nodes[at % 3].send('GET /plain', using(plain.key))));
  await until('the quota has its events', () => events.length >= 2);
  const metered = await addCustomer(cluster, {
    key: { budgets: [daily('tokens', 100, { soft: true })], thresholds: [50] },
  });
  await Promise.all(Array.from({ length: 9 }, (_, at) => chat(nodes[at % 3], metered)));
  await until('the budget has its event', () => events.some(({ unit }) => unit === 'tokens'));
  await until(
    'no excess is missing',
    async () => (await exactUsage(nodes[0], `tenant=${metered.tenant}`)).total.excess_tokens === 35,
  );
  expect(events).toMatchObject([
    { threshold: 80, tenant: plain.tenant, key_id: plain.id, unit: 'requests', source: 'pool', max: 10 },
    { threshold: 100 },
    { threshold: 50, tenant: metered.tenant, key_id: metered.id, source: 'key', soft: true },
  ]);
});

test('a killed master leaves its reservation charged, and the report says how much it may have taken', async () => {
  const cluster = await ownCluster({ nodes: 3 });
  const [master, stopping, other] = cluster.nodes;
  await serveModels(cluster);
  const customer = await addCustomer(cluster, { key: { budgets: [daily('tokens', 200)], max_in_flight: 1 } });
  await stopping.send('GET /plain', using(customer.key));
  await stopping.stop();
  const held = holdCalls(cluster.provider);
  const lost = chat(master, customer).catch(() => {});
  await held.has(1);
  await cluster.crash(master);
  held.release();
  await lost;

  const [budget, inFlight] = await settledSpend(other, customer);
  expect([budget.spent > 50, inFlight.remaining]).toEqual([true, 1]);
  expect([await codeOf(chat(other, customer, { max_tokens: 100 })), await codeOf(chat(other, customer))]).toEqual([
    'budget_exceeded',
    'ok',
  ]);
  const report = await until('only the lost node is missing', async () => {
    const found = await other.must('GET /tyk/v1/usage');
    return found.gaps.length === 1 && found;
  });
  expect(report).toMatchObject({
    exact: false,
    total: { requests: 2, tokens: 15 },
    gaps: [{ cause: 'node_lost', node: master.id }],
  });
  expect(report.may_be_short_by.tokens).toBeGreaterThanOrEqual(budget.spent);
});

test('without the store a budget admits nothing, unless it has the grace, which is charged afterwards', async () => {
  const cluster = await ownCluster();
  const node = await cluster.addRelayedNode();
  await serveModels(cluster);
  const strict = await addCustomer(cluster, { key: { budgets: [daily('tokens', 300)] } });
  const lenient = await addCustomer(cluster, { key: { budgets: [daily('tokens', 300, { grace: true })] } });
  for (const customer of [strict, lenient]) await chat(node, customer);
  node.relay.refuse();
  expect(await codeOf(chat(node, strict))).toBe('store_unavailable');
  let calls = 1;
  while (calls < 30 && (await codeOf(chat(node, lenient))) === 'ok') calls++;
  expect([calls > 1, calls * 15 <= 300]).toEqual([true, true]);
  node.relay.heal();
  await until('the calls are charged', async () => (await settledSpend(node, lenient))[0].spent === calls * 15);
  expect((await exactUsage(node, `tenant=${lenient.tenant}`)).total.tokens).toBe(calls * 15);
});
