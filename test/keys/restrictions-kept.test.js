import { describe, expect, it } from 'vitest';
import { commandOf } from '../support/command.js';
import { sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { addKey, addOwner, addPlan, addTenant, asToken, define, outcomeOf, shared, use } from './support.js';

let node;
const conf = { analytics_config: { purge_interval: 1 } };
sharedCluster({ nodes: 1, conf }, async (made) => {
  [node] = made.nodes;
  await define(node, 'apis', shared(made, 'shop'), shared(made, 'bank'));
});

describe("an owner's reset", () => {
  const limits = { apis: ['shop'], quota: { max: 5, period_seconds: 3600 }, allowed_ips: ['127.0.0.0/8'] };
  async function ownerWithKey(patch) {
    const tenant = await addTenant(node);
    await addOwner(node, tenant, { id: 'ann' });
    const key = await addKey(node, tenant, { owner: 'ann', ...limits, expires_in_seconds: 600, ...patch });
    return { tenant, key, reset: () => node.admin(`POST /tyk/v1/tenants/${tenant}/owners/ann/reset`) };
  }

  it.each(['disable', 'revoke'])('keeps the restrictions and the counters of a key after %s', async (verb) => {
    const { key, reset } = await ownerWithKey();
    await use(node, key.key);
    await node.must(`POST /tyk/v1/keys/${key.id}/${verb}`);
    const { json } = await reset();
    expect(json).toMatchObject({ copied_from: key.id, new_key: { ...limits, expires_at: key.expires_at } });
    expect((await node.must(`GET /tyk/v1/keys/${json.new_key.id}`)).limits[0].remaining).toBe(4);
  });

  it('asks for a new expiry in place of one that has passed', async () => {
    const { tenant, key, reset } = await ownerWithKey({ expires_in_seconds: 0.05 });
    await until('it expires', async () => (await use(node, key.key)) === '401 key_expired');
    expect((await reset()).json).toMatchObject({ code: 'key_is_final', error: expect.stringContaining('expires_at') });
    const { json } = await commandOf(node).must(`owners reset ${tenant} ann --expires-in 1h --json`);
    expect(json.new_key).toMatchObject({ ...limits, status: 'active', expires_at: expect.any(String) });
  });

  it('copies nothing from an earlier owner with the id, and says that it had nothing to copy', async () => {
    const { tenant, key, reset } = await ownerWithKey();
    await node.must(`POST /tyk/v1/keys/${key.id}/revoke`);
    await node.must(`DELETE /tyk/v1/tenants/${tenant}/owners/ann`);
    await addOwner(node, tenant, { id: 'ann' });
    expect((await reset()).json).toMatchObject({
      copied_from: null,
      warnings: [expect.stringMatching(/no key to copy/)],
    });
  });
});

describe("a plan's list of APIs", () => {
  async function keyOn(plan) {
    const { key } = await addKey(node, await addTenant(node, { plan: await addPlan(node, plan) }));
    return async () => [await use(node, key), await use(node, key, 'GET /bank/')];
  }
  const REFUSED = '403 api_forbidden';

  it('opens nothing once it is empty, and everything only when it is dropped', async () => {
    const outcomes = await keyOn({ id: 'emptied', apis: ['shop'] });
    const conclave = commandOf(node);
    await conclave.must(['plans', 'set', 'emptied', '--apis', '']);
    await conclave.must('plans set emptied --rate 100/s');
    expect((await node.must('GET /tyk/v1/plans/emptied')).apis).toEqual([]);
    expect(await outcomes()).toEqual([REFUSED, REFUSED]);
    expect((await conclave.must('plans set emptied --unset apis')).stderr).toMatch(/may open every API/);
    expect(await outcomes()).toEqual([200, 200]);
  });

  it('cannot be emptied in the policy without saying what that means', async () => {
    const outcomes = await keyOn({ id: 'edited', apis: ['shop'] });
    const policy = await node.must('GET /tyk/policies/edited');
    for (const access_rights of [{}, null]) {
      const refusal = await node.admin('PUT /tyk/policies/edited', { ...policy, access_rights });
      expect([outcomeOf(refusal), refusal.json.error]).toEqual([
        '400 invalid_definition',
        expect.stringContaining('listed_apis_only'),
      ]);
    }
    expect(await outcomes()).toEqual([200, REFUSED]);
    await node.must('PUT /tyk/policies/edited', {
      ...policy,
      access_rights: {},
      'x-conclave': { listed_apis_only: true },
    });
    expect(await outcomes()).toEqual([REFUSED, REFUSED]);
  });

  it('is still no list where it was stored empty', async () => {
    await define(node, 'policies', { id: 'stored', access_rights: {}, rate: -1, per: -1, 'x-conclave': {} });
    const { key } = await addKey(node, await addTenant(node, { plan: 'stored' }));
    expect(await use(node, key, 'GET /bank/')).toBe(200);
  });

  it('counts on a policy that was partitioned without it', async () => {
    await define(node, 'policies', { id: 'partial', rate: 100, per: 1, partitions: { rate_limit: true } });
    expect(await (await keyOn({ id: 'partial', apis: ['shop'] }))()).toEqual([200, REFUSED]);
  });
});

it('gives a tenant nothing of the deleted one that had its id', async () => {
  const plan = await addPlan(node, { id: 'pooled', pooled: true, quota: { max: 3, period_seconds: 3600 } });
  const total = async (ask, query = '') => (await ask(`GET /tyk/analytics?${query}`)).json.total.requests;
  const operator = (line) => node.admin(line);
  async function useTenant(requests) {
    const { first_key } = await node.must('POST /tyk/v1/tenants', { id: 'again', plan, first_key: true });
    const token = await node.must('POST /tyk/v1/tokens', { name: 'Theirs', role: 'admin', tenant: 'again' });
    for (let sent = 0; sent < requests; sent++) expect(await use(node, first_key.key)).toBe(200);
    return { key: first_key, token, ask: asToken(node, token.token) };
  }
  const old = await useTenant(3);
  expect((await old.ask('POST /tyk/v1/plans', { id: 'denied' })).status).toBe(403);
  await node.must(`DELETE /tyk/v1/keys/${old.key.id}`);
  await node.must(`POST /tyk/v1/tokens/${old.token.id}/revoke`);
  await node.must('DELETE /tyk/v1/tenants/again');

  const { ask, token } = await useTenant(2);
  await until('all is counted', async () => (await total(operator, 'tenant=again&include_deleted=true')) === 5);
  for (const query of ['resolution=minute', 'resolution=day', 'include_deleted=true'])
    expect(await total(ask, query)).toBe(2);
  expect([await total(operator, 'tenant=again'), await total(ask, `key=${old.key.id}`)]).toEqual([2, 0]);
  const used = async () =>
    (await ask('GET /tyk/v1/tenants/again/usage')).json.items.reduce((sum, day) => sum + day.requests, 0);
  await until('its use is written', async () => (await used()) >= 2);
  expect(await used()).toBe(2);
  const actions = async (by, query) => (await by(`GET /tyk/v1/audit?${query}`)).json.items.map(({ action }) => action);
  expect(await actions(ask, 'include_deleted=true')).toEqual(['token.create', 'key.create', 'tenant.create']);
  expect(await actions(operator, 'tenant=again&include_deleted=true')).toContain('admin.addPlan');
  expect((await ask('GET /tyk/v1/tokens')).json.items.map(({ id }) => id)).toEqual([token.id]);
});
