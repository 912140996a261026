import { describe, expect, it } from 'vitest';
import { STORES } from '../support/cluster.js';
import { request, startLoad } from '../support/http.js';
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
  tally,
  use,
} from './support.js';

const hourly = (max) => ({ max, period_seconds: 3600 });

describe.each([...STORES, 'redis-cluster'])('native keys on three nodes (%s)', (store) => {
  let [a, b, c] = [];
  let nodes;
  sharedCluster({ store, nodes: 3, conf: { trusted_proxies: ['127.0.0.1'] } }, async (made) => {
    nodes = made.nodes;
    [a, b, c] = nodes;
    const scopes = [{ scopes: ['read'] }, { path: '/orders/{id}', methods: ['delete'], scopes: ['write'] }];
    const apis = [shared(made, 'shop'), shared(made, 'bank'), shared(made, 'orders', { scopes })];
    await define(
      a,
      'apis',
      ...apis,
      shared(made, 'sandbox', { environment: 'test' }),
      made.api('private'),
      made.keyless('open'),
    );
  });
  const act = (node, id, verb, body) => node.admin(`POST /tyk/v1/keys/${id}/${verb}`, body);
  const everywhere = (key, line) => Promise.all(nodes.map((node) => use(node, key, line)));
  const thrice = (outcome) => [outcome, outcome, outcome];

  it('shows a key once, and afterwards only its ends', async () => {
    const tenant = await addTenant(a);
    const made = await b.admin('POST /tyk/v1/keys', {
      tenant,
      name: 'Server',
      apis: ['shop'],
      metadata: { team: 'red' },
    });
    const { id, key } = made.json;
    expect([made.status, made.headers['cache-control']]).toEqual([201, 'no-store']);
    expect(key).toMatch(new RegExp(`^cnv_live_${id}_[1-9A-HJ-NP-Za-km-z]{28}$`));
    expect(await everywhere(key)).toEqual(thrice(200));
    expect(await use(c, key, 'GET /bank/')).toBe('403 api_forbidden');

    const read = () => c.must(`GET /tyk/v1/keys/${id}`);
    await until('the use is counted', async () => (await read()).use_count === 3);
    expect(await read()).toMatchObject({
      display: `cnv_live_${id}_…${key.slice(-4)}`,
      last_ip: '127.0.0.1',
      status: 'active',
    });
    expect(JSON.stringify(await read())).not.toContain(key.slice(18, -4));
    expect(
      (await a.must(`GET /tyk/v1/tenants/${tenant}/usage`)).items.reduce((sum, day) => sum + day.requests, 0),
    ).toBe(3);
  });

  it('gives each rejection its code and a challenge', async () => {
    const tenant = await addTenant(a);
    const { id, key } = await addKey(a, tenant, { allowed_ips: ['10.0.0.0/8', '2001:db8::/32'] });
    const from = (address) => use(b, key, 'GET /shop/', { 'x-forwarded-for': address });
    expect([await from('10.1.2.3'), await from('2001:db8::1'), await from('11.0.0.1')]).toEqual([
      200,
      200,
      '403 key_address_forbidden',
    ]);

    const mistyped = await b.send('GET /shop/', { headers: bearer(key.slice(0, -1)) });
    expect([outcomeOf(mistyped), mistyped.headers['www-authenticate']]).toEqual([
      '401 key_malformed',
      expect.stringMatching(/^Bearer/),
    ]);
    await act(a, id, 'disable');
    expect(await from('10.1.2.3')).toBe('401 key_disabled');
    await act(c, id, 'enable');
    expect(await from('10.1.2.3')).toBe(200);
    expect((await act(a, id, 'revoke', { reason: 'leaked' })).json).toMatchObject({ already_revoked: false });
    expect((await act(c, id, 'revoke')).json).toMatchObject({ already_revoked: true, revoke_reason: 'leaked' });
    expect(await from('10.1.2.3')).toBe('401 key_revoked');
    for (const verb of ['enable', 'regenerate', 'rotate'])
      expect(outcomeOf(await act(a, id, verb))).toBe('409 key_is_final');
    await a.must(`DELETE /tyk/v1/keys/${id}`);
    expect(await from('10.1.2.3')).toBe('401 key_unknown');
    expect(outcomeOf(await b.admin(`GET /tyk/v1/keys/${id}`))).toBe('404 key_not_found');
  });

  it.each([
    [{ name: '' }, /^400.*name: expected 1 to 100/],
    [{ name: 'x'.repeat(101) }, /^400.*name/],
    [{ name: '🔑'.repeat(100) }, /^201/],
    [{ allowed_ip: ['10.0.0.1'] }, /^400.*allowed_ip/],
    [{ allowed_ips: ['10.0.0.0/33'] }, /^400.*allowed_ips\[0\]/],
    [{ quota: { max: 0, period_seconds: 1 } }, /^400.*quota.max/],
    [{ expires_at: '2001-01-01T00:00:00Z' }, /^400.*in the past/],
    [{ apis: [] }, /^400.*at least one/],
    [{ apis: ['private'] }, /^400.*api_not_available/],
    [{ apis: ['none'] }, /^400.*api_not_available/],
    [{ plan: 'none' }, /^400.*plan_not_available/],
    [{ owner: 'nobody' }, /^404.*owner_not_found/],
    [{ tenant: 'none' }, /^404.*tenant_not_found/],
  ])('judges %j', async (patch, response) => {
    const { status, text } = await a.admin('POST /tyk/v1/keys', { tenant: await addTenant(a), name: 'key', ...patch });
    expect(`${status} ${text}`).toMatch(response);
  });

  it("opens another organisation's API only while it is shared", async () => {
    const tenant = await addTenant(a, { shared_apis: ['private'] });
    const [named, general] = [await addKey(a, tenant, { apis: ['private'] }), await addKey(a, tenant)];
    const both = () => Promise.all([named, general].map(({ key }) => use(b, key, 'GET /private/')));
    expect(await both()).toEqual([200, 200]);
    await c.must(`PATCH /tyk/v1/tenants/${tenant}`, { shared_apis: null });
    expect(await both()).toEqual(['403 api_forbidden', '403 api_forbidden']);
  });

  it("demands scopes and an environment, and follows the owner's permissions", async () => {
    const tenant = await addTenant(a);
    await addOwner(a, tenant, { id: 'ann', permissions: ['read', 'write'] });
    const greedy = await a.admin('POST /tyk/v1/keys', { tenant, name: 'k', owner: 'ann', scopes: ['admin'] });
    expect(outcomeOf(greedy)).toBe('403 rights_exceeded');
    const { id, key } = await addKey(a, tenant, { owner: 'ann', scopes: ['read', 'write'] });
    expect((await a.admin(`PATCH /tyk/v1/keys/${id}`, { scopes: ['read'] })).text).toMatch(/fixed at creation/);
    expect(await use(b, key, 'GET /sandbox/')).toBe('403 key_environment_forbidden');
    expect(await use(b, (await addKey(a, tenant, { environment: 'test' })).key, 'GET /sandbox/')).toBe(200);
    expect(await everywhere(key, 'DELETE /orders/orders/1')).toEqual(thrice(200));

    const edit = (patch) => a.must(`PATCH /tyk/v1/tenants/${tenant}/owners/ann`, patch);
    await edit({ permissions: ['read'] });
    for (const path of [
      '/orders/orders/1',
      '/orders/%6Frders/1',
      '/orders/x/../orders/1',
      '/orders/orders/1/',
      '/orders/ORDERS/1',
    ]) {
      expect([path, await everywhere(key, `DELETE ${path}`)]).toEqual([path, thrice('403 scope_missing')]);
    }
    expect(await everywhere(key, 'GET /orders/orders/1')).toEqual(thrice(200));
    await edit({ disabled: true });
    expect(await everywhere(key)).toEqual(thrice('401 key_disabled'));
    await edit({ disabled: false });
    expect(await everywhere(key)).toEqual(thrice(200));
    expect(outcomeOf(await a.admin(`DELETE /tyk/v1/tenants/${tenant}/owners/ann`))).toBe('409 owner_in_use');
  });

  it('tells the upstream who calls, in headers that a client cannot forge', async () => {
    const tenant = await addTenant(a);
    const { id, key } = await addKey(a, tenant, { scopes: ['read', 'write'] });
    const forged = {
      'X-Conclave-Owner': 'root',
      x_conclave_tenant: 'other',
      'x-conclave-scopes': 'all',
      connection: 'x-conclave-key-id',
    };
    const seen = async (path) => {
      const { json } = await b.send(`GET ${path}`, { headers: bearer(key, forged) });
      return Object.fromEntries(Object.entries(json.headers).filter(([name]) => /conclave/.test(name)));
    };
    expect(await seen('/shop/')).toEqual({
      'x-conclave-key-id': id,
      'x-conclave-tenant': tenant,
      'x-conclave-scopes': 'read write',
    });
    expect(await seen('/open/')).toEqual({});
  });

  it('pools a plan per tenant, so that more keys buy no quota', async () => {
    const plan = await addPlan(b, {
      id: 'pooled',
      key_prefix: 'free',
      pooled: true,
      quota: { max: 10, calendar_month: true },
    });
    const made = await a.must('POST /tyk/v1/tenants', { id: 'pooling', name: 'Pooling', plan, first_key: true });
    expect(made.first_key).toMatchObject({ name: 'Default', key: expect.stringMatching(/^free_live_/) });
    const keys = [made.first_key, await addKey(a, made.id), await addKey(a, made.id, { quota: hourly(1000) })];
    const outcomes = await atOnce(nodes, 30, (node, at) => use(node, keys[at % 2 ? 0 : at % 3].key));
    expect(tally(outcomes)).toEqual({ 200: 10, '429 quota_exceeded': 20 });
    expect(await use(c, (await addKey(a, await addTenant(a, { plan }))).key)).toBe(200);
    const [quota] = (await a.must(`GET /tyk/v1/keys/${keys[0].id}`)).limits;
    expect(quota).toMatchObject({ remaining: 0, calendar_month: true });
    expect(new Date(Date.parse(quota.resets_at) + 5000).getUTCDate()).toBe(1);
    await act(a, keys[0].id, 'reset-quota');
    expect(await use(c, keys[1].key)).toBe(200);
  });

  it('rotates with one quota, and regenerates under one id', async () => {
    const old = await addKey(a, await addTenant(a), { name: 'Worker', quota: hourly(10) });
    await atOnce(nodes, 7, (node) => use(node, old.key));
    const rotated = await act(b, old.id, 'rotate', { overlap_seconds: 600 });
    expect([rotated.status, rotated.json.name, rotated.json.replaces]).toEqual([201, 'Worker', old.id]);
    const outcomes = await atOnce(nodes, 8, (node, at) => use(node, at % 2 ? old.key : rotated.json.key));
    expect(tally(outcomes)).toEqual({ 200: 3, '429 quota_exceeded': 5 });
    expect(outcomeOf(await act(b, old.id, 'rotate'))).toBe('409 key_is_final');

    await act(a, old.id, 'reset-quota');
    const third = (await act(c, rotated.json.id, 'rotate')).json;
    expect([await use(a, rotated.json.key), await use(a, third.key)]).toEqual(['401 key_revoked', 200]);
    const regenerated = (await act(c, third.id, 'regenerate')).json;
    expect([regenerated.id, await use(a, third.key), await use(a, regenerated.key)]).toEqual([
      third.id,
      '401 key_unknown',
      200,
    ]);
    const last = (await act(c, third.id, 'rotate', { overlap_seconds: 0.05 })).json;
    await a.respondsWith('GET /shop/', 401, { headers: bearer(regenerated.key) });
    expect(await use(a, last.key)).toBe(200);
  });

  it('lists by owner, status and name, in pages', async () => {
    const tenant = await addTenant(a);
    await addOwner(a, tenant, { id: 'ann' });
    const keys = [];
    for (const name of ['Build 1', 'build 2', 'Deploy', 'Büro', 'build 3'])
      keys.push(await addKey(a, tenant, { name, owner: keys.length % 2 ? 'ann' : null }));
    await act(a, keys[4].id, 'revoke');
    await act(a, keys[1].id, 'disable');
    async function names(query, cursor = '') {
      const page = await b.must(`GET /tyk/v1/keys?tenant=${tenant}&limit=2&cursor=${cursor}&${query}`);
      return [
        ...page.items.map(({ name }) => name),
        ...(page.next_cursor ? await names(query, page.next_cursor) : []),
      ].sort();
    }
    expect(await names('')).toEqual(['Build 1', 'Büro', 'Deploy', 'build 2']);
    expect(await names('name=BUILD&include_revoked=true')).toEqual(['Build 1', 'build 2', 'build 3']);
    expect(await names('owner=ann')).toEqual(['Büro', 'build 2']);
    expect(await names(`owner=ann&status=active&name=${encodeURIComponent('bÜ')}`)).toEqual(['Büro']);
    expect(await names('status=revoked')).toEqual(['build 3']);
    expect((await b.must('GET /tyk/v1/keys?name=deploy')).items.map(({ id }) => id)).toEqual([keys[2].id]);
  });

  it("frees an expired key's place, and tells of the expiry once", async () => {
    const tenant = await addTenant(a, { plan: await addPlan(a, { id: 'single', max_keys: 1 }) });
    const { id, key } = await addKey(a, tenant, { expires_in_seconds: 0.2 });
    await b.respondsWith('GET /shop/', 401, { headers: bearer(key) });
    expect(await use(b, key)).toBe('401 key_expired');
    const next = await addKey(c, tenant, { expires_in_seconds: 3600 });
    expect((await a.must(`GET /tyk/v1/keys?tenant=${tenant}&status=expired`)).items.map((each) => each.id)).toEqual([
      id,
    ]);
    expect(outcomeOf(await a.admin(`PATCH /tyk/v1/keys/${id}`, { expires_at: null }))).toBe('409 key_limit_reached');

    const told = (node, of) => node.log.filter((line) => line.event === 'KeyExpiring' && line.key_id === of);
    await until('the first is announced', () => told(c, next.id).length > 0);
    await act(a, next.id, 'disable');
    const later = await addKey(c, tenant, { expires_in_seconds: 7200 });
    await until('the second is announced', () => told(c, later.id).length > 0);
    expect(told(c, next.id)).toEqual([expect.objectContaining({ tenant, expires_at: next.expires_at })]);
  });

  it('verifies a key for a service elsewhere', async () => {
    const tenant = await addTenant(a);
    const { id, key } = await addKey(a, tenant, {
      apis: ['shop'],
      scopes: ['read'],
      quota: hourly(2),
      allowed_ips: ['10.0.0.1'],
    });
    const verify = (patch) => b.must('POST /tyk/v1/keys/verify', { key, ip: '10.0.0.1', ...patch });
    expect(await verify({ scopes: ['read'], api: 'shop' })).toMatchObject({
      valid: true,
      key_id: id,
      tenant,
      limits: [{ remaining: 1 }],
    });
    const wishes = [
      { scopes: ['write'] },
      { api: 'bank' },
      { ip: undefined },
      { key: `${key}1` },
      { key: 'other' },
      { charge: false },
      {},
      {},
    ];
    const codes = [];
    for (const wish of wishes) codes.push((await verify(wish)).code);
    expect(codes.join(' ')).toBe(
      'scope_missing api_forbidden key_address_forbidden key_malformed key_unknown valid valid quota_exceeded',
    );
  });

  it('throttles an address that guesses, and lets its valid keys through', async () => {
    const tenant = await addTenant(a);
    const nat = { 'x-forwarded-for': '198.51.100.7' };
    const guesses = await atOnce([b], 110, (node, at) => use(node, `guess-${at}`, 'GET /shop/', nat));
    expect(tally(guesses)).toEqual({ '401 key_unknown': 100, '429 too_many_failures': 10 });
    expect((await b.send('GET /shop/', { headers: bearer('more', nat) })).headers['retry-after']).toMatch(/^\d+$/);
    expect(await use(b, (await addKey(a, tenant)).key, 'GET /shop/', nat)).toBe(200);
    expect(await use(b, 'more', 'GET /shop/', { 'x-forwarded-for': '198.51.100.8' })).toBe('401 key_unknown');
  });

  it('rejects the very next request after a revoke, on every node, 200 times under load', async () => {
    const tenant = await addTenant(a);
    const keys = await atOnce(nodes, 200, (node) => addKey(node, tenant));
    const outcomes = [];
    // Twenty at a time, each with requests of its own in flight while it is revoked.
    await atOnce(nodes, 20, async (node) => {
      for (let key = keys.pop(); key; key = keys.pop()) {
        outcomes.push(...(await everywhere(key.key)));
        const load = startLoad(async (loop) => ({ status: await use(nodes[loop], key.key) }), 3);
        await act(node, key.id, 'revoke');
        const [next, during] = await Promise.all([everywhere(key.key), load.stop()]);
        outcomes.push(...next.map((outcome) => `after: ${outcome}`));
        expect(['200', '401 key_revoked']).toEqual(expect.arrayContaining(Object.keys(during)));
      }
    });
    expect(tally(outcomes)).toEqual({ 200: 600, 'after: 401 key_revoked': 600 });
  });

  it('makes 3 of 20 concurrent keys on a 3-key plan', async () => {
    const tenant = await addTenant(a, { plan: await addPlan(a, { id: 'three', max_keys: 3, max_keys_per_owner: 1 }) });
    const create = async (node, owner) =>
      outcomeOf(await node.admin('POST /tyk/v1/keys', { tenant, name: 'k', owner }));
    expect(tally(await atOnce(nodes, 20, (node) => create(node)))).toEqual({ 201: 3, '409 key_limit_reached': 17 });
    const { items } = await c.must(`GET /tyk/v1/keys?tenant=${tenant}`);
    expect([items.length, (await act(a, items[0].id, 'rotate', { overlap_seconds: 60 })).status]).toEqual([3, 201]);
    await Promise.all([
      act(a, items[1].id, 'disable'),
      act(b, items[2].id, 'revoke'),
      addOwner(c, tenant, { id: 'ann' }),
    ]);
    expect(tally(await atOnce(nodes, 6, (node) => create(node, 'ann')))).toEqual({
      201: 1,
      '409 key_limit_reached': 5,
    });
    expect([await create(a), outcomeOf(await act(a, items[1].id, 'enable'))]).toEqual([201, '409 key_limit_reached']);
  });

  it('resets an owner, and gives one key to 20 concurrent opens of the link', async () => {
    const tenant = await addTenant(a);
    await addOwner(a, tenant, { id: 'ann', permissions: ['read'] });
    const old = await atOnce(nodes, 2, (node) =>
      addKey(node, tenant, { owner: 'ann', name: '<b>Laptop</b>', scopes: ['read'] }),
    );
    const reset = await b.must(`POST /tyk/v1/tenants/${tenant}/owners/ann/reset`);
    expect(reset).toMatchObject({ revoked: 2, new_key: { scopes: ['read'], awaits_link: true } });
    expect(Date.parse(reset.link_expires_at) - Date.parse(reset.new_key.created_at)).toBe(900_000);
    expect(await Promise.all(old.map(({ key }) => use(c, key)))).toEqual(['401 key_revoked', '401 key_revoked']);

    const { pathname } = new URL(reset.link);
    expect((await a.send(`HEAD ${pathname}`)).status).toBe(200);
    expect((await a.send(`GET ${pathname}`)).text).toContain('&lt;b&gt;Laptop');
    expect((await a.send(`POST ${pathname}x`)).status).toBe(410);
    const opens = await atOnce(nodes, 20, (node) => request(node.port, `POST ${pathname}`));
    expect(tally(opens.map(outcomeOf))).toEqual({ 200: 1, '410 link_gone': 19 });
    expect(await use(c, opens.find(({ status }) => status === 200).json.key, 'GET /orders/')).toBe(200);
    expect((await a.must(`GET /tyk/v1/audit?tenant=${tenant}&action=key.reveal`)).items).toHaveLength(1);

    const brief = await b.must(`POST /tyk/v1/tenants/${tenant}/owners/ann/reset`, { link_seconds: 1 });
    await a.respondsWith(`GET ${new URL(brief.link).pathname}`, 410);
  });
});
