import { createHash, createHmac } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { session } from '../support/cluster.js';
import { sharedCluster } from '../support/vitest.js';
import { addKey, addOwner, addPlan, addTenant, bearer, define, outcomeOf, shared, use } from './support.js';

const sha256 = (text) => createHash('sha256').update(text).digest('hex');
const idsOf = ({ items }) => items.map(({ id }) => id);
const searching = (text, token) => ({
  'x-conclave-search': encodeURIComponent(text),
  ...(token && { 'x-tyk-authorization': token }),
});

/** For each format: the key, what the import is told, and its row. */
const IMPORTS = [
  [
    'sk_plain_0123456789wxyz',
    { format: 'sha256' },
    { hash: sha256('sk_plain_0123456789wxyz'), prefix: 'sk_', last_four: 'wxyz' },
  ],
  [
    'keyed-0123456789',
    { format: 'hmac-sha256', secret: 's' },
    { hash: createHmac('sha256', 's').update('keyed-0123456789').digest('hex') },
  ],
  [
    'old.live.k1.salty-secret',
    { format: 'salted' },
    { hash: sha256('NaClsalty-secret'), prefix: 'old', key_id: 'k1', salt: 'NaCl' },
  ],
  [
    'old_live_k2Xy7Qa9_secretpart123456',
    { format: 'prefixed' },
    { hash: sha256('secretpart'), prefix: 'old', key_id: 'k2Xy7Qa9' },
  ],
  ['k3:second-half', { format: 'id-secret' }, { hash: sha256('second-half'), key_id: 'k3' }],
];

describe('a search', () => {
  let [node, key, other, token, ofGlobex, imported] = [];
  const find = (path, text, as) => node.must(`GET ${path}`, undefined, searching(text, as));
  const LISTS = ['keys', 'tenants', 'tenants/acme/owners', 'tokens', 'audit'].map((list) => `/tyk/v1/${list}`);

  sharedCluster({ nodes: 1, conf: { log_level: 'debug', self_service: { enabled: true } } }, async (cluster) => {
    [node] = cluster.nodes;
    await define(node, 'apis', { ...shared(cluster, 'shop'), name: 'Web Shop' });
    await define(node, 'apis', cluster.api('books', { name: 'Ledger', org_id: 'acme' }));
    await addPlan(node, { id: 'gold', name: 'Gold Tier', tenant: 'acme' });
    await addTenant(node, { id: 'acme', name: 'Ácme Corp' });
    await addTenant(node, { id: 'globex', name: 'Globex' });
    await addOwner(node, 'acme', { id: 'ann', name: 'Ann Lee' });
    key = await addKey(node, 'acme', { name: 'Billing server', owner: 'ann', plan: 'gold', expires_in_seconds: 600 });
    other = await addKey(node, 'globex', { name: 'Billing job' });
    token = await node.must('POST /tyk/v1/tokens', { name: 'Deploy bot', role: 'admin' });
    ofGlobex = (await node.must('POST /tyk/v1/tokens', { name: 'Theirs', role: 'admin', tenant: 'globex' })).token;
    imported = [];
    for (const [secret, job, row] of IMPORTS) {
      const { rows } = await node.must('POST /tyk/v1/keys/import', {
        ...job,
        rows: [{ tenant: 'acme', apis: ['shop'], ...row }],
      });
      imported.push({ id: rows[0].id, key: secret });
    }
  });

  it('finds a key in every form, everywhere, and puts its id in the URL', async () => {
    const { id, display } = key;
    const forms = [
      key.key,
      ` "Bearer ${key.key}"\n`,
      key.key.slice(0, -3),
      display,
      display.replace('…', '...'),
      display.slice(0, -4),
      `cnv_live_${id}`,
      id,
    ];
    for (const text of forms) {
      const pages = await Promise.all(LISTS.map((path) => find(path, text)));
      expect(pages.map(({ search }) => search)).toEqual(LISTS.map(() => id));
      expect(pages).toEqual(await Promise.all(LISTS.map((path) => node.must(`GET ${path}?search=${id}`))));
      expect(pages.slice(0, 4).map(idsOf)).toEqual([[id], ['acme'], ['ann'], []]);
      expect(pages[4].items).toMatchObject([{ action: 'key.create', object_name: 'Billing server' }]);
      expect(await find('/tyk/v1/search', text)).toEqual({
        items: [
          { kind: 'key', id, name: 'Billing server', tenant: 'acme', detail: display, exact: true, deleted: false },
        ],
        partial: false,
      });
    }
  });

  it('finds an imported key by its secret and its display', async () => {
    for (const { id, key: secret } of imported) {
      expect(await use(node, secret)).toBe(200);
      expect(await find('/tyk/v1/keys', secret)).toMatchObject({ items: [{ id }], search: id });
      expect(await find('/tyk/v1/audit', secret)).toMatchObject({ items: [{ action: 'key.import' }], search: id });
    }
    for (const text of ['sk_…wxyz', 'sk_...wxyz', 'sk_…']) {
      expect(await find('/tyk/v1/keys', text)).toMatchObject({ items: [{ id: imported[0].id }], search: text });
      expect(idsOf(await find('/tyk/v1/search', text))).toEqual([imported[0].id]);
      expect((await find('/tyk/v1/audit', text)).items).toMatchObject([{ action: 'key.import' }]);
    }
  });

  it('never gives back a secret, right or mistyped, and logs none', async () => {
    const secrets = [key.key, token.token, node.conf.secret, ...imported.map((each) => each.key)];
    // Even a key that someone has named after its secret.
    const careless = await addKey(node, 'globex');
    await node.must(`PATCH /tyk/v1/keys/${careless.id}`, { name: careless.key });
    expect((await find('/tyk/v1/keys', careless.key)).search).toBe(careless.id);
    await node.must(`DELETE /tyk/v1/keys/${careless.id}`);
    for (const text of secrets.flatMap((secret) => [secret, `${secret}x`, secret.slice(1), secret.slice(0, -1)])) {
      for (const path of [...LISTS, '/tyk/v1/search', '/tyk/v1/tyk-keys'])
        expect(JSON.stringify(await find(path, text)), path).not.toContain(text);
    }
    for (const path of LISTS) expect((await find(path, 'no such thing')).search).toBeNull();
    expect(await find('/tyk/v1/tokens', token.token)).toMatchObject({ items: [{ id: token.id }], search: token.id });
    await node.must(`GET /tyk/v1/keys?search=${key.key}`);
    await node.send(`GET /v1/api-keys?search=${key.key}`);
    const trace = node.output + JSON.stringify(await node.must('GET /tyk/v1/audit?limit=1000'));
    expect(secrets.filter((secret) => trace.includes(secret))).toEqual([]);
  });

  it('finds each kind by its name or id, in any letter case', async () => {
    const found = async (text, query = '') =>
      (await find(`/tyk/v1/search${query}`, text)).items.map(({ kind, id, exact }) => [kind, id, exact]);
    expect(await found('bILL')).toEqual([
      ['key', other.id, false],
      ['key', key.id, false],
    ]);
    expect(await found('áCME corp')).toEqual([['tenant', 'acme', true]]);
    expect(await found('GOLD')).toEqual([['plan', 'gold', true]]);
    expect(await found('deploy')).toEqual([['token', token.id, false]]);
    expect(await found('lee', '?tenant=acme')).toEqual([['owner', 'ann', false]]);
    expect((await find('/tyk/v1/search', 'web shop')).items).toMatchObject([
      { kind: 'api', id: 'shop', detail: '/shop/' },
    ]);
    expect(await found('', '?kinds=tenant,api&limit=1')).toEqual([
      ['tenant', 'acme', false],
      ['api', 'books', false],
    ]);
    expect(await found('', '?kinds=api&tenant=globex')).toEqual([['api', 'shop', false]]);
    for (const text of ['ann LEE', 'gold tier', 'LEDGER', 'billing s'])
      expect(await find('/tyk/v1/keys', text)).toMatchObject({ items: [{ id: key.id }], search: text });
    expect(idsOf(await find('/tyk/v1/keys', 'GLOBEX'))).toEqual([other.id]);
    expect(idsOf(await find('/tyk/v1/tenants', 'corp'))).toEqual(['acme']);
    expect(idsOf(await find('/tyk/v1/tenants/acme/owners', 'ANN'))).toEqual(['ann']);
    expect((await find('/tyk/v1/tokens', 'globex')).items).toMatchObject([{ name: 'Theirs', tenant_name: 'Globex' }]);
  });

  it("tells a tenant nothing of another's keys, tokens and names", async () => {
    const texts = [
      key.key,
      key.id,
      token.token,
      ...imported.map((each) => each.key),
      'sk_…wxyz',
      'Ácme Corp',
      'Ledger',
      'gold',
      'Ann Lee',
      'Deploy bot',
    ];
    for (const path of ['keys', 'tenants', 'tokens', 'audit', 'search'].map((list) => `/tyk/v1/${list}`)) {
      const nothing = await find(path, 'no such thing', ofGlobex);
      for (const text of texts) expect(await find(path, text, ofGlobex), `${path} ${text}`).toEqual(nothing);
    }
    expect(idsOf(await find('/tyk/v1/search', other.key, ofGlobex))).toEqual([other.id]);
    expect(outcomeOf(await node.admin('GET /tyk/v1/search?tenant=acme', undefined, searching('a', ofGlobex)))).toBe(
      '404 tenant_not_found',
    );
    const viewer = await node.must('POST /tyk/v1/tokens', { name: 'Viewer', role: 'viewer' });
    expect((await find('/tyk/v1/search', 'deploy', viewer.token)).items).toEqual([]);
  });

  it('shows a user only their own keys', async () => {
    const { link } = await node.must('POST /tyk/v1/tenants/acme/owners/ann/sign-in-link', {});
    const { json } = await node.send(`POST ${new URL(link).pathname}`);
    const own = async (text) =>
      (await node.send('GET /v1/api-keys', { headers: bearer(json.session, searching(text)) })).json;
    for (const text of [key.key, 'bill', 'Web Shop', 'acme']) expect(idsOf(await own(text))).toEqual([key.id]);
    for (const text of [other.key, imported[0].key, imported[0].id, 'sk_…wxyz', 'Imported', 'globex'])
      expect(await own(text)).toEqual({ items: [], next_cursor: null, search: null, tyk_key: null });
  });

  it('combines with every filter, over all pages', async () => {
    const tenant = await addTenant(node, { name: 'Nightly' });
    await addOwner(node, tenant, { id: 'bob' });
    const keys = [];
    for (const [at, name] of ['Day', 'Day', 'Day', 'Nightly a', 'Nightly b', 'Day'].entries())
      keys.push((await addKey(node, tenant, { name, expires_in_seconds: 100 + at, owner: at % 2 ? 'bob' : null })).id);
    async function all(query, text, cursor = '') {
      const page = await find(`/tyk/v1/keys?limit=1&cursor=${cursor}&${query}`, text);
      return [...idsOf(page), ...(page.next_cursor ? await all(query, text, page.next_cursor) : [])];
    }
    const expiring = `expires_before=${new Date(Date.now() + 300_000).toJSON()}`;
    expect(await all(expiring, 'night')).toEqual([keys[3], keys[4]]);
    expect(await all(`${expiring}&name=nightly`, '')).toEqual([keys[3], keys[4]]);
    expect(await all(`${expiring}&owner=bob`, 'day')).toEqual([keys[1], keys[5]]);
    expect(await all('owner=bob', '')).toEqual([keys[5], keys[3], keys[1]]);
    expect(await all('', 'nightly')).toEqual([3, 4, 5, 2, 1, 0].map((at) => keys[at]));
    expect(await all(expiring, 'nightly')).toEqual(keys);
    await node.must(`POST /tyk/v1/keys/${keys[3]}/revoke`);
    expect([await all('status=active', 'night'), await all('status=active', keys[3])]).toEqual([[keys[4]], [keys[3]]]);
    expect(await all('tenant=acme', keys[3])).toEqual([]);
    expect([await all('api=books', ''), await all('plan=gold', 'bill')]).toEqual([[key.id], [key.id]]);
  });

  it('finds what has been deleted', async () => {
    const gone = await addKey(node, 'acme', { name: 'Retired key' });
    await node.must('POST /tyk/v1/apis', {
      id: 'old',
      name: 'Old Catalogue',
      path: '/old/',
      upstream: 'http://127.0.0.1:1',
    });
    await addPlan(node, { id: 'bronze', name: 'Old Tier' });
    for (const path of [`keys/${gone.id}`, `keys/${imported[4].id}`, 'apis/old', 'plans/bronze'])
      await node.must(`DELETE /tyk/v1/${path}`);
    for (const text of [gone.key, gone.display])
      expect((await find('/tyk/v1/search', text)).items).toMatchObject([
        { id: gone.id, name: 'Retired key', deleted: true },
      ]);
    expect((await find('/tyk/v1/search', imported[4].key)).items).toMatchObject([
      { id: imported[4].id, deleted: true },
    ]);
    expect((await find('/tyk/v1/search', gone.key, ofGlobex)).items).toEqual([]);
    expect((await find('/tyk/v1/search', 'OLD ')).items).toMatchObject([
      { kind: 'api', id: 'old', name: 'Old Catalogue', deleted: true },
      { kind: 'plan', id: 'bronze', name: 'Old Tier', deleted: true },
      { kind: 'plan', id: 'gold', deleted: false },
    ]);
    for (const text of [gone.key, 'retired KEY', 'old catalogue'])
      expect((await find('/tyk/v1/audit', text)).items).toHaveLength(2);
  });

  it('pages the tokens', async () => {
    const all = await node.must('GET /tyk/v1/tokens');
    const first = await node.must('GET /tyk/v1/tokens?limit=1');
    const rest = await node.must(`GET /tyk/v1/tokens?limit=50&cursor=${first.next_cursor}`);
    expect([[...idsOf(first), ...idsOf(rest)], rest.next_cursor]).toEqual([idsOf(all), null]);
  });
});

describe.each([
  { hash_keys: false },
  { hash_keys: true, hash_key_function: '' },
  { hash_keys: true, hash_key_function: 'murmur128' },
  { hash_keys: true, hash_key_function: 'sha256' },
])('a Tyk key under %j', (conf) => {
  let node;
  const find = (path, text, as) => node.must(`GET /tyk/v1/${path}`, undefined, searching(text, as));
  sharedCluster({ store: 'embedded', nodes: 1, conf }, async (cluster) => {
    [node] = cluster.nodes;
    await define(node, 'apis', cluster.api('shop'));
  });

  it('is found and deleted with no secret in a URL', async () => {
    const { key, key_hash } = await node.must('POST /tyk/keys/chosen-secret', session(['shop'], { alias: 'Partner' }));
    const [{ object: id }] = (await node.must('GET /tyk/v1/audit?action=tyk_key')).items;
    for (const text of [key, 'chosen-secret', key_hash ?? id]) {
      expect(await find('keys', text)).toEqual({
        items: [],
        next_cursor: null,
        search: id,
        tyk_key: { id, name: 'Partner' },
      });
      expect((await find('search', text)).items).toMatchObject([{ kind: 'tyk_key', id, tenant: 'acme', exact: true }]);
      const found = await find('tyk-keys', text);
      expect(found.items).toMatchObject([{ id, effective_status: 'active', apis: [{ id: 'shop', status: 'active' }] }]);
      expect(JSON.stringify(found)).not.toContain(key);
    }
    const tenant = await addTenant(node);
    const { token } = await node.must('POST /tyk/v1/tokens', { name: 'Other', role: 'admin', tenant });
    for (const path of ['search', 'tyk-keys', 'audit']) expect((await find(path, key, token)).items).toEqual([]);
    const viewer = await node.must('POST /tyk/v1/tokens', { name: 'Viewer', role: 'viewer' });
    await node.admin(`DELETE /tyk/keys/${encodeURIComponent(key)}`, undefined, { 'x-tyk-authorization': viewer.token });

    await node.must(`DELETE /tyk/v1/tyk-keys/${id}`);
    expect([await use(node, key), outcomeOf(await node.admin(`DELETE /tyk/v1/tyk-keys/${id}`))]).toEqual([
      '401 key_unknown',
      '404 key_not_found',
    ]);
    expect(await find('audit', key)).toMatchObject({
      search: id,
      items: [
        { action: 'tyk_key.delete', object_name: 'Partner' },
        { attempted: 'tyk_key.delete', object: id },
        { action: 'tyk_key.create', object_name: 'Partner' },
      ],
    });
  });

  it('has the status that a request meets', async () => {
    const policy = { id: 'p', org_id: 'acme', active: true, access_rights: { shop: { api_id: 'shop' } } };
    await node.must('POST /tyk/policies', policy);
    const make = async (fields) => (await node.must('POST /tyk/keys', session(['shop'], fields))).key;
    const judged = async (key) => [(await find('tyk-keys', key)).items[0].effective_status, await use(node, key)];
    const key = await make({ apply_policies: ['p'] });
    expect(await judged(key)).toEqual(['active', 200]);
    expect(await judged(await make({ is_inactive: true }))).toEqual(['disabled', '401 key_disabled']);
    expect(await judged(await make({ expires: 1 }))).toEqual(['expired', '401 key_expired']);
    await node.must('PUT /tyk/policies/p', { ...policy, access_rights: { gone: { api_id: 'gone' } } });
    expect(await judged(key)).toEqual(['no_api', '403 api_forbidden']);
    await node.must('PUT /tyk/policies/p', { ...policy, active: false });
    expect(await judged(key)).toEqual(['plan_disabled', '403 api_forbidden']);
    await node.must('DELETE /tyk/policies/p');
    expect(await judged(key)).toEqual(['plan_deleted', '403 api_forbidden']);
  });
});
