import { expect, test } from 'vitest';
import { using } from '../support/cluster.js';
import { sharedCluster } from '../support/vitest.js';
import { addKey, burst, define, quota } from './support.js';

const cluster = sharedCluster({ store: 'embedded', nodes: 1, conf: { compat: 'tyk' } }, (started) =>
  define(
    started.nodes[0],
    'apis',
    started.api('shop'),
    started.keyless('prefix', { proxy: { listen_path: '/docs', target_url: `${started.upstream.url}/public/` } }),
  ),
);
const node = () => cluster().nodes[0];

test.each([
  [burst(1), 429],
  [quota(1), 403],
])('a rejection under %j says when to retry', async (limits, status) => {
  const options = using(await addKey(node(), limits));
  await node().send('GET /shop/', options);
  const refusal = await node().send('GET /shop/', options);
  expect([refusal.status, refusal.headers['retry-after']]).toEqual([status, expect.stringMatching(/^\d+$/)]);
});

test("a listen path that is a plain prefix gives no way out of the target's path", async () => {
  expect((await node().send('GET /docs.old/a')).json.url).toBe('/public/.old/a');
  for (const path of ['/docs../secret', '/docs%2e%2e/secret', '/docs..%2Fsecret', '/docs..;x/secret']) {
    expect([path, (await node().send(`GET ${path}`)).status]).toEqual([path, 400]);
  }
});
