// A write is made once, whatever becomes of its first attempt.
import { describe, expect, test } from 'vitest';
import { sharedCluster } from '../support/vitest.js';
import { clientOf, errorOf, frontOf, onWrites } from './support.js';

const auditOf = async (node, query) =>
  (await node.must(`GET /tyk/v1/audit?${query}`)).items.map(({ action }) => action).reverse();

describe.each(['redis', 'redis-cluster', 'embedded'])('on %s', (store) => {
  const cluster = sharedCluster({ store, nodes: 2 });
  const verify = async (key) => (await cluster().nodes[0].must('POST /tyk/v1/keys/verify', { key })).code;

  test('each write whose response is lost is made once, and gives its first result', async () => {
    const [first, second] = cluster().nodes;
    async function write(line, options) {
      const losing = await frontOf(first, onWrites('lose'));
      const result = await clientOf([losing, second]).request(line, options);
      expect(losing.writes()).toHaveLength(1);
      return result;
    }
    const tenant = await write('POST /tyk/v1/tenants', { body: { id: 'acme', first_key: true } });
    const owner = { tenant: 'acme', owner: 'ada' };
    await write('POST /tyk/v1/tenants/{tenant}/owners', { path: owner, body: { id: 'ada' } });
    await write('DELETE /tyk/v1/tenants/{tenant}/owners/{owner}', { path: owner });
    const made = await write('POST /tyk/v1/keys', { body: { tenant: 'acme', name: 'Server' } });
    const headers = { 'if-match': made.etag };
    await write('PATCH /tyk/v1/keys/{id}', { path: made, body: { name: 'Renamed' }, headers });
    const rotated = await write('POST /tyk/v1/keys/{id}/rotate', { path: made, body: { overlap_seconds: 600 } });
    const regenerated = await write('POST /tyk/v1/keys/{id}/regenerate', { path: rotated });
    expect(await Promise.all([tenant.first_key, made, rotated, regenerated].map(({ key }) => verify(key)))).toEqual([
      'valid',
      'valid',
      'key_unknown',
      'valid',
    ]);
    expect(await write('POST /tyk/v1/keys/{id}/revoke', { path: made })).toMatchObject({ already_revoked: false });
    const { token, id } = await write('POST /tyk/v1/tokens', { body: { name: 'CI', role: 'viewer', tenant: 'acme' } });
    expect((await clientOf([first], { token }).request('GET /tyk/v1/whoami')).actor).toBe(`token:${id}`);
    await write('DELETE /tyk/v1/tokens/{id}', { path: { id } });

    expect((await auditOf(second, 'tenant=acme')).sort()).toEqual([
      ...['key.create', 'key.create', 'key.create', 'key.edit', 'key.regenerate', 'key.revoke', 'key.rotate'],
      ...['owner.create', 'owner.delete', 'tenant.create', 'token.create', 'token.delete'],
    ]);
    expect(await write('POST /tyk/v1/tenants', { body: { id: 'bare' } })).not.toHaveProperty('first_key');

    const { revision } = await first.must('GET /tyk/cluster');
    const api = { kind: 'api', id: 'shop', path: '/shop', upstream: cluster().upstream.url };
    expect(await write('POST /tyk/v1/apis', { body: api })).toMatchObject({ revision: revision + 1 });
    expect(await write('DELETE /tyk/v1/apis/{id}', { path: api })).toMatchObject({ revision: revision + 2 });
  });

  test('attempts at the same moment on two nodes make one tenant with one key', async () => {
    const body = { id: 'race', first_key: true };
    const attempt = (node) => node.admin('POST /tyk/v1/tenants', body, { 'idempotency-key': 'race' });
    const responses = await Promise.all([...cluster().nodes, ...cluster().nodes, ...cluster().nodes].map(attempt));
    const { json: last } = await attempt(cluster().nodes[0]);
    // There the result is stored in a commit of its own, a moment after the write.
    const allowed = [last.first_key.key, ...(store === 'redis-cluster' ? ['write_repeated'] : [])];
    for (const { json } of responses) expect(allowed).toContain(json.code ?? json.first_key.key);
    expect((await auditOf(cluster().nodes[0], 'tenant=race')).sort()).toEqual(['key.create', 'tenant.create']);
  });
});

describe('after an attempt that may have been made', () => {
  let node;
  const cluster = sharedCluster({ nodes: 1 }, async ({ nodes }) => {
    [node] = nodes;
    await node.must('POST /tyk/v1/tenants', { id: 'acme' });
  });
  const create = (client, name, options) =>
    client.request('POST /tyk/v1/keys', { body: { tenant: 'acme', name }, ...options });
  const countOf = async (name) => (await node.must(`GET /tyk/v1/keys?name=${name}`)).items.length;
  const results = () => cluster().redis.call('keys', 'conclave.idempotency.result.*');

  /** As the first release: it has no path under `once`, and it ignores the idempotency key of a new key. */
  const asFirstRelease = (isLost) => (request) => {
    if (request.line.startsWith('GET ')) return undefined;
    if (request.line.includes('/once/'))
      return (response) =>
        response.writeHead(404).end('{"error":"No such admin route","code":"admin_route_not_found"}');
    delete request.headers['idempotency-key'];
    return isLost ? 'lose' : undefined;
  };

  test('a first attempt that arrives late makes nothing, even once the result has expired', async () => {
    const holding = await frontOf(node, onWrites('hold'));
    await create(clientOf([holding, node]), 'late');
    await cluster().redis.call('del', ...(await results()));
    expect([await holding.release(), await countOf('late')]).toEqual([[409], 1]);
  });

  test("the caller's own key repeats a write in a later call, for that caller and that body only", async () => {
    const options = { idempotencyKey: 'order-1047-b2f1' };
    const { token } = await node.must('POST /tyk/v1/tokens', { name: 'Other', role: 'admin' });
    const { key } = await create(clientOf([node]), 'own', options);
    expect((await create(clientOf([node]), 'own', options)).key).toBe(key);
    expect((await create(clientOf([node], { token }), 'own', options)).key).not.toBe(key);
    expect((await create(clientOf([node]), 'own too', options)).key).not.toBe(key);

    const stored = await cluster().redis.call('mget', ...(await results()));
    const readable = stored.map((text) => text + Buffer.from(JSON.parse(text).text, 'base64')).join() + node.output;
    for (const secret of [key.split('_').at(-1), options.idempotencyKey]) expect(readable).not.toContain(secret);

    await cluster().redis.call('del', ...(await results()));
    expect(await errorOf(create(clientOf([node]), 'own', options))).toMatchObject({
      code: 'write_repeated',
      outcomeUnknown: true,
    });
    expect(await countOf('own')).toBe(3);
  });

  test('a write that no node would recognise is not sent again, and its outcome is called unknown', async () => {
    const [losing, other] = [await frontOf(node, onWrites('lose')), await frontOf(node)];
    const body = { org_id: 'acme', access_rights: { shop: { api_id: 'shop' } } };
    expect(await errorOf(clientOf([losing, other]).request('POST /tyk/keys', { body }))).toMatchObject({
      code: 'unreachable',
      outcomeUnknown: true,
      message: expect.stringContaining('may or may not have been made'),
    });
    expect([losing.writes().length, other.requests]).toEqual([1, []]);
  });

  test('a node of the first release makes a key, but is never the first or the second of two attempts', async () => {
    const [old, oldLosing] = [await frontOf(node, asFirstRelease(false)), await frontOf(node, asFirstRelease(true))];
    const losing = await frontOf(node, onWrites('lose'));
    expect(await create(clientOf([old]), 'plain')).toHaveProperty('key');
    expect(await errorOf(create(clientOf([oldLosing, node]), 'first'))).toMatchObject({ outcomeUnknown: true });
    expect(await create(clientOf([losing, old, node]), 'second')).toHaveProperty('key');
    expect(await errorOf(create(clientOf([losing, old], { rounds: 1 }), 'third'))).toMatchObject({
      outcomeUnknown: true,
      message: expect.stringContaining('it runs an earlier release'),
    });
    expect(await Promise.all(['plain', 'first', 'second', 'third'].map(countOf))).toEqual([1, 1, 1, 1]);
  });

  test('a rejection does not claim that nothing was made', async () => {
    await node.must('POST /tyk/v1/plans', { id: 'gone' });
    const client = clientOf([await frontOf(node, onWrites('lose')), node]);
    expect(await errorOf(client.request('DELETE /tyk/v1/plans/{id}', { path: { id: 'gone' } }))).toMatchObject({
      code: 'plan_not_found',
      outcomeUnknown: true,
    });
  });
});
