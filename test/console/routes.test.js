// The admin routes on which the console's pages for definitions stand.
import { beforeAll, expect, it } from 'vitest';
import { addKey, outcomeOf } from '../keys/support.js';
import { commandOf } from '../support/command.js';
import { request } from '../support/http.js';
import { SECRET } from '../support/node.js';
import { sharedCluster } from '../support/vitest.js';

const cluster = sharedCluster({ conf: { secrets: { HIDDEN: 'hush' } } });
let [a, b] = [];

beforeAll(async () => {
  [a, b] = [await cluster().addNode(), await cluster().addNode()];
});

const own = (id, fields) => ({ kind: 'api', id, path: `/${id}`, upstream: cluster().upstream.url, ...fields });
const ask = (node, line, headers, body) =>
  request(node.adminPort, line, { body, headers: { 'x-tyk-authorization': SECRET, ...headers } });
const NEW = { 'if-none-match': '*' };

it.each([
  ['PUT /tyk/v1/apis/race', (name) => own('race', { name }), 'api_exists'],
  ['PUT /tyk/v1/plans/race/document', (name) => ({ kind: 'plan', name }), 'plan_exists'],
  ['POST /tyk/v1/plans', (name) => ({ id: 'short', name }), 'plan_exists'],
])('lets one of two creations at once through: %s', async (line, bodyOf, code) => {
  const responses = await Promise.all([a, b].map((node) => ask(node, line, NEW, bodyOf(node.id))));
  expect(responses.map(({ status, json }) => (status < 300 ? 'made' : json.code)).sort()).toEqual(
    ['made', code].sort(),
  );
});

it('lists deleted definitions by name, and restores none over a new one', async () => {
  await a.must('POST /tyk/v1/apis', own('gone', { name: 'Old Shop' }));
  await a.must('DELETE /tyk/v1/apis/gone');
  expect(await b.must('GET /tyk/v1/deleted/apis?search=old+SHOP')).toMatchObject({
    items: [{ id: 'gone', name: 'Old Shop', actor: 'secret' }],
    search: 'old SHOP',
  });
  await a.must('POST /tyk/v1/apis', own('gone'));
  expect(outcomeOf(await ask(b, 'POST /tyk/v1/apis/gone/rollback', NEW, {}))).toBe('409 api_exists');
  expect((await b.must('GET /tyk/v1/deleted/apis')).items).toEqual([]);
});

it('finds and restores a deleted plan with the command', async () => {
  const run = commandOf(a);
  await a.must('POST /tyk/v1/plans', { id: 'lost', name: 'Lost plan', max_keys: 3 });
  await a.must('DELETE /tyk/v1/plans/lost');
  expect((await run.must('plans deleted')).stdout).toMatch(/lost\s+Lost plan/);
  await run.must('plans rollback lost');
  expect((await b.must('GET /tyk/v1/plans/lost')).max_keys).toBe(3);
});

it('pages a search of APIs, and echoes no search that could be a secret', async () => {
  const apis = ['p1', 'p2', 'p3'].map((id) =>
    own(id, { name: `Paged ${id}`, upstream: 'http://127.0.0.1:9/?token=sesame' }),
  );
  await a.must('POST /tyk/v1/apply', { apis: [...apis, own('named', { name: `$\{secrets.HIDDEN}` })] });
  const first = await b.must('GET /tyk/v1/apis?search=PAGED&limit=2');
  const second = await b.must(`GET /tyk/v1/apis?search=PAGED&limit=2&cursor=${first.next_cursor}`);
  expect([first, second].map(({ items }) => items.map(({ id }) => id))).toEqual([['p1', 'p2'], ['p3']]);
  for (const secret of ['sesame', 'hush'])
    expect(await b.must(`GET /tyk/v1/apis?search=${secret}`)).toEqual({ items: [], next_cursor: null, search: null });
});

it('keeps the parts of a partitioned policy that its short form does not show', async () => {
  const parts = { access_rights: { any: { api_id: 'any' } }, quota_max: 9, quota_renewal_rate: 60, rate: 5, per: 1 };
  await a.must('POST /tyk/policies', { id: 'part', active: true, partitions: { rate_limit: true }, ...parts });
  await b.must('PUT /tyk/v1/plans/part', { ...(await b.must('GET /tyk/v1/plans/part')), name: 'Renamed' });
  const [{ document }] = (await a.must('GET /tyk/v1/policies/part/history')).items;
  expect(document).toMatchObject({ name: 'Renamed', partitions: { rate_limit: true }, ...parts });
});

it('says which plans are disabled, or list an API that is gone', async () => {
  const policies = [
    { kind: 'plan', id: 'odd-a', suspended: true },
    { kind: 'plan', id: 'odd-b', apis: ['absent'] },
    { kind: 'plan', id: 'odd-c' },
  ];
  await a.must('POST /tyk/v1/apply', { policies });
  expect((await b.must('GET /tyk/v1/plans?search=odd-')).problems).toEqual([
    { id: 'odd-a', disabled: true, missing_apis: 0 },
    { id: 'odd-b', disabled: false, missing_apis: 1 },
  ]);
});

it('gives an example request only for an API that the key opens', async () => {
  await a.must('POST /tyk/v1/tenants', { id: 'acme' });
  const { id, key } = await addKey(a, 'acme');
  const example = async () => (await a.must(`GET /tyk/v1/keys/${id}/example`)).example;
  expect(await example()).toBeNull();
  await a.must('POST /tyk/v1/apis', own('mine', { tenant: 'acme', host: 'api.test', auth: { key: { query: 'k' } } }));
  expect(await example()).toEqual({
    api: 'mine',
    url: `http://127.0.0.1:${a.port}/mine`,
    host: 'api.test',
    in: 'query',
    name: 'k',
  });
  await a.respondsWith(`GET /mine?k=${key}`, 200, { headers: { host: 'api.test' } });
});

it('shows the value of a variable in no name and no example', async () => {
  const name = `Of $\{secrets.HIDDEN}`;
  const api = own('veiled', { name, tenant: 'veil', auth: { key: { header: `x-$\{secrets.HIDDEN}` } } });
  await a.must('POST /tyk/v1/apply', { apis: [api], policies: [{ kind: 'plan', id: 'veil', name, apis: ['veiled'] }] });
  await a.must('POST /tyk/v1/tenants', { id: 'veil', plan: 'veil' });
  const { id } = await addKey(a, 'veil');
  const paths = ['search?search=veil', 'plans', 'audit', 'apis/veiled/dependents', 'tenants/veil/catalogue'];
  for (const path of paths) {
    const { text } = await a.admin(`GET /tyk/v1/${path}`);
    expect([path, text.includes(name), text.includes('hush')]).toEqual([path, true, false]);
  }
  expect(await a.must(`GET /tyk/v1/keys/${id}/example`)).toEqual({ example: null });
});

it('finds an API by any of its targets and by its path, and warns of a path that ends in a space', async () => {
  const upstream = ['http://first.test', 'http://second.test:81'];
  const { warnings } = await a.must('POST /tyk/v1/apis', own('far', { path: '/far/away ', upstream }));
  expect(warnings).toEqual(['path: ends in a space, which a request must then have too']);
  for (const line of ['apis?search=SECOND.test:81', 'search?kinds=api&search=/far/aw'])
    expect((await b.must(`GET /tyk/v1/${line}`)).items.map(({ id }) => id)).toEqual(['far']);
});

it('finds a tenant by its name beyond the records that one page of a list examines', async () => {
  const rows = Array.from({ length: 10_050 }, (_, at) => [`t-${String(at).padStart(5, '0')}`, `Corp ${at}`]);
  const recordOf = ([id, name]) => [`conclave.tenant.{${id}}`, JSON.stringify({ format: 1, id, name, created_at: 0 })];
  await cluster().redis.call('mset', ...rows.flatMap(recordOf));
  await cluster().redis.call('zadd', 'conclave.tenants', ...rows.flatMap(([id]) => [0, id]));
  const { id } = await addKey(a, 't-10049');
  expect(await b.must('GET /tyk/v1/search?kinds=tenant&search=corp+10049')).toMatchObject({
    items: [{ id: 't-10049', exact: true }],
    partial: false,
  });
  expect((await b.must('GET /tyk/v1/keys?search=corp+10049')).items).toMatchObject([{ id }]);
});
