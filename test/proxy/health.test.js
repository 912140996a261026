// What a node says of a target is what it knows, in whichever process it learnt it.
import { describe, expect, test } from 'vitest';
import { startServer } from '../support/http.js';
import { reservePort } from '../support/ports.js';
import { sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

describe.each([1, 2])('with workers: %i', (workers) => {
  const cluster = sharedCluster({ nodes: 1, conf: { workers } });
  const node = () => cluster().nodes[0];
  const add = (id, upstream, fields) =>
    node().must('POST /tyk/v1/apis', { id, path: `/${id}`, auth: 'none', upstream, ...fields });
  const list = async (query) => (await node().must(`GET /tyk/v1/upstreams?${query}`)).items;
  const targetOf = async (id) => (await list(`api=${id}`))[0].targets[0];
  const closedPort = async () => `http://127.0.0.1:${await reservePort()}`;

  test('a target is unknown until a request shows something', async () => {
    await add('live', cluster().upstream.url);
    await add('dead', await closedPort());
    for (const id of ['live', 'dead']) {
      expect(await targetOf(id)).toMatchObject({ state: 'up', health: 'unknown', check: 'none', last_request: null });
      await node().send(`GET /${id}`);
    }
    const live = await targetOf('live');
    expect(live).toMatchObject({ state: 'up', health: 'responded', last_request: { status: 200, failed: false } });
    expect(Math.abs(Date.parse(live.last_request.at) - Date.now())).toBeLessThan(60_000);
    expect(await targetOf('dead')).toMatchObject({ state: 'up', health: 'failing', last_request: { status: null } });
  });

  test('only a check that has passed makes it healthy', async () => {
    const silent = cluster().own(await startServer(() => {}));
    const health_check = { url: '/', interval: '1h', timeout: '10m' };
    await add('checked', { url: cluster().upstream.url, health_check });
    await add('silent', { url: silent.url, health_check });
    await add('once', { url: await closedPort(), health_check });
    await until('it has passed', async () => (await targetOf('checked')).health === 'healthy');
    await until('it has failed', async () => (await targetOf('once')).check === 'failed');
    expect(await targetOf('once')).toMatchObject({ state: 'up', health: 'failing' });
    expect(await targetOf('silent')).toMatchObject({ state: 'up', health: 'unknown', check: 'pending' });
  });

  test('the list can be narrowed to some APIs, with their routes', async () => {
    const { url } = cluster().upstream;
    await add('a,b', url, { routes: [{ name: 'own', match: '/own', upstream: url }] });
    for (const id of ['a', 'b']) await add(id, url);
    expect((await list('api=b&api=a,b&api=none&api=b')).map(({ id }) => id)).toEqual(['a,b', 'a,b/own', 'b']);
    expect((await node().admin(`GET /tyk/v1/upstreams?${'api=a&'.repeat(101)}`)).json.code).toBe('invalid_request');
  });
});
