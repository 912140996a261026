// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the format's variables
import { expect, test } from 'vitest';
import { withoutSecrets } from './secrets.ts';

const shown = (path, after) => withoutSecrets({ path, before: undefined, after }).after;

test.each([
  ['auth.jwt.secret', 'hush'],
  ['auth[1].jwt.secret_base64', 'hush'],
  ['jwt_source', 'hush'],
  ['request_headers.set.x-anything', 'Bearer hush'],
  ['request_headers.set.x-anything', '${secrets.A}hush'],
  ['version_data.versions.v1.global_headers', { 'x-a': 'hush' }],
  ['routes', [{ match: { headers: { 'x-preview': 'hush' } } }, { match: { cookies: { preview: 'hush' } } }]],
  ['upstream', 'https://ada:hush@shop.test/v1'],
  ['upstream.targets', [{ url: 'https://shop.test/v1?key=hush' }]],
  ['events[0].webhook', 'https://chat.test/services/hush'],
  ['upstream.health_check', { url: '/up', headers: { 'x-a': 'hush' }, body: 'hush' }],
  ['forward_auth', { url: 'http://ada:hush@auth/?key=hush', headers: { 'x-a': 'hush' } }],
  ['routes[0].request_body', { set: { 'mock.pin': 'hush', a: { b: ['hush'] } } }],
  ['llm', { api_key: 'hush', fallbacks: [{ api_key: 'hush' }] }],
  ['metadata.anything', 'hush'],
  ['x-anchors.common.set.x-anything', 'hush'],
  ['routes[0].match.query.key', 'hush'],
])('%s shows no secret', (path, value) => {
  expect(JSON.stringify(shown(path, value))).toMatch(/^(?!.*hush).*\(hidden\)/);
});

test.each([
  ['upstream', 'https://shop.test/v1'],
  ['upstream.targets[0].weight', 9],
  ['request_headers.set.authorization', 'Bearer ${secrets.SHOP}'],
  ['request_headers.remove', ['cookie']],
  ['response_headers.set.x-frame-options', 'DENY'],
  ['forward_auth.copy_headers', ['authorization']],
  ['request_body.keep', ['user.name']],
  ['keep_credentials', true],
  ['rate_limit', '5/s'],
  ['budgets', { tokens: '5/day' }],
  ['llm', { default_max_tokens: 9, unknown_cost: { tokens: 9 } }],
])('%s is shown as it is', (path, value) => {
  expect(shown(path, value)).toEqual(value);
});
