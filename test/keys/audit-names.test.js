import { describe, expect, it } from 'vitest';
import { commandOf } from '../support/command.js';
import { ownCluster, sharedCluster } from '../support/vitest.js';
import { addKey, addOwner, addPlan, addTenant, asToken } from './support.js';

let node;
const cluster = sharedCluster({ nodes: 1 }, (made) => {
  [node] = made.nodes;
});

const entries = async (query, from = node) => (await from.must(`GET /tyk/v1/audit?${query}`)).items;
const addToken = (name, role, tenant) => node.must('POST /tyk/v1/tokens', { name, role, tenant });

/** Appends an entry as release 0.1 wrote it. */
async function appendOld(fields) {
  const [like] = await entries('limit=1');
  const { actor_name, actor_deleted, object_name, object_deleted, tenant_name, attempted, ...stored } = like;
  const entry = {
    ...stored,
    format: 1,
    id: `${like.id.slice(0, 10)}${'Z'.repeat(16)}`,
    tenant: null,
    detail: {},
    ...fields,
  };
  const [[, [field]]] = await cluster().redis.call('xrevrange', 'conclave.audit', '+', '-', 'COUNT', 1);
  await cluster().redis.call('xadd', 'conclave.audit', '*', field, JSON.stringify(entry));
}

it('names actors and objects, also once they are deleted, and after a restore', async () => {
  const token = await addToken('Deploy bot', 'admin');
  const asBot = asToken(node, token.token);
  await asBot('POST /tyk/v1/tenants', { id: 'acme', name: 'Acme Corp' });
  await asBot('POST /tyk/v1/tenants/acme/owners', { id: 'ann', name: 'Ann Lee' });
  await asBot('POST /tyk/apis', cluster().api('shop', { name: 'Web Shop' }));
  const key = (await asBot('POST /tyk/v1/keys', { tenant: 'acme', name: 'Billing' })).json;
  await appendOld({ actor: `token:${token.id}`, action: 'key.disable', object: key.id });
  const named = async (from) =>
    (await entries(`actor=token:${token.id}`, from)).map((entry) => `${entry.actor_name}: ${entry.object_name}`);
  const expected = ['Billing', 'Billing', 'Web Shop', 'Ann Lee', 'Acme Corp'].map((name) => `Deploy bot: ${name}`);
  expect(await named(node)).toEqual(expected);

  await node.must(`DELETE /tyk/v1/tokens/${token.id}`);
  expect((await node.must(`GET /tyk/v1/keys/${key.id}`)).created_by_name).toBe('Deploy bot');
  const conclave = commandOf(node);
  await conclave.must('export backup.jsonl');
  for (const path of [`keys/${key.id}`, 'tenants/acme/owners/ann', 'apis/shop', 'tenants/acme'])
    await node.must(`DELETE /tyk/v1/${path}`);
  expect(await named(node)).toEqual(expected);
  expect((await node.must('GET /tyk/v1/apis/shop/history')).items.map(({ actor_name }) => actor_name)).toEqual([
    null,
    'Deploy bot',
  ]);
  for (const text of ['deploy+BOT', token.token, token.id]) expect(await entries(`search=${text}`)).toHaveLength(7);
  expect((await conclave.must('audit --search billing')).stdout).toContain(
    `token:${token.id} (Deploy bot)  key.create   ${key.id} (Billing)`,
  );
  expect((await conclave.must('apis history shop')).stdout).toContain('(Deploy bot)');

  const [restored] = (await ownCluster({ store: 'embedded', nodes: 1 })).nodes;
  await commandOf(restored).must(['import', `${node.dir}/backup.jsonl`]);
  expect(await named(restored)).toEqual(expected);
});

it("tells a tenant neither an operator's name nor that of another's object", async () => {
  const [tenant, other] = [await addTenant(node), await addTenant(node)];
  const [operator, own] = [await addToken('Olga', 'admin'), await addToken('Own', 'viewer', tenant)];
  const key = (await asToken(node, operator.token)('POST /tyk/v1/keys', { tenant, name: 'Ours' })).json;
  const theirs = await addKey(node, other, { name: 'Theirs' });
  const asOwn = asToken(node, own.token);
  for (const text of [theirs.id, theirs.key]) await asOwn(`DELETE /tyk/v1/keys/${text}`);
  expect((await asOwn('GET /tyk/v1/audit?action=key&include_attempts=true')).json.items).toMatchObject([
    { actor_name: 'Own', object: '', object_name: null },
    { actor_name: 'Own', object: '', object_name: null },
    { actor_name: null, object_name: 'Ours' },
  ]);
  expect(await entries(`tenant=${tenant}&object=${theirs.id}`)).toMatchObject([{ object_name: 'Theirs' }]);
  expect((await asOwn(`GET /tyk/v1/keys/${key.id}`)).json.created_by_name).toBeNull();
  expect((await asOwn('GET /tyk/v1/audit?search=olga')).json.items).toEqual([]);
});

it('tells a tenant no name of what an earlier tenant with its id had deleted', async () => {
  const tenant = await addTenant(node);
  const remove = async (id) => {
    await node.must('POST /tyk/apis', cluster().api(id, { name: `Project ${id}`, org_id: tenant }));
    await node.must(`DELETE /tyk/v1/apis/${id}`);
  };
  await remove('earlier');
  await node.must(`DELETE /tyk/v1/tenants/${tenant}`);
  await node.must('POST /tyk/v1/tenants', { id: tenant });
  await remove('later');
  const asOwn = asToken(node, (await addToken('Heir', 'viewer', tenant)).token);
  expect((await asOwn('GET /tyk/v1/search?search=project')).json.items).toMatchObject([{ name: 'Project later' }]);
  await asOwn('DELETE /tyk/v1/apis/earlier');
  expect((await asOwn('GET /tyk/v1/audit?outcome=denied')).json.items).toMatchObject([
    { object: '', object_name: null },
  ]);
});

describe('a denied entry', () => {
  it('names the object and the action, and never a secret', async () => {
    const tenant = await addTenant(node, { name: 'Initech' });
    await addOwner(node, tenant, { id: 'bob', name: 'Bob' });
    await addPlan(node, { id: 'pro', name: 'Pro' });
    const [key, viewer] = [await addKey(node, tenant, { name: 'CI' }), await addToken('Viewer', 'viewer')];
    const tyk = await node.must('POST /tyk/keys', { access_rights: { shop: { api_id: 'shop' } } });
    const attempts = [
      [`POST /tyk/v1/keys/${key.id}/revoke`, 'key.revoke', key.id, 'CI'],
      [`PATCH /tyk/v1/keys/${key.key}`, 'key.edit', key.id, 'CI'],
      [`DELETE /tyk/v1/tokens/${viewer.token}`, 'token.delete', viewer.id, 'Viewer'],
      ['DELETE /tyk/keys/a-secret', 'tyk_key.delete', '', null],
      ['POST /tyk/keys/policy/a-secret', 'tyk_key.edit', '', null],
      [`DELETE /tyk/v1/apis/${key.key}`, 'api.delete', '', null],
      [`PATCH /tyk/v1/tenants/${tenant}`, 'tenant.edit', tenant, 'Initech'],
      [`POST /tyk/v1/tenants/${tenant}/owners/bob/reset`, 'owner.reset', 'bob', 'Bob'],
      [`POST /tyk/v1/tenants/${tenant}/owners`, 'owner.create', 'new', null],
      [`DELETE /tyk/v1/plans/${encodeURIComponent(tyk.key)}`, 'policy.delete', '', null],
      ['DELETE /tyk/v1/plans/pro', 'policy.delete', 'pro', 'Pro'],
      ['POST /tyk/v1/apis', 'api.create', 'new', null],
    ];
    for (const [line, attempted, object, object_name] of attempts) {
      await asToken(node, viewer.token)(line, line.startsWith('POST') ? { id: 'new' } : undefined);
      expect((await entries(`action=${attempted}&include_attempts=true&limit=1`))[0], line).toMatchObject({
        outcome: 'denied',
        attempted,
        object,
        object_name,
      });
    }
  });

  it("keeps no secret that stands in place of an id, and tells a tenant nothing of another's by a filter", async () => {
    const [tenant, other] = [await addTenant(node), await addTenant(node)];
    await node.must('POST /tyk/apis', cluster().api('theirs', { org_id: other }));
    const { key } = await node.must('POST /tyk/keys', {
      org_id: other,
      access_rights: { theirs: { api_id: 'theirs' } },
    });
    const asOwn = asToken(node, (await addToken('Clumsy', 'viewer', tenant)).token);
    const inPath = encodeURIComponent(key);
    for (const path of [
      `v1/apis/${node.conf.secret}`,
      `v1/plans/${inPath}`,
      `org/keys/${inPath}`,
      `v1/tenants/${inPath}/owners/x`,
    ])
      await asOwn(`DELETE /tyk/${path}`);
    await asOwn('POST /tyk/v1/apis', { id: key });
    await asOwn('DELETE /tyk/v1/apis/theirs');
    const denied = await entries(`tenant=${tenant}&outcome=denied`);
    expect(denied.map(({ object, detail }) => object + (detail.tenant ?? ''))).toEqual(['theirs', '', '', '', '', '']);
    expect((await asOwn('GET /tyk/v1/audit?object=theirs')).json.items).toEqual([]);
    expect((await asOwn(`GET /tyk/v1/audit?object=${tenant}`)).json.items).toMatchObject([{ action: 'tenant.create' }]);
  });

  it('of release 0.1 is found under its action too', async () => {
    await appendOld({ outcome: 'denied', action: 'admin.rotateNativeKey', object: 'POST /tyk/v1/keys/:id/rotate' });
    expect(await entries('action=key.rotate')).toEqual([]);
    expect(await entries('action=key.rotate&outcome=denied')).toMatchObject([
      { attempted: 'key.rotate', object_name: null },
    ]);
  });
});

it('filters by a kind or a verb in any letter case, and by a whole day', async () => {
  const tenant = await addTenant(node);
  await addPlan(node, { id: 'own', tenant });
  await node.must(`POST /tyk/v1/keys/${(await addKey(node, tenant)).id}/revoke`);
  await node.must(`POST /tyk/v1/tokens/${(await addToken('Brief', 'viewer', tenant)).id}/revoke`);
  const actions = async (query) => (await entries(`tenant=${tenant}&${query}`)).map(({ action }) => action);
  for (const action of ['plan', 'Plan.Create', 'policy'])
    expect(await actions(`action=${action}`)).toEqual(['policy.create']);
  expect(await actions('action=REVOKE')).toEqual(['token.revoke', 'key.revoke']);

  const [{ time }] = await entries('limit=1');
  const [day, minute] = [time.slice(0, 10), time.slice(0, 16)];
  expect(await actions(`since=${day}&until=${day}`)).toContain('token.revoke');
  expect([await actions('until=2001-01-01'), await actions('since=2999-01-01')]).toEqual([[], []]);
  for (const span of [day, minute])
    expect((await commandOf(node).must(`audit --since ${span} --until ${span} --json`)).json[0].time).toBe(time);
});
