import { using } from './cluster.js';

/** The shared API `ai`. A call of the mock provider's usual 10 and 5 tokens costs $0.00002. */
export const modelApiOf = (provider, fields) => ({
  kind: 'api',
  id: 'ai',
  shared: true,
  path: '/ai',
  protocol: 'openai',
  upstream: provider.url,
  llm: { prices: { small: { input: 1, output: 2 } } },
  ...fields,
});

export const chat = (node, key, fields) =>
  node.send('POST /ai/v1/chat/completions', {
    headers: { ...using(key).headers, 'content-type': 'application/json' },
    body: { model: 'small', max_tokens: 5, messages: [{ role: 'user', content: 'Hello' }], ...fields },
  });
