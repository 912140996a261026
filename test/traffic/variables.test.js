import { expect, test } from 'vitest';
import { using } from '../support/cluster.js';
import { sharedCluster } from '../support/vitest.js';
import { addKey, define } from './support.js';

const cluster = sharedCluster({ store: 'embedded', nodes: 1 });
const node = () => cluster().nodes[0];
const version = (fields) => ({
  enable_context_vars: true,
  version_data: { not_versioned: true, versions: { Default: { name: 'Default', ...fields } } },
});

test("$tyk_context.request_id is the response's X-Request-Id", async () => {
  await define(
    node(),
    'apis',
    cluster().keyless('id', version({ global_headers: { 'x-seen': '$tyk_context.request_id' } })),
  );
  for (const headers of [{}, { 'x-request-id': 'theirs' }]) {
    const response = await node().send('GET /id/', { headers });
    expect(response.json.headers['x-seen']).toBe(response.headers['x-request-id']);
    expect(response.headers['x-request-id']).toMatch(/^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/);
  }
});

test('a form that variables read has a bound on its fields', async () => {
  const global_headers = { 'x-seen': '$tyk_context.request_data_a' };
  await define(node(), 'apis', cluster().keyless('form', version({ global_headers })));
  const headers = { 'content-type': 'application/x-www-form-urlencoded' };
  const send = async (count) => (await node().send('POST /form/', { headers, body: 'a=1&'.repeat(count) })).json;
  expect([(await send(9999)).headers['x-seen'], (await send(10_001)).code]).toEqual(['1', 'body_too_large']);
});

test('$tyk_meta in a response header outlasts a loop to an API that needs no key', async () => {
  const front = version({ global_response_headers: { 'x-tier': '$tyk_meta.tier' } });
  await define(
    node(),
    'apis',
    cluster().keyless('back'),
    cluster().api('front', { ...front, proxy: { target_url: 'tyk://back' } }),
  );
  const key = await addKey(node(), { meta_data: { tier: 'gold' } }, ['front']);
  expect(await node().send('GET /front/', using(key))).toMatchObject({ status: 200, headers: { 'x-tier': 'gold' } });
});

test("a loop by name does not reach another tenant's API", async () => {
  const theirs = cluster().keyless('theirs', { name: 'Billing', org_id: 'other' });
  await define(node(), 'apis', theirs, cluster().keyless('ours', { proxy: { target_url: 'tyk://billing' } }));
  expect((await node().send('GET /ours/')).json.code).toBe('loop_target_unknown');
});
