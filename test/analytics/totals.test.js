// Totals say who responded, and give names to those who may see them.
import { expect, test } from 'vitest';
import { addKey, asToken } from '../keys/support.js';
import { session, using } from '../support/cluster.js';
import { startServer } from '../support/http.js';
import { reservePort } from '../support/ports.js';
import { sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

const conf = { hash_keys: true, analytics_config: { purge_interval: 0.05, flush_interval_ms: 20 } };
const cluster = sharedCluster({ nodes: 1, conf });
const node = () => cluster().nodes[0];
const add = (id, fields) =>
  node().must('POST /tyk/v1/apis', { id, path: `/${id}`, upstream: cluster().upstream.url, ...fields });
const totalsOf = (query, requests) =>
  until(`${requests} are counted`, async () => {
    const totals = await node().must(`GET /tyk/analytics?${query}`);
    return totals.total.requests === requests && totals;
  });
const some = (counts) => Object.fromEntries(Object.entries(counts).filter(([, count]) => count > 0));

test('each request has one result, whatever its status', async () => {
  const left = new AbortController();
  const upstream = await startServer(({ url }, response) => {
    if (url === '/cut') response.write('start', () => response.socket.end());
    else if (url === '/left') left.abort();
    else response.writeHead(Number(url.slice(1))).end();
  });
  const routes = [
    { match: '/mock', mock: { status: 200 } },
    { match: '/204', rate_limit: '1/h' },
    { match: '/dead', upstream: `http://127.0.0.1:${await reservePort()}` },
  ];
  await add('mixed', { auth: 'none', upstream: cluster().own(upstream).url, routes });
  for (const path of ['200', 'mock', '204', '204', '429', '502', 'dead']) await node().send(`GET /mixed/${path}`);
  const read = (path, options) =>
    fetch(`http://127.0.0.1:${node().port}/mixed/${path}`, options).then((got) => got.text());
  await expect(read('cut')).rejects.toThrow();
  await expect(read('left', { signal: left.signal })).rejects.toThrow();

  const { total, groups } = await totalsOf('api=mixed&group_by=status', 9);
  expect(total).toMatchObject({
    results: { upstream: 4, gateway: 1, rejected: 1, failed: 2, abandoned: 1 },
    upstream_client_errors: 1,
    upstream_server_errors: 1,
    refused: 4,
    server_errors: 2,
  });
  expect(Object.fromEntries(groups.status.map(({ value, results }) => [value, some(results)]))).toEqual({
    200: { upstream: 1, gateway: 1, failed: 1 },
    204: { upstream: 1 },
    429: { upstream: 1, rejected: 1 },
    499: { abandoned: 1 },
    502: { upstream: 1, failed: 1 },
  });
});

test("names come with the totals, and a tenant learns none of another's", async () => {
  const keys = {};
  for (const id of ['acme', 'globex']) {
    await node().must('POST /tyk/v1/tenants', { id, name: `${id} Inc` });
    await add(`${id}-api`, { tenant: id, name: `${id} API` });
    keys[id] = await addKey(node(), id, { name: `${id} key` });
  }
  const tyk = await node().must('POST /tyk/keys', session(['acme-api'], { alias: 'Old key' }));
  await node().send('GET /acme-api', using(tyk.key));
  for (const api of ['acme-api', 'globex-api']) await node().send(`GET /${api}`, using(keys.acme.key));
  const query = 'tenant=acme&group_by=api,key,tenant&names=true';
  const namesIn = ({ groups }) => Object.values(groups).map((rows) => rows.map(({ name }) => name));
  expect(namesIn(await totalsOf(query, 3))).toEqual([
    ['acme API', 'globex API'],
    ['acme key', 'Old key'],
    ['acme Inc'],
  ]);

  const viewOf = async (tenant) => {
    const { token } = await node().must('POST /tyk/v1/tokens', { name: tenant, role: 'viewer', tenant });
    return async (asked) => (await asToken(node(), token)(`GET /tyk/analytics?${asked}`)).json;
  };
  expect(namesIn(await (await viewOf('acme'))(query))).toEqual([
    ['acme API', null],
    ['acme key', 'Old key'],
    ['acme Inc'],
  ]);
  const asGlobex = await viewOf('globex');
  for (const key of [keys.acme.id, tyk.key_hash])
    expect((await asGlobex(`names=true&api=acme-api&key=${key}`)).filter_names).toEqual({ api: null, key: null });
  expect((await asGlobex(`names=true&key=${keys.globex.id}`)).filter_names).toEqual({ key: 'globex key' });
});

test('`last` counts back from now, as far as totals are kept', async () => {
  const lengthOf = async (query) => (await node().must(`GET /tyk/analytics?${query}`)).series.length;
  expect([await lengthOf('resolution=hour&last=168'), await lengthOf('resolution=hour&last=999')]).toEqual([168, 169]);
  expect((await node().admin('GET /tyk/analytics?last=5&from=2020-01-01')).json.error).toContain('cannot go with from');
});
