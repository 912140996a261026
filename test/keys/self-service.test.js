import { generateKeyPairSync } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import {
  addKey,
  addOwner,
  addPlan,
  addTenant,
  atOnce,
  bearer,
  define,
  outcomeOf,
  shared,
  startProvider,
  tally,
  use,
} from './support.js';

const conf = { self_service: { enabled: true, prefix: '/account' } };
let [a, b, c] = [];
let nodes;
let provider;
let tenant;

const as =
  (token, node = b) =>
  (line, body) =>
    node.send(line.replace(' ', ' /account/v1'), { body, headers: bearer(token) });
const person = async (sub) => as(await provider.sign({ sub }));

sharedCluster({ nodes: 3, conf }, async (cluster) => {
  nodes = cluster.nodes;
  [a, b, c] = nodes;
  provider = cluster.own(await startProvider());
  const identity_provider = { ...provider.settings, authorized_parties: ['portal'] };
  const either = { jwt: { ...provider.settings, scope_claim: 'access.rights' }, scopes: [{ scopes: ['read'] }] };
  await define(
    a,
    'apis',
    shared(cluster, 'shop'),
    shared(cluster, 'bank'),
    shared(cluster, 'either', either),
    cluster.keyless('account'),
  );
  const plan = await addPlan(a, { id: 'free', pooled: true, quota: { max: 500, calendar_month: true }, max_keys: 20 });
  tenant = (await a.must('POST /tyk/v1/tenants', { id: 'acme', name: 'Acme', plan, identity_provider })).id;
  await addOwner(a, tenant, { id: 'ann', subject: 'idp|1', permissions: ['read'] });
  await addOwner(a, tenant, { id: 'bob', permissions: ['read'] });
  await addOwner(a, tenant, { id: 'ops', type: 'group', members: ['ann'], permissions: ['read', 'write'] });
  const sign = provider.sign;
  provider.sign = (claims, ...rest) => sign({ azp: 'portal', ...claims }, ...rest);
});

describe('a person with a JWT', () => {
  it('manages their own keys and those of their groups, and sees no others', async () => {
    const [ann, bob] = [await person('idp|1'), await person('bob')];
    const sources = (await ann('GET /api-keys/permission-sources')).json.items;
    expect(sources.map(({ id, permissions }) => [id, permissions])).toEqual([
      ['ann', ['read']],
      ['ops', ['read', 'write']],
    ]);
    expect(outcomeOf(await ann('POST /api-keys', { name: 'k', scopes: ['write'] }))).toBe('403 rights_exceeded');
    expect(outcomeOf(await ann('POST /api-keys', { name: 'k', owner: 'bob' }))).toBe('404 owner_not_found');
    expect(outcomeOf(await ann('POST /api-keys', { name: 'k', plan: 'free' }))).toBe('400 invalid_request');
    const own = (await ann('POST /api-keys', { name: 'Own' })).json;
    await ann('POST /api-keys', { name: 'Team', owner: 'ops', scopes: ['write'] });
    await addKey(a, tenant, { name: 'Of the tenant' });
    expect((await ann('GET /api-keys')).json.items.map(({ name }) => name).sort()).toEqual(['Own', 'Team']);
    expect((await bob('GET /api-keys?owner=ann')).json.items).toEqual([]);
    expect(outcomeOf(await bob(`POST /api-keys/${own.id}/revoke`))).toBe('404 key_not_found');

    expect(await use(c, own.key)).toBe(200);
    await until('the use shows', async () => (await ann('GET /me')).json.usage.some(({ requests }) => requests === 1));
    const me = (await ann('GET /me')).json;
    expect(me).toMatchObject({
      tenant: { id: 'acme' },
      user: { id: 'ann' },
      plan: { id: 'free' },
      limits: [{ remaining: 499 }],
    });
    expect(me.usage).toHaveLength(30);
    for (const verb of ['disable', 'enable', 'regenerate', 'revoke'])
      expect((await ann(`POST /api-keys/${own.id}/${verb}`)).status).toBe(200);
    expect((await ann(`DELETE /api-keys/${own.id}`)).status).toBe(200);
    expect((await b.send('GET /account/v1/other')).json.url).toBe('/v1/other');
  });

  it('cannot lift what an operator has imposed', async () => {
    const bob = await person('bob');
    const { id } = await addKey(a, tenant, { owner: 'bob', allowed_ips: ['10.0.0.0/8'], expires_in_seconds: 3600 });
    const edit = async (patch) => outcomeOf(await bob(`PATCH /api-keys/${id}`, patch));
    expect([await edit({ allowed_ips: ['10.1.0.0/16'], name: 'Mine' }), await edit({ allowed_ips: [] })]).toEqual([
      200,
      '403 rights_exceeded',
    ]);
    expect(outcomeOf(await bob(`POST /api-keys/${id}/rotate`, { expires_at: null }))).toBe('403 rights_exceeded');
    await a.must(`POST /tyk/v1/keys/${id}/disable`);
    await bob(`POST /api-keys/${id}/disable`);
    expect(outcomeOf(await bob(`POST /api-keys/${id}/enable`))).toBe('403 rights_exceeded');
    expect(outcomeOf(await bob(`POST /api-keys/${id}/rotate`))).toBe('409 key_is_final');
  });

  it('is told what is wrong with the token', async () => {
    const other = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey;
    const tokens = {
      '401 jwt_wrong_algorithm': provider.sign({ sub: 'bob' }, Buffer.alloc(32), 'HS256'),
      '401 jwt_bad_signature': provider.sign({ sub: 'bob' }, other),
      '401 jwt_wrong_issuer': provider.sign({ sub: 'bob', iss: 'elsewhere' }),
      '401 jwt_wrong_audience': provider.sign({ sub: 'bob', aud: 'other' }),
      '401 jwt_wrong_party': provider.sign({ sub: 'bob', azp: 'other' }),
      '401 jwt_expired': provider.sign({ sub: 'bob', exp: 1000 }),
      '401 jwt_without_identity': provider.sign({}),
      '403 user_unknown': provider.sign({ sub: 'ann' }),
      '401 sign_in_required': a.conf.secret,
    };
    for (const [outcome, token] of Object.entries(tokens))
      expect(outcomeOf(await as(await token)('GET /me'))).toBe(outcome);
    expect((await b.send('POST /account/v1/api-keys', { body: '{' })).headers['www-authenticate']).toBe('Bearer');
  });

  it('is found among tenants that share a provider, and becomes a user where the tenant says so', async () => {
    const second = await addTenant(a, { identity_provider: provider.settings, new_user_permissions: ['read'] });
    const token = await provider.sign({ sub: 'new user/ü' });
    expect(outcomeOf(await as(token)('GET /me'))).toBe('400 tenant_ambiguous');
    const me = await b.send('GET /account/v1/me', { headers: bearer(token, { 'x-conclave-tenant': second }) });
    expect([me.json.tenant.id, (await as(token)('GET /me')).json.user.id]).toEqual([second, me.json.user.id]);
    expect((await (await person('bob'))('GET /me')).json.tenant.id).toBe('acme');
    await a.must(`PATCH /tyk/v1/tenants/${second}`, { identity_provider: null });
  });

  it('meets the same scopes as a key where an API takes either', async () => {
    const token = await provider.sign({ sub: 'idp|1', access: { rights: ['read'] } });
    const { json } = await c.send('GET /either/', { headers: bearer(token) });
    expect(json.headers).toMatchObject({
      'x-conclave-subject': 'idp%7C1',
      'x-conclave-owner': 'ann',
      'x-conclave-scopes': 'read',
    });
    expect(await use(c, await provider.sign({ sub: 'idp|1', scope: 'read' }), 'GET /either/')).toBe(
      '403 scope_missing',
    );
    expect(await use(c, (await addKey(a, tenant, { scopes: ['read'] })).key, 'GET /either/')).toBe(200);
    expect(await use(c, token)).toBe('401 key_unknown');
    await a.must(`PATCH /tyk/v1/tenants/${tenant}/owners/ann`, { disabled: true });
    expect([await use(c, token, 'GET /either/'), outcomeOf(await as(token)('GET /me'))]).toEqual([
      '401 key_disabled',
      '403 user_disabled',
    ]);
  });
});

it('signs a user in once by a link, until a reset or a sign-out', async () => {
  async function signIn() {
    const { pathname } = new URL((await a.must(`POST /tyk/v1/tenants/${tenant}/owners/bob/sign-in-link`)).link);
    expect((await b.send(`GET ${pathname}`)).status).toBe(200);
    const opens = await atOnce(nodes, 6, (node) => node.send(`POST ${pathname}`));
    expect(tally(opens.map(outcomeOf))).toEqual({ 200: 1, '410 link_gone': 5 });
    return as(opens.find(({ status }) => status === 200).json.session, c);
  }
  const first = await signIn();
  expect((await first('GET /me')).json.user.id).toBe('bob');
  expect((await a.must(`POST /tyk/v1/tenants/${tenant}/owners/bob/reset`)).link).toContain('/account/v1/links/');
  expect(outcomeOf(await first('GET /me'))).toBe('401 sign_in_required');
  const second = await signIn();
  expect([outcomeOf(await second('POST /sign-out')), outcomeOf(await second('GET /me'))]).toEqual([
    200,
    '401 sign_in_required',
  ]);
});

describe('a key', () => {
  it('manages keys only where its tenant says so, is no administrator, and hands out no more than it has', async () => {
    const id = await addTenant(a);
    const weak = await addKey(a, id, { apis: ['shop'], scopes: ['read'], quota: { max: 2, period_seconds: 600 } });
    const strong = await addKey(a, id);
    const call = as(weak.key);
    expect(outcomeOf(await call('GET /api-keys'))).toBe('401 keys_cannot_manage');
    await a.must(`PATCH /tyk/v1/tenants/${id}`, { keys_manage_keys: true });
    expect((await b.send('GET /account/v1/api-keys', { headers: { 'x-api-key': weak.key } })).json.items).toHaveLength(
      2,
    );
    expect((await b.send('GET /tyk/v1/keys', { headers: bearer(weak.key) })).status).toBe(401);

    for (const wish of [{ scopes: ['write'] }, { apis: ['bank'] }, { apis: null }, { environment: 'test' }]) {
      expect(outcomeOf(await call('POST /api-keys', { name: 'k', ...wish }))).toBe('403 rights_exceeded');
    }
    for (const verb of ['regenerate', 'rotate'])
      expect(outcomeOf(await call(`POST /api-keys/${strong.id}/${verb}`))).toBe('403 rights_exceeded');
    const child = (await call('POST /api-keys', { name: 'Child' })).json;
    expect([await use(c, weak.key), await use(c, child.key), await use(c, child.key)]).toEqual([
      200,
      200,
      '429 quota_exceeded',
    ]);
    const [entry] = (await a.must(`GET /tyk/v1/audit?object=${child.id}`)).items;
    expect(entry).toMatchObject({
      actor: `key:${weak.id}`,
      originating_key: weak.id,
      key_prefix: `cnv_live_${child.id}`,
      node: b.id,
    });
  });

  it('never ends the last active key, however the requests race', async () => {
    for (const line of ['POST /api-keys/ID/revoke', 'POST /api-keys/ID/disable', 'DELETE /api-keys/ID']) {
      const id = await addTenant(a, { keys_manage_keys: true });
      const keys = await atOnce(nodes, 9, (node) => addKey(node, id));
      const responses = await atOnce(nodes, 9, (node, at) => as(keys[at].key, node)(line.replace('ID', keys[at].id)));
      expect(tally(responses.map(outcomeOf))).toEqual({ 200: 8, '409 last_key': 1 });
      expect((await a.must(`GET /tyk/v1/keys?tenant=${id}&status=active`)).items).toHaveLength(1);
    }
  });
});
