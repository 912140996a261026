// What a tenant's people and keys are told, and what is kept from them.
import { expect, test } from 'vitest';
import { session } from '../support/cluster.js';
import { sharedCluster } from '../support/vitest.js';
import { addKey, addOwner, addPlan, addTenant, asToken, bearer, define, outcomeOf, shared } from './support.js';

let node;
sharedCluster({ conf: { self_service: { enabled: true } } }, async (made) => {
  node = await made.addRelayedNode();
  await define(node, 'apis', ...['shop', 'blog', 'vault'].map((id) => shared(made, id)));
});

const as = (token) => (line, body) => node.send(line, { headers: bearer(token), body });

async function signIn(tenant) {
  await addOwner(node, tenant, { id: 'ann' });
  const { link } = await node.must(`POST /tyk/v1/tenants/${tenant}/owners/ann/sign-in-link`);
  return as((await node.send(`POST ${new URL(link).pathname}`)).json.session);
}

test('/v1/me lists the APIs that the plan, or the calling key, opens', async () => {
  const plan = await addPlan(node, { id: 'two', shared: true, apis: ['shop', 'blog'] });
  const tenant = await addTenant(node, { plan, keys_manage_keys: true });
  const apisOf = async (send) => (await send('GET /v1/me')).json.apis.map(({ id }) => id);
  expect(await apisOf(await signIn(tenant))).toEqual(['blog', 'shop']);
  expect(await apisOf(as((await addKey(node, tenant, { apis: ['shop'] })).key))).toEqual(['shop']);
});

test.each(['quota', 'rate_limit'])("a 429 says whether the key's %s is spent or its plan's", async (field) => {
  const limit = (max) => ({ [field]: { max, period_seconds: 3600 } });
  const tenant = await addTenant(node, { plan: await addPlan(node, { id: field, shared: true, ...limit(2) }) });
  for (const [own, whose] of [
    [1, /the key's own$/],
    [9, /the plan's$/],
  ]) {
    const { key } = await addKey(node, tenant, limit(own));
    for (const _ of [1, 2]) await as(key)('GET /shop/');
    expect(await as(key)('GET /shop/')).toMatchObject({ status: 429, json: { error: expect.stringMatching(whose) } });
    expect((await node.must('POST /tyk/v1/keys/verify', { key })).error).toMatch(whose);
  }
});

test("self-service shows its own reason for a revoke, and not an operator's", async () => {
  const tenant = await addTenant(node);
  const send = await signIn(tenant);
  const [theirs, ours] = [await addKey(node, tenant, { owner: 'ann' }), await addKey(node, tenant, { owner: 'ann' })];
  await node.must(`POST /tyk/v1/keys/${ours.id}/revoke`, { reason: 'suspected of fraud' });
  await send(`POST /v1/api-keys/${theirs.id}/revoke`, { reason: 'lost it' });
  const one = `/v1/api-keys/${ours.id}`;
  for (const line of [`GET ${one}`, `POST ${one}/revoke`])
    expect((await send(line)).json).toMatchObject({ revoke_reason: null, created_by: 'operator' });
  const { items } = (await send('GET /v1/api-keys?include_revoked=True')).json;
  expect(items.map((key) => key.revoke_reason).sort()).toEqual(['lost it', null]);
  expect((await node.must(`GET /tyk/v1/keys/${ours.id}`)).revoke_reason).toBe('suspected of fraud');
});

test('each route takes a body of the size that fits it, and a Tyk key no number in quotes', async () => {
  const send = await signIn(await addTenant(node));
  const padded = (body, kibibytes) => JSON.stringify(body) + ' '.repeat(kibibytes * 1024);
  const responses = [
    await send('POST /v1/api-keys', padded({ name: 'a' }, 65)),
    await node.admin('POST /tyk/v1/keys/verify', padded({ key: 'a' }, 65)),
    await node.admin('POST /tyk/v1/keys/import', padded({ format: 'sha256', rows: [] }, 2048)),
    await node.admin('POST /tyk/keys', padded(session(['shop']), 2048)),
    await node.admin('POST /tyk/keys', session(['shop'], { rate: '100' })),
    await node.admin('POST /tyk/org/keys/acme', { org_id: 'acme', rate: '100' }),
  ];
  const [large, quoted] = ['413 admin_body_too_large', '400 invalid_key'];
  expect(responses.map(outcomeOf)).toEqual([large, large, 200, 200, quoted, quoted]);
});

test('in an outage only an operator learns where the store is', async () => {
  const tenant = await addTenant(node);
  const send = await signIn(tenant);
  const { token } = await node.must('POST /tyk/v1/tokens', { name: 'bound', role: 'viewer', tenant });
  const { key } = await addKey(node, tenant);
  node.relay.refuse();
  await node.respondsWith('GET /ready', 503);
  const responses = [
    await send('GET /v1/me'),
    await as(key)('GET /v1/api-keys'),
    await asToken(node, token)('GET /tyk/v1/keys'),
  ];
  for (const { json } of responses)
    expect(json).toEqual({ code: 'store_unavailable', error: 'The store is unavailable' });
  expect((await node.admin('GET /tyk/v1/keys')).json.error).toMatch(/^The store is unavailable: ./);
});
