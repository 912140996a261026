// A write that does less than it seems to is rejected, or says so.
import { describe, expect, it } from 'vitest';
import { session } from '../support/cluster.js';
import { commandOf } from '../support/command.js';
import { ownCluster, sharedCluster } from '../support/vitest.js';
import { addKey, addOwner, addTenant, define, shared, use } from './support.js';

let node;
sharedCluster({ store: 'embedded', nodes: 1 }, async (made) => {
  [node] = made.nodes;
  await define(node, 'apis', shared(made, 'shop'), shared(made, 'bank'));
});

const warningsOf = async (line, body) => (await node.must(line, body)).warnings ?? [];
const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

describe('a policy as a plan', () => {
  const whole = { rate: 20, per: 60, quota_max: 100, quota_renewal_rate: 3600, access_rights: { shop: {} } };

  it('cannot lose its list to partitions', async () => {
    await define(node, 'policies', { id: 'gold', ...whole });
    const { key } = await addKey(node, await addTenant(node, { plan: 'gold' }));
    for (const access_rights of [whole.access_rights, {}]) {
      const policy = { id: 'gold', ...whole, access_rights, partitions: { quota: true } };
      expect((await node.admin('PUT /tyk/policies/gold', policy)).json.error).toMatch(/partitions\.acl/);
    }
    expect(await use(node, key, 'GET /bank/')).toBe('403 api_forbidden');
    const meant = { id: 'gold', quota_max: 100, partitions: { quota: true } };
    expect(await warningsOf('PUT /tyk/policies/gold', meant)).toEqual(matching(/no longer lists APIs/));
    expect(await use(node, key, 'GET /bank/')).toBe(200);
  });

  it('says which of its fields its partitions leave out, and so does giving it to a tenant or a key', async () => {
    const policy = { id: 'parted', ...whole, partitions: { quota: true } };
    expect(await warningsOf('POST /tyk/policies', policy)).toEqual(matching(/^rate: .*rate_limit/, /^access_rights: /));
    const unheld = matching(/parted lacks partitions.acl/);
    expect(await warningsOf('POST /tyk/v1/tenants', { id: 'parted', plan: 'parted' })).toEqual(unheld);
    expect((await addKey(node, await addTenant(node), { plan: 'parted' })).warnings).toEqual(unheld);
  });

  it.each([
    { id: 'rate', rate: 5, per: 1, quota_max: -1, access_rights: { shop: {} }, partitions: { rate_limit: true } },
    { id: 'exported', ...whole, partitions: { quota: true, rate_limit: false, acl: false } },
  ])("draws no warning where it is partitioned as Tyk's are: $id", async (policy) => {
    expect(await warningsOf('POST /tyk/policies', policy)).toEqual([]);
  });

  it('with no list opens all only if it has x-conclave', async () => {
    await define(node, 'policies', { id: 'bare' }, { id: 'extended', 'x-conclave': {} });
    const tenant = await addTenant(node);
    const [bare, extended] = [
      await addKey(node, tenant, { plan: 'bare' }),
      await addKey(node, tenant, { plan: 'extended' }),
    ];
    expect([await use(node, bare.key), await use(node, extended.key)]).toEqual(['403 api_forbidden', 200]);
    expect([bare.warnings, extended.warnings]).toEqual([matching(/open no API/), undefined]);
  });
});

describe("a key in Tyk's format", () => {
  const rights = (shop, more) => ({ access_rights: { shop, ...more } });

  it.each([
    [{ rate: 2 }, /^per: is not set/],
    [{ rate_limit: { max: 2 } }, /^rate_limit: .*write rate and per/],
    [{ allowed_ips: ['10.0.0.1'] }, /^allowed_ips: is for \/tyk\/v1\/keys/],
    [{ expires_at: '2030-01-01' }, /^expires_at: .*write expires/],
    [rights({ allowed_url: [{ url: '/a' }] }), /allowed_url: .*did you mean allowed_urls/],
    [rights({}, { gone: {} }), /"gone", which does not exist/],
    [rights({ allowed_urls: [{ url: '/a/:id', methods: ['GET'] }] }), /has :id/],
  ])('warns of %j on every route', async (fields, expected) => {
    const routes = [
      'POST /tyk/keys',
      'POST /tyk/keys/create',
      'POST /tyk/keys/preview',
      'POST /tyk/keys/a-chosen-name',
    ];
    for (const line of [...routes, 'PUT /tyk/keys/a-chosen-name'])
      expect(await warningsOf(line, { ...rights({}), ...fields }), line).toEqual(matching(expected));
  });

  it('warns of a name that is given twice', async () => {
    const body = '{"access_rights":{"shop":{}},"quota_max":1,"quota_max":-1}';
    expect(await warningsOf('POST /tyk/keys', body)).toEqual(matching(/^quota_max: /));
  });

  it("knows all of Tyk's fields, and all that a read gives", async () => {
    const limit = { rate: 1, per: 1, quota_max: 5, quota_renews: 1, quota_remaining: 1, quota_renewal_rate: 9 };
    const unread = {
      ...{ last_check: 1, allowance: 1, max_query_depth: -1, data_expires: 1, id_extractor_deadline: 1 },
      ...{ date_created: '2020-01-01T00:00:00Z', last_updated: '1', oauth_keys: { a: 'b' }, oauth_client_id: '' },
      ...{ monitor: { trigger_limits: [80] }, enable_detail_recording: true, enable_detailed_recording: true },
    };
    const shop = { api_id: 'shop', api_name: 'Shop', versions: ['Default'], allowance_scope: 'shop', limit };
    const made = await node.must('POST /tyk/keys', { ...session(['shop']), ...limit, ...unread, ...rights(shop) });
    expect(made.warnings).toBeUndefined();
    expect(await warningsOf(`PUT /tyk/keys/${made.key}`, await node.must(`GET /tyk/keys/${made.key}`))).toEqual([]);
  });

  it("warns of an organisation's record", async () => {
    const expected = matching(/enforce_org_quotas/, /^foo: is unknown/, /^per: is not set/);
    expect(await warningsOf('POST /tyk/org/keys/o1', { rate: 1, foo: 1 })).toEqual(expected);
  });

  it('is said to outlast the disabling, deletion and remaking of a tenant', async () => {
    const id = await addTenant(node);
    const expected = matching(/Keys in Tyk's format .* are not affected/);
    expect(await warningsOf(`PATCH /tyk/v1/tenants/${id}`, { disabled: true })).toEqual(expected);
    expect(await warningsOf(`DELETE /tyk/v1/tenants/${id}`)).toEqual(expected);
    expect(await warningsOf('POST /tyk/v1/tenants', { id })).toEqual(expected);
  });
});

describe('an OpenAPI description', () => {
  const parameters = [{ name: 'n', in: 'query', schema: { type: 'integer' } }];
  const described = (path, operationId, more) => ({
    openapi: '3.1.0',
    info: { title: 'Pets' },
    servers: [{ url: 'http://127.0.0.1:9' }],
    paths: { [path]: { get: { operationId, parameters }, ...more } },
  });
  const importing = (id, query = '') => `POST /tyk/apis/oas/import?apiID=${id}&listenPath=/${id}/${query}`;

  it('names unknown parameters of its import', async () => {
    expect(await warningsOf(importing('a', '&validate=true&allow_list=true&x=1'), described('/pets', 'list'))).toEqual(
      matching(/validate is unknown.*validateRequest\?/, /allow_list .*allowList\?/, /x is unknown.*takes listenPath/),
    );
  });

  it('names the rules that a new operationId loses', async () => {
    const patch = async (query, ...operation) => {
      await node.must(importing('b', '&validateRequest=true&allowList=true'), described('/pets', 'list'));
      return warningsOf(`PATCH /tyk/apis/oas/b${query}`, described(...operation));
    };
    expect(await patch('', '/pets', 'all')).toEqual(matching(/^paths.\/pets.get: .*"list".*allow, validateRequest$/));
    expect(await patch('?validateRequest=true', '/pets', 'all')).toEqual(matching(/rules: allow$/));
    expect(await patch('', '/animals', 'all')).toEqual(matching(/is gone.*allow, validateRequest$/));
    expect(await patch('', '/animals', 'list')).toEqual([]);
  });

  it('names security that is set on a path', async () => {
    const document = described('/pets', 'list', { security: [{ key: [] }] });
    expect(await warningsOf(importing('c'), document)).toEqual(matching(/^paths.\/pets.security: is ignored/));
  });
});

describe('a backup', () => {
  async function backupOf(source, id) {
    const { stdout } = await commandOf(source).must('export -');
    const [header, ...items] = stdout.split('\n').filter(Boolean).map(JSON.parse);
    const own = items.slice(0, -1).filter((item) => item.type !== 'totals' && JSON.stringify(item).includes(id));
    return async (target) => {
      const { items: outcomes, warnings } = await target.must('POST /tyk/v1/import', { header, items: own });
      const refused = own.filter((_, at) => outcomes[at].outcome === 'refused').map(({ type }) => type);
      return { refused, errors: [...new Set(outcomes.flatMap(({ error }) => error ?? []))], warnings };
    };
  }
  const importKey = (tenant) =>
    node.must('POST /tyk/v1/keys/import', {
      format: 'sha256',
      rows: [{ tenant, hash: 'ab'.repeat(32), created_at: '2020-01-01T00:00:00Z' }],
    });

  it('gives a new tenant nothing of the deleted one with its id, and opens whole anywhere else', async () => {
    const { id } = await node.must('POST /tyk/v1/tenants', { id: 'remade' });
    await addOwner(node, id, { id: 'ann' });
    const [key, { rows }] = [await addKey(node, id), await importKey(id)];
    const token = await node.must('POST /tyk/v1/tokens', { name: 'CI', role: 'viewer', tenant: id });
    const restoreOld = await backupOf(node, id);
    for (const each of [
      `keys/${key.id}`,
      `keys/${rows[0].id}`,
      `tenants/${id}/owners/ann`,
      `tokens/${token.id}`,
      `tenants/${id}`,
    ])
      await node.must(`DELETE /tyk/v1/${each}`);
    await node.must('POST /tyk/v1/tenants', { id });

    const { refused, errors } = await restoreOld(node);
    expect(refused).toEqual(['tenant', 'owner', 'key', 'key', 'locator', 'token']);
    expect(errors).toEqual(matching(/belongs to a deleted tenant/));
    expect(await use(node, key.key)).toMatch(/^401/);
    expect((await node.must(`GET /tyk/v1/audit?tenant=${id}`)).items).toMatchObject([{ action: 'tenant.create' }]);

    // Its key is dated before the tenant was made.
    await importKey(id);
    const restoreNew = await backupOf(node, id);
    const [fresh] = (await ownCluster({ store: 'embedded', nodes: 1 })).nodes;
    expect(await restoreNew(fresh)).toEqual({ refused: [], errors: [], warnings: undefined });

    const [byHand] = (await ownCluster({ store: 'embedded', nodes: 1 })).nodes;
    await byHand.must('POST /tyk/v1/tenants', { id });
    expect(await restoreOld(byHand)).toEqual({ refused: [], errors: [], warnings: matching(/made apart/) });
    expect((await byHand.must(`GET /tyk/v1/keys/${key.id}`)).status).toBe('active');
  });
});
