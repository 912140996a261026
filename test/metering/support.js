import { randomUUID } from 'node:crypto';
import Anthropic from '@anthropic-ai/sdk';
import OpenAI from 'openai';
import { startProvider } from '../support/provider.js';
import { until } from '../support/wait.js';

/** In dollars for a million tokens, which makes a token's price in millionths of a dollar. */
export const PRICES = { small: { input: 2, cached_input: 1, output: 10 }, large: { input: 20, output: 100 } };
export const HELLO = { model: 'small', messages: [{ role: 'user', content: 'Hello' }], max_tokens: 50 };

export const daily = (unit, max, more) => ({ unit, max, period_seconds: 86_400, ...more });

/** Waits until every node serves what has been written. */
export const applied = (node) => node.must('GET /tyk/reload/group?block=true');

/** Gives the cluster a `provider`, behind the APIs `/openai` and `/anthropic`, and an API `/plain`. */
export async function serveModels(cluster) {
  const [node] = cluster.nodes;
  cluster.provider = cluster.own(await startProvider());
  const llm = { api_key: 'sk-provider', aliases: { fast: 'small' }, prices: PRICES };
  const apiOf = (id, fields) => ({
    kind: 'api',
    id,
    path: `/${id}`,
    shared: true,
    upstream: cluster.provider.url,
    ...fields,
  });
  const apis = ['openai', 'anthropic'].map((protocol) => apiOf(protocol, { protocol, llm }));
  await node.must('POST /tyk/v1/apply', { apis: [...apis, apiOf('plain')] });
  await applied(node);
}

/** A new tenant with one key. `plan`, `tenant` and `key` are their fields in the admin API. */
export async function addCustomer({ nodes }, { plan, tenant, key } = {}) {
  const node = nodes.find(({ process }) => process.alive);
  const id = `t${randomUUID().slice(0, 8)}`;
  if (plan) await node.must('POST /tyk/v1/plans', { id, shared: true, ...plan }).then(() => applied(node));
  const { first_key: made } = await node.must('POST /tyk/v1/tenants', {
    id,
    plan: plan && id,
    ...tenant,
    first_key: key ?? true,
  });
  return { tenant: id, id: made.id, key: made.key };
}

export const openai = ({ port }, { key }, more) =>
  new OpenAI({ baseURL: `http://127.0.0.1:${port}/openai/v1`, apiKey: key, maxRetries: 0, ...more });

export const anthropic = ({ port }, { key }, more) =>
  new Anthropic({
    baseURL: `http://127.0.0.1:${port}/anthropic`,
    apiKey: key,
    authToken: null,
    maxRetries: 0,
    ...more,
  });

/** A key's `spend`, once nothing is reserved. */
export function settledSpend(node, { id }) {
  return until('all is settled', async () => {
    const { spend } = await node.must(`GET /tyk/v1/keys/${id}`);
    return spend.every(({ reserved }) => reserved === 0) && spend;
  });
}

export function exactUsage(node, query) {
  return until('the usage is exact', () =>
    node.must(`GET /tyk/v1/usage?${query}`).then((report) => report.exact && report),
  );
}

/** Makes the provider hold each call until `release`. */
export function holdCalls(provider) {
  const [before, held] = [provider.calls.length, []];
  provider.decide = () => new Promise((resolve) => held.push(resolve));
  return {
    has: (count) => until(`the provider has ${count} calls`, () => provider.calls.length - before === count),
    release() {
      provider.decide = () => ({});
      for (const go of held) go({});
    },
  };
}
