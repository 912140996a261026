import { expect, it } from 'vitest';
import { session } from '../support/cluster.js';
import { commandOf } from '../support/command.js';
import { sharedCluster } from '../support/vitest.js';
import { addKey, addPlan, addTenant, outcomeOf, use } from './support.js';

let node;
const cluster = sharedCluster({ store: 'embedded', nodes: 1 }, (made) => {
  [node] = made.nodes;
});

const addApi = (id, fields) =>
  node.must('POST /tyk/v1/apis', { id, path: `/${id}/`, upstream: cluster().upstream.url, auth: 'key', ...fields });
const namesIn = (dependents) =>
  Object.fromEntries(
    Object.entries(dependents).flatMap(([group, { items }]) =>
      items?.length ? [[group, items.map(({ name }) => name).sort()]] : [],
    ),
  );

it('counts what an API breaks, before and after it is deleted', async () => {
  await addApi('shop', { name: 'Web Shop', tenant: 'acme' });
  await addApi('stock', { tenant: 'acme' });
  await addApi('by-id', { upstream: { api: 'shop' } });
  await addApi('by-name', { tenant: 'acme', routes: [{ match: '/a', rewrite: 'api://web-shop/b' }] });
  await node.must(
    'POST /tyk/apis',
    cluster().api('base', { definition: { enabled: true, name: 'v1', versions: { v2: 'shop' } } }),
  );
  await addPlan(node, { id: 'lists', apis: ['shop'] });
  await addTenant(node, { id: 'acme', name: 'Acme' });
  const guest = await addTenant(node, { name: 'Guest', shared_apis: ['shop'] });
  const onPlan = await addTenant(node, { name: 'On plan', plan: 'lists' });
  const make = (name, fields, tenant = 'acme') => addKey(node, tenant, { name, ...fields });
  const working = [
    await make('named', { apis: ['shop'] }),
    await make('both', { apis: ['shop', 'stock'] }),
    await make('own'),
    await make('shared', {}, guest),
    await make('planned', {}, onPlan),
  ];
  await make('elsewhere', { apis: ['stock'] });
  await make('stranger', {}, await addTenant(node));
  await make('expired', { expires_in_seconds: 0.001 });
  await node.must(`POST /tyk/v1/keys/${(await make('revoked')).id}/revoke`);
  await node.must(`POST /tyk/v1/keys/${(await make('disabled')).id}/disable`);
  await node.must('POST /tyk/keys', session(['shop'], { alias: 'tyk' }));
  await node.must('POST /tyk/keys', session(['stock'], { alias: 'tyk elsewhere' }));
  expect(await Promise.all(working.map(({ key }) => use(node, key)))).toEqual(working.map(() => 200));

  const expected = {
    keys: ['both', 'disabled', 'named', 'own', 'planned', 'shared'],
    tyk_keys: ['tyk'],
    tenants: ['Acme', 'Guest', 'On plan'],
    plans: ['lists'],
  };
  const before = await node.must('GET /tyk/v1/apis/shop/dependents');
  expect(namesIn(before)).toEqual({ ...expected, apis: ['base', 'by-id', 'by-name'] });
  expect(before).toMatchObject({ keys: { count: 6, left_with_nothing: 3 }, partial: false });

  const conclave = commandOf(node);
  const tried = await conclave.must('apis delete shop --dry-run');
  const { stdout, stderr } = await conclave.must('apis delete shop');
  expect(stdout).toMatch(/^Deleted the API shop in revision \d+\.\n$/);
  for (const text of [tried.stderr, stderr])
    expect(text).toMatch(/6 keys, 3 left with no API: .*named \(\w{8}\).*1 Tyk key.*3 tenants.*1 plan: lists/s);
  expect(namesIn(await node.must('GET /tyk/v1/apis/shop/dependents'))).toEqual({
    ...expected,
    apis: ['by-id', 'by-name'],
  });
  const { items } = await node.must('GET /tyk/v1/keys?api=shop');
  expect(items.map(({ name }) => name).sort()).toEqual(expected.keys);
  expect(items.filter(({ effective_status }) => effective_status === 'no_api')).toHaveLength(3);
  expect((await conclave.must('keys list --search named')).stdout).toMatch(/named +- +no_api/);
  expect(outcomeOf(await node.admin('GET /tyk/v1/apis/never/dependents'))).toBe('404 api_not_found');
});

it('counts what a plan breaks, and names the first ten', async () => {
  await addPlan(node, { id: 'pro', shared: true });
  await addApi('routed', { routes: [{ match: { plan: 'pro' }, mock: { status: 200 } }] });
  const jwt = { enable_jwt: true, jwt_signing_method: 'hmac', jwt_source: 'c2VjcmV0', jwt_default_policies: ['pro'] };
  await node.must('POST /tyk/apis', cluster().api('jwt', jwt));
  const tenant = await addTenant(node, { name: 'Pro', plan: 'pro' });
  await addPlan(node, { id: 'own', tenant });
  await addKey(node, tenant, { plan: 'own' });
  await addKey(node, await addTenant(node, { name: 'Of one key' }), { plan: 'pro' });
  await Promise.all(Array.from({ length: 11 }, () => addKey(node, tenant)));
  await node.must('POST /tyk/keys', session(['jwt'], { alias: 'tyk', apply_policies: ['pro'] }));

  const { json } = await commandOf(node).must('plans delete pro --json');
  expect(json).toMatchObject({ id: 'pro', deleted: true, dependents: { keys: { count: 12, left_with_nothing: 12 } } });
  expect(await node.must('GET /tyk/v1/plans/pro/dependents')).toEqual(json.dependents);
  expect(namesIn(json.dependents)).toEqual({
    keys: Array(10).fill('key'),
    tyk_keys: ['tyk'],
    tenants: ['Of one key', 'Pro'],
    apis: ['jwt', 'routed'],
  });
  expect((await node.must('GET /tyk/v1/keys?plan=pro')).items).toHaveLength(12);
});

it('counts what a prune breaks, taking its deletions together', async () => {
  const tenant = await addTenant(node);
  for (const id of ['one', 'two']) await addApi(id, { tenant });
  await addKey(node, tenant, { name: 'Both', apis: ['one', 'two'] });
  node.write('wanted/kept.json', {
    kind: 'api',
    id: 'kept',
    path: '/kept/',
    upstream: cluster().upstream.url,
    auth: 'key',
  });
  const conclave = commandOf(node);
  expect((await conclave.must('apply wanted --prune --dry-run')).stderr).toMatch(
    /would be deleted:\n {2}\d+ keys?, [1-9]\d* left.*Both/,
  );
  const { dependents } = (await conclave.must('apply wanted --prune --json')).json;
  expect(dependents.keys.items[0].name).toBe('Both');
  expect(dependents.keys.left_with_nothing).toBe(dependents.keys.count);
});
