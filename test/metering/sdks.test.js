// The providers' own clients, through the gateway.
import Anthropic from '@anthropic-ai/sdk';
import OpenAI from 'openai';
import { beforeEach, expect, test } from 'vitest';
import { sharedCluster } from '../support/vitest.js';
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

const conf = { budget_wait_ms: 20, access_logs: { enabled: true } };
const cluster = sharedCluster({ store: 'embedded', nodes: 1, conf }, serveModels);
const node = () => cluster().nodes[0];
const budgets = [daily('tokens', 100_000), daily('usd', 1)];

beforeEach(() => {
  cluster().provider.decide = () => ({ models: ['small', 'large', 'unpriced'] });
});

test('every kind of call works, streamed or not, and is charged what the provider reports', async () => {
  const customer = await addCustomer(cluster(), { key: { budgets } });
  const [gpt, claude] = [openai(node(), customer), anthropic(node(), customer)];
  const text = 'word '.repeat(5);
  expect((await gpt.chat.completions.create({ ...HELLO, model: 'fast' })).choices[0].message.content).toBe(text);
  let streamed = '';
  for await (const chunk of await gpt.chat.completions.create({ ...HELLO, stream: true }))
    streamed += chunk.choices[0].delta.content ?? '';
  expect(streamed).toBe(text);
  expect((await gpt.responses.create({ model: 'small', input: 'Hello' })).output_text).toBe(text);
  for await (const event of await gpt.responses.create({ model: 'small', input: 'Hello', stream: true }))
    streamed = event.type;
  expect(streamed).toBe('response.completed');
  expect((await gpt.embeddings.create({ model: 'small', input: ['a', 'b'] })).data[0].embedding).toEqual([0, 0]);
  expect((await claude.messages.create(HELLO)).content[0].text).toBe(text);
  expect(await claude.messages.stream(HELLO).finalText()).toBe(text);

  const [tokens, usd] = [7 * 10 + 6 * 5, (7 * 20 + 6 * 50) / 1e6];
  expect((await settledSpend(node(), customer)).map(({ spent }) => spent)).toEqual([tokens, usd]);
  expect((await exactUsage(node(), `tenant=${customer.tenant}&by=model`)).items).toMatchObject([
    { model: 'small', requests: 7, tokens, usd },
  ]);
});

test('both lists of models have only what the key may use and can pay for', async () => {
  const customer = await addCustomer(cluster(), { plan: { models: ['small', 'unpriced'], budgets } });
  for (const client of [openai, anthropic]) {
    const ids = [];
    for await (const { id } of client(node(), customer).models.list()) ids.push(id);
    expect(ids).toEqual(['small', 'fast']);
  }
});

const SDKS = [
  [
    'openai',
    OpenAI,
    (customer, body, more) => openai(node(), customer, more).chat.completions.create(body),
    (error) => error.code,
  ],
  [
    'anthropic',
    Anthropic,
    (customer, body, more) => anthropic(node(), customer, more).messages.create(body),
    (error) => error.error.error.code,
  ],
];

test.each(SDKS)('%s raises its own errors, and does not wait for a budget to renew', async (_, Sdk, call, codeOf) => {
  const customer = await addCustomer(cluster(), { key: { budgets: [daily('tokens', 1000)], models: ['small'] } });
  await call(customer, HELLO);
  const failures = [
    [{ key: 'wrong' }, HELLO, Sdk.AuthenticationError, 'key_unknown'],
    [customer, { ...HELLO, model: 'large' }, Sdk.PermissionDeniedError, 'model_forbidden'],
    [customer, { ...HELLO, max_tokens: 0 }, Sdk.BadRequestError, 'model_request_invalid'],
    [customer, { ...HELLO, max_tokens: 950 }, Sdk.RateLimitError, 'budget_exceeded'],
  ];
  for (const [caller, body, type, code] of failures) {
    const error = await call(caller, body, { maxRetries: 5 }).catch((thrown) => thrown);
    expect([error instanceof type, codeOf(error)]).toEqual([true, code]);
  }
});

test.each(SDKS)('%s backs off while the budget is only reserved, and then gets through', async (_, _Sdk, call) => {
  const customer = await addCustomer(cluster(), { key: { budgets: [daily('tokens', 150)] } });
  const held = holdCalls(cluster().provider);
  const first = call(customer, HELLO);
  await held.has(1);
  const codes = [];
  async function watching(...request) {
    const response = await fetch(...request);
    codes.push((await response.clone().json()).error?.code);
    held.release();
    return response;
  }
  await Promise.all([first, call(customer, HELLO, { maxRetries: 60, fetch: watching })]);
  expect([codes[0], codes.at(-1)]).toEqual(['budget_reserved', undefined]);
});

test('records, logs and metrics have the model, the tokens, the cost and the first token, and no prompt', async () => {
  const customer = await addCustomer(cluster());
  const body = { ...HELLO, model: 'large', messages: [{ role: 'user', content: 'my-private-prompt' }], stream: true };
  const { headers } = await node().send('POST /openai/v1/chat/completions', {
    body,
    headers: { authorization: customer.key },
  });
  const id = await node().keeps(headers['x-request-id']);
  const fields = {
    model: 'large',
    tokens: 15,
    input_tokens: 10,
    output_tokens: 5,
    cost_usd: 0.0007,
    first_token_ms: expect.any(Number),
  };
  const record = await node().must(`GET /tyk/v1/requests/${id}`);
  expect([record, await node().logged(/Request/, ({ request_id }) => request_id === id)]).toMatchObject([
    fields,
    fields,
  ]);
  const { text } = await node().admin('GET /tyk/metrics');
  expect(text).toContain('conclave_model_cost_usd_millionths_total{api="openai",model="large"} 700');
  expect(text).toContain('conclave_model_first_token_seconds_count{api="openai",model="large"} 1');
  expect(JSON.stringify(record) + text + node().output).not.toMatch(/my-private-prompt|sk-provider/);
});
