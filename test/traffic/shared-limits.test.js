import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { STORES, session } from '../support/cluster.js';
import { startLoad } from '../support/http.js';
import { sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { addKey, burst, countStatuses, define, quota, remainingOf, statusOf } from './support.js';

describe.each(STORES)('three nodes on the %s store', (store) => {
  const cluster = sharedCluster({ store, nodes: 3 }, (started) =>
    define(
      started.nodes[1],
      'apis',
      started.api('shop'),
      started.api('stock'),
      started.keyless('open', { global_rate_limit: burst(20) }),
      started.api('capped', { global_rate_limit: burst(5) }),
    ),
  );
  const nodes = () => cluster().nodes;
  const first = () => nodes()[0];

  test('a limit of 50 passes exactly 50, sent to one node or spread', async () => {
    for (const targets of [[nodes()[2]], nodes()]) {
      const hits = cluster().upstream.hits;
      expect(await countStatuses(targets, 90, await addKey(first(), burst(50)))).toEqual({ 200: 50, 429: 40 });
      expect(cluster().upstream.hits - hits).toBe(50);
    }
  });

  test('a limit of 3 does not shrink with the number of nodes', async () => {
    expect(await countStatuses([first()], 4, await addKey(first(), burst(3)))).toEqual({ 200: 3, 429: 1 });
  });

  test('the limit of an open API is one for the cluster', async () => {
    expect(await countStatuses(nodes(), 45, undefined, 'GET /open/')).toEqual({ 200: 20, 429: 25 });
  });

  test("a request that the API's limit rejects uses no quota", async () => {
    const key = await addKey(first(), quota(20), ['capped']);
    expect(await countStatuses(nodes(), 12, key, 'GET /capped/')).toEqual({ 200: 5, 429: 7 });
    expect(await remainingOf(first(), key)).toBe(15);
  });

  test('a quota of 100 passes 100 of 300 concurrent requests, while the key is being edited', async () => {
    const key = await addKey(first(), quota(100));
    let edits = 0;
    const edit = () =>
      first().admin(
        `PUT /tyk/keys/${key}?suppress_reset=1`,
        session(['shop'], { ...quota(100), alias: `edit ${++edits}` }),
      );
    const editing = startLoad(edit, 1);
    const tally = await countStatuses(nodes(), 300, key);
    expect(await editing.stop()).toEqual({ 200: edits });
    expect(tally).toEqual({ 200: 100, 429: 200 });
    expect(await nodes()[2].must(`GET /tyk/keys/${key}`)).toMatchObject({ alias: `edit ${edits}`, quota_remaining: 0 });
  });

  test('a client at twice its rate still gets its rate', async () => {
    const RATE = 20;
    const key = await addKey(first(), { rate: RATE, per: 1 });
    const timed = [];
    for (let at = 0; at < RATE * 4; at++) {
      const sentAt = performance.now();
      timed.push(statusOf(nodes()[at % 3], key).then((status) => ({ status, sentAt, doneAt: performance.now() })));
      await sleep(1000 / RATE / 2);
    }
    const responses = await Promise.all(timed);
    const passed = responses.filter(({ status }) => status === 200).length;
    const seconds = (Math.max(...responses.map(({ doneAt }) => doneAt)) - responses[0].sentAt) / 1000;
    expect(passed).toBeLessThanOrEqual(RATE + RATE * seconds + 1);
    // Rejections cost nothing: between two of them all that was refilled was handed out, however slow this machine is,
    // unless it stalled for so long that the burst was full again.
    const refusals = responses.filter(({ status }) => status === 429);
    const stalled = responses.some(({ doneAt }, at) => doneAt - (responses[at - 1] ?? responses[0]).sentAt > 900);
    const betweenSeconds = refusals.length > 1 && !stalled ? (refusals.at(-1).sentAt - refusals[0].doneAt) / 1000 : 0;
    expect(passed).toBeGreaterThanOrEqual(RATE + Math.floor(RATE * betweenSeconds) - 1);
    expect(passed + refusals.length).toBe(responses.length);
  });

  test('a spent quota renews once, whichever nodes are asked', async () => {
    const key = await addKey(first(), quota(10, 1));
    await countStatuses(nodes(), 10, key);
    await until('the period has ended', async () => (await remainingOf(first(), key)) === 10);
    // The next period is long, so that it cannot end during these requests.
    await first().must(`PUT /tyk/keys/${key}?suppress_reset=1`, session(['shop'], quota(10)));
    expect(await countStatuses(nodes(), 60, key)).toEqual({ 200: 10, 429: 50 });
  });

  test('a quota that never renews is whole again only after a reset', async () => {
    const key = await addKey(first(), quota(3, 0));
    expect(await countStatuses(nodes(), 5, key)).toEqual({ 200: 3, 429: 2 });
    await first().must(`PUT /tyk/keys/${key}`, session(['shop'], quota(3, 0)));
    expect(await countStatuses(nodes(), 5, key)).toEqual({ 200: 3, 429: 2 });
  });

  test('suppress_reset keeps what is spent and the time of renewal', async () => {
    const key = await addKey(first(), quota(10));
    await countStatuses(nodes(), 7, key);
    const before = await first().must(`GET /tyk/keys/${key}`);
    await first().must(`PUT /tyk/keys/${key}?suppress_reset=1`, session(['shop'], quota(10, 7200)));
    const after = await nodes()[1].must(`GET /tyk/keys/${key}`);
    expect(Math.abs(after.quota_renews - before.quota_renews)).toBeLessThan(600);
    expect(await countStatuses(nodes(), 6, key)).toEqual({ 200: 3, 429: 3 });
  });

  test('a key that is deleted under load stays gone', async () => {
    const key = await addKey(first(), quota(1_000_000));
    const load = startLoad((loop) => nodes()[loop % 3].send('GET /shop/', { headers: { authorization: key } }), 12);
    await until('requests pass', () => load.outcomes[200] > 30);
    await first().must(`DELETE /tyk/keys/${key}`);
    expect(await countStatuses(nodes(), 9, key)).toEqual({ 401: 9 });
    expect(Object.keys(await load.stop())).toEqual(['200', '401']);
    expect((await nodes()[1].admin(`GET /tyk/keys/${key}`)).status).toBe(404);
  });

  test('each change to a key counts on another node at the very next request', async () => {
    const key = await addKey(first());
    for (const [patch, status] of [
      [{}, 200],
      [{ is_inactive: true }, 401],
      [{}, 200],
      [{ expires: 1_000_000 }, 401],
      [{}, 200],
    ]) {
      await first().must(`PUT /tyk/keys/${key}`, session(['shop'], patch));
      expect(await statusOf(nodes()[2], key)).toBe(status);
    }
  });

  test('a policy that is taken out of use takes only its own API away', async () => {
    await first().must('POST /tyk/policies', session(['shop'], { id: 'one' }));
    await first().must('POST /tyk/policies', session(['stock'], { id: 'two' }));
    const key = await addKey(nodes()[2], { apply_policies: ['one', 'two'] }, []);
    const statuses = () => Promise.all(['GET /shop/', 'GET /stock/'].map((line) => statusOf(nodes()[2], key, line)));
    expect(await statuses()).toEqual([200, 200]);
    await nodes()[2].must('PUT /tyk/policies/one', session(['shop'], { id: 'one', active: false }));
    expect(await statuses()).toEqual([403, 200]);
  });
});
