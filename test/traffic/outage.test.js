import { expect, test } from 'vitest';
import { session, using } from '../support/cluster.js';
import { ownCluster, USUAL_LEASE } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { addKey, burst, countStatuses, define, quota, remainingOf, statusOf } from './support.js';

/** Two nodes, of which `far` reaches Redis through a relay. */
async function startPair(conf) {
  const cluster = await ownCluster({ nodes: 1, conf });
  const [near] = cluster.nodes;
  const far = await cluster.addRelayedNode({ conf: USUAL_LEASE });
  await define(near, 'apis', cluster.api('shop'), cluster.keyless('open', { global_rate_limit: burst(10) }));
  return { cluster, near, far };
}

test('with pub/sub cut, a change to a key still counts on another node at the very next request', async () => {
  const { near, far } = await startPair();
  let dropped = 0;
  far.relay.filter = (chunk, _link, direction) => {
    const isMessage = direction === 'down' && chunk.includes('\r\nmessage\r\n');
    if (isMessage) dropped++;
    return !isMessage;
  };
  for (let round = 0; round < 10; round++) {
    const key = await addKey(near, { is_inactive: true });
    expect(await statusOf(far, key)).toBe(401);
    await near.must(`PUT /tyk/keys/${key}`, session(['shop']));
    expect(await statusOf(far, key)).toBe(200);
    await near.must(`DELETE /tyk/keys/${key}`);
    expect(await statusOf(far, key)).toBe(401);
  }
  expect(dropped).toBeGreaterThan(0);
});

test.each(['refuse', 'silence'])(
  'a node cut off (%s) serves recent keys within its share, and pays once',
  async (cut) => {
    const { cluster, near, far } = await startPair({ outage_grace_ms: 600_000 });
    const [metered, rated, unseen, doomed] = await Promise.all(
      [quota(41), burst(10), {}, {}].map((patch) => addKey(near, patch)),
    );
    for (const key of [metered, rated, doomed]) expect(await statusOf(far, key)).toBe(200);
    const hits = cluster.upstream.hits;

    far.relay[cut]();
    expect(await countStatuses([far], 30, metered)).toEqual({ 200: 20, 429: 10 });
    expect(await countStatuses([far], 8, rated)).toEqual({ 200: 5, 429: 3 });
    expect(await countStatuses([far], 8, undefined, 'GET /open/')).toEqual({ 200: 5, 429: 3 });
    expect(await Promise.all([unseen, 'nobody-has-this', undefined].map((key) => statusOf(far, key)))).toEqual([
      503, 503, 401,
    ]);
    expect(cluster.upstream.hits - hits).toBe(30);
    await near.logged(/NodeLeft/);
    expect((await near.must(`DELETE /tyk/keys/${doomed}`)).out_of_touch).toEqual([far.id]);

    far.relay.heal();
    await until('the use is charged', async () => (await remainingOf(near, metered)) === 20);
    await until('the node reaches the store', async () => (await statusOf(far, unseen)) === 200);
    expect(await statusOf(far, doomed)).toBe(401);
    expect(await countStatuses([near, far], 30, metered)).toEqual({ 200: 20, 429: 10 });
  },
);

test('grace ends, and an open API outlasts it', async () => {
  const { near, far } = await startPair({ outage_grace_ms: 300 });
  const key = await addKey(near);
  expect(await statusOf(far, key)).toBe(200);
  far.relay.refuse();
  await until('the key is turned away', async () => (await statusOf(far, key)) === 503);
  expect(await far.send('GET /shop/', using(key))).toMatchObject({
    json: { code: 'store_unavailable' },
    headers: { 'retry-after': '1' },
  });
  expect(await statusOf(far, undefined, 'GET /open/')).toBe(200);
});
