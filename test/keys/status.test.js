import { createHmac } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { ownCluster, sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { addKey, addOwner, addPlan, addTenant, bearer, define, outcomeOf, shared, use } from './support.js';

let node;
const cluster = sharedCluster({ nodes: 1, conf: { self_service: { enabled: true } } }, async (made) => {
  [node] = made.nodes;
  await define(node, 'apis', shared(made, 'shop'));
});

const read = ({ id }) => node.must(`GET /tyk/v1/keys/${id}`);
const ownerPath = (tenant) => `/tyk/v1/tenants/${tenant}/owners/ann`;
const hasExpired = (key) => until('it has expired', async () => (await use(node, key.key)) === '401 key_expired');

/** A tenant on a plan of its own, with the user `ann` and a key of hers. */
async function addCustomer(fields) {
  const tenant = await addTenant(node, { name: 'Acme' });
  const plan = await addPlan(node, { id: `of-${tenant}`, name: 'Pro', apis: ['shop'] });
  await node.must(`PATCH /tyk/v1/tenants/${tenant}`, { plan });
  await addOwner(node, tenant, { id: 'ann', name: 'Ann Lee' });
  return { tenant, plan, key: await addKey(node, tenant, { owner: 'ann', ...fields }) };
}

async function signIn(tenant) {
  const { link } = await node.must(`POST ${ownerPath(tenant)}/sign-in-link`, {});
  const { session } = (await node.send(`POST ${new URL(link).pathname}`)).json;
  return (line, headers) => node.send(line, { headers: bearer(session, headers) });
}

const editPolicy = async (id, patch) =>
  node.must(`PUT /tyk/policies/${id}`, { ...(await node.must(`GET /tyk/policies/${id}`)), ...patch });

describe("a key's effective status", () => {
  const act = (verb, body) => (it) => node.must(`POST /tyk/v1/keys/${it.key.id}/${verb}`, body);
  const expire = ({ key }) =>
    node.must(`PATCH /tyk/v1/keys/${key.id}`, { expires_in_seconds: 0.01 }).then(() => hasExpired(key));
  const loseOwner = ({ tenant }) =>
    cluster().redis.call('del', `conclave.tenant.{${tenant}}.owner.ann`, `conclave.tenant.{${tenant}}.stamp`);

  it.each([
    ['active', 200, () => {}],
    ['replaced', 200, act('rotate', { overlap_seconds: 600 })],
    ['disabled', '401 key_disabled', act('disable')],
    ['revoked', '401 key_revoked', act('revoke')],
    ['expired', '401 key_expired', expire],
    [
      'tenant_disabled',
      '401 key_disabled',
      (it) => node.must(`PATCH /tyk/v1/tenants/${it.tenant}`, { disabled: true }),
    ],
    ['owner_disabled', '401 key_disabled', (it) => node.must(`PATCH ${ownerPath(it.tenant)}`, { disabled: true })],
    ['owner_deleted', '401 key_disabled', loseOwner],
    ['plan_deleted', '403 api_forbidden', ({ plan }) => node.must(`DELETE /tyk/v1/plans/${plan}`)],
    ['plan_disabled', '403 api_forbidden', ({ plan }) => editPolicy(plan, { active: false })],
    ['plan_disabled', '401 key_disabled', ({ plan }) => editPolicy(plan, { is_inactive: true })],
    ['no_api', '403 api_forbidden', ({ plan }) => node.must(`PUT /tyk/v1/plans/${plan}`, { apis: [] })],
  ])('is %s where a request gets %s', async (status, outcome, change) => {
    const customer = await addCustomer();
    const { tenant, key } = customer;
    await change(customer);
    const { items } = await node.must(`GET /tyk/v1/keys?tenant=${tenant}&include_revoked=true`);
    expect(items.find(({ id }) => id === key.id).effective_status).toBe(status);
    expect([(await read(key)).effective_status, await use(node, key.key)]).toEqual([status, outcome]);
  });

  it('follows the link of a reset', async () => {
    const { tenant } = await addCustomer();
    const { new_key, link } = await node.must(`POST ${ownerPath(tenant)}/reset`, {});
    expect((await read(new_key)).effective_status).toBe('awaiting_link');
    await node.send(`POST ${new URL(link).pathname}`);
    expect((await read(new_key)).effective_status).toBe('active');
    const brief = await node.must(`POST ${ownerPath(tenant)}/reset`, { link_seconds: 1 });
    await until('it has lapsed', async () => (await read(brief.new_key)).effective_status === 'link_expired');
    expect((await node.send(`POST ${new URL(brief.link).pathname}`)).status).toBe(410);
  });

  it("names what is gone, and gives the tenant's plan a status", async () => {
    const { tenant, plan, key } = await addCustomer();
    const planOf = async (id) =>
      (({ plan_name, plan_status }) => [plan_name, plan_status])(await node.must(`GET /tyk/v1/tenants/${id}`));
    await define(node, 'apis', shared(cluster(), 'brief'));
    const other = await addTenant(node);
    const [named, unnamed] = [await addKey(node, other, { apis: ['brief'] }), await addKey(node, other)];
    await node.must(`PUT /tyk/v1/plans/${plan}`, { name: 'Pro', apis: ['shop', 'brief'] });
    await node.must('DELETE /tyk/v1/apis/brief');
    expect(await Promise.all([key, named, unnamed].map(read))).toMatchObject([
      {
        effective_status: 'active',
        missing_apis: ['brief'],
        effective_plan: plan,
        tenant_name: 'Acme',
        owner_name: 'Ann Lee',
      },
      { effective_status: 'no_api', status: 'active', missing_apis: ['brief'], effective_plan: null, owner_name: null },
      { effective_status: 'active', missing_apis: [] },
    ]);
    expect([await planOf(tenant), await planOf(other)]).toEqual([
      ['Pro', 'active'],
      [null, 'none'],
    ]);
    await editPolicy(plan, { active: false });
    expect(await planOf(tenant)).toEqual(['Pro', 'disabled']);
    await node.must(`DELETE /tyk/v1/plans/${plan}`);
    expect(await planOf(tenant)).toEqual([null, 'deleted']);
  });

  it('is no_api while its only API is inactive', async () => {
    const api = { kind: 'api', id: 'paused', path: '/paused', upstream: cluster().upstream.url, shared: true };
    await node.must('POST /tyk/v1/apis', api);
    const key = await addKey(node, await addTenant(node), { apis: ['paused'] });
    const tyk = await node.must('POST /tyk/keys', { access_rights: { paused: { api_id: 'paused' } } });
    const judged = async () => [
      (await read(key)).effective_status,
      (await node.must('GET /tyk/v1/tyk-keys', undefined, { 'x-conclave-search': tyk.key })).items[0].effective_status,
      await use(node, key.key, 'GET /paused'),
    ];
    expect(await judged()).toEqual(['active', 'active', 200]);
    await node.must('PUT /tyk/v1/apis/paused', { ...api, active: false });
    expect(await judged()).toEqual(['no_api', 'no_api', '404 no_route']);
  });

  it('is no_api until the tenant has an API, and pepper_missing once its pepper is retired', async () => {
    const own = await ownCluster({ store: 'embedded', nodes: 1 });
    const [alone] = own.nodes;
    const tenant = await addTenant(alone);
    const { key } = await addKey(alone, tenant);
    const hash = createHmac('sha256', 'theirs').update('their-key').digest('hex');
    await alone.must('POST /tyk/v1/keys/import', { format: 'hmac-sha256', secret: 'theirs', rows: [{ tenant, hash }] });
    const judged = async () => [
      ...(await alone.must('GET /tyk/v1/keys')).items.map(({ effective_status }) => effective_status),
      await use(alone, key),
      await use(alone, 'their-key'),
    ];
    await define(alone, 'apis', own.api('shop', { org_id: '' }));
    expect(await judged()).toEqual(['no_api', 'no_api', '403 api_forbidden', '403 api_forbidden']);
    await define(alone, 'apis', own.api('shop', { org_id: tenant }));
    expect(await judged()).toEqual(['active', 'active', 200, 200]);
    const [{ id }] = (await alone.must('GET /tyk/v1/peppers')).items;
    await alone.stop();
    Object.assign(alone.conf, { peppers: ['new pepper'], keys: { retired_peppers: [id] } });
    await (await alone.launch()).ready();
    expect(await judged()).toEqual(['pepper_missing', 'pepper_missing', '401 key_unknown', '401 key_unknown']);
  });
});

it('lets an operator take over a key that its owner disabled', async () => {
  const { tenant, key } = await addCustomer();
  const asOwner = await signIn(tenant);
  expect((await asOwner(`POST /v1/api-keys/${key.id}/disable`)).json.disabled_by).toBe('owner');
  expect((await node.must(`POST /tyk/v1/keys/${key.id}/disable`)).disabled_by).toBe('operator');
  await asOwner(`POST /v1/api-keys/${key.id}/disable`);
  expect(outcomeOf(await asOwner(`POST /v1/api-keys/${key.id}/enable`))).toBe('403 rights_exceeded');
  const { json } = await asOwner(`GET /v1/api-keys/${key.id}`);
  expect(json).toMatchObject({ disabled_by: 'operator', effective_status: 'disabled', created_by: 'operator' });
  expect(json).not.toHaveProperty('created_by_name');
});

it.each([{ expires_in_seconds: 600 }, { expires_at: null }])(
  'rotates and resets an expired key with %j',
  async (expiry) => {
    const [first, second] = await Promise.all([1, 2].map(() => addCustomer({ expires_in_seconds: 0.01 })));
    await Promise.all([first.key, second.key].map(hasExpired));
    const rotated = await node.must(`POST /tyk/v1/keys/${first.key.id}/rotate`, expiry);
    const { link } = await node.must(`POST ${ownerPath(second.tenant)}/reset`, { key: expiry });
    for (const key of [rotated, (await node.send(`POST ${new URL(link).pathname}`)).json])
      expect([await use(node, key.key), key.expires_at === null]).toEqual([200, 'expires_at' in expiry]);
  },
);

describe('If-Match', () => {
  const keyPath = ({ key }) => `/tyk/v1/keys/${key.id}`;
  const tenantPath = ({ tenant }) => `/tyk/v1/tenants/${tenant}`;
  const verbs = ['disable', 'enable', 'revoke', 'rotate', 'regenerate', 'reset-quota'];

  it.each([
    ['key', keyPath, verbs],
    ['tenant', tenantPath, []],
    ['owner', ({ tenant }) => ownerPath(tenant), ['reset']],
  ])('guards every write to a %s', async (_, pathOf, actions) => {
    const customer = await addCustomer();
    const path = pathOf(customer);
    const { json, headers } = await node.admin(`GET ${path}`);
    expect(headers.etag).toBe(json.etag);
    await use(node, customer.key.key);
    await addKey(node, customer.tenant, { owner: 'ann' });

    const edit = (name) => node.admin(`PATCH ${path}`, { name }, { 'if-match': json.etag });
    const edits = await Promise.all(['one', 'two', 'three'].map(edit));
    expect(edits.map(outcomeOf).sort()).toEqual([200, '412 stale_write', '412 stale_write']);
    for (const line of [`DELETE ${path}`, ...actions.map((verb) => `POST ${path}/${verb}`)])
      expect(outcomeOf(await node.admin(line, undefined, { 'if-match': json.etag })), line).toBe('412 stale_write');
    const { etag } = edits.find(({ status }) => status === 200).json;
    expect((await node.must(`GET ${path}`)).etag).toBe(etag);
    for (const tag of [`"other", W/${etag}`, '*'])
      expect((await node.admin(`PATCH ${path}`, {}, { 'if-match': tag })).status).toBe(200);
  });

  it('takes the ETag of a change, of self-service, and of a key that has just expired', async () => {
    const { tenant, key } = await addCustomer();
    const asOwner = await signIn(tenant);
    const { etag } = (await asOwner(`GET /v1/api-keys/${key.id}`)).json;
    expect(etag).toBe(key.etag);
    const send = async (verb) => outcomeOf(await asOwner(`POST /v1/api-keys/${key.id}/${verb}`, { 'if-match': etag }));
    expect([await send('disable'), await send('enable')]).toEqual([200, '412 stale_write']);

    const brief = await addKey(node, tenant, { expires_in_seconds: 0.01 });
    await hasExpired(brief);
    await node.must(
      `POST ${keyPath({ key: brief })}/rotate`,
      { expires_at: null },
      { 'if-match': (await read(brief)).etag },
    );
    const disabled = await node.must(`PATCH ${ownerPath(tenant)}`, { disabled: true });
    await node.must(`PATCH ${ownerPath(tenant)}`, { disabled: false }, { 'if-match': disabled.etag });
  });
});
