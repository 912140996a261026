import { expect, onTestFinished, test } from 'vitest';
import { ownCluster } from '../support/vitest.js';

test('with the shard of the audit log frozen, a write on another shard is made and says so', async () => {
  const cluster = await ownCluster({ store: 'redis-cluster', nodes: 1, conf: { storage: { timeout: 0.5 } } });
  const [node] = cluster.nodes;
  await node.must('POST /tyk/apis', { ...cluster.keyless('shop'), use_keyless: false, org_id: 'acme' });
  const holding = async (pattern) => {
    const found = await Promise.all(cluster.shards.map((shard) => shard.call('keys', pattern)));
    return cluster.shards[found.findIndex((names) => names.length > 0)];
  };
  // Chosen names give the same slots in each run.
  const made = [];
  for (let at = 0; at < 12; at++)
    made.push(await node.must(`POST /tyk/keys/name-${at}`, { org_id: 'acme', access_rights: { shop: {} } }));
  const frozen = await holding('conclave.audit');
  const elsewhere = [];
  for (const { key, key_hash } of made) if ((await holding(`apikey-${key_hash}`)) !== frozen) elsewhere.push(key);
  expect(elsewhere.length).toBeGreaterThan(4);
  let native;
  for (let at = 0; !native; at++) {
    const { id, first_key } = await node.must('POST /tyk/v1/tenants', { id: `t${at}`, name: 'T', first_key: true });
    const needed = [await holding(`conclave.tenant.{${id}}`), await holding(`conclave.key.${first_key.id}`)];
    if (!needed.includes(frozen)) native = first_key;
  }
  const statusWith = async (key) => (await node.send('GET /shop/', { headers: { authorization: key } })).status;
  for (const key of elsewhere) expect(await statusWith(key)).toBe(200);

  frozen.process.signal('SIGSTOP');
  onTestFinished(() => frozen.process.signal('SIGCONT'));
  for (const { status, text } of await Promise.all(elsewhere.map((key) => node.admin(`DELETE /tyk/keys/${key}`)))) {
    expect(status).toBe(503);
    expect(text).toContain('the change (tyk_key.delete) was made, but may be missing from the audit log');
  }
  // An unknown key is also looked for in other formats, which may take the frozen shard.
  for (const key of elsewhere) expect([401, 503]).toContain(await statusWith(key));
  await node.logged(/missing from the audit log/, ({ entry }) => entry.action === 'tyk_key.delete');

  const revoke = await node.admin(`POST /tyk/v1/keys/${native.id}/revoke`, {});
  expect([revoke.status, revoke.text]).toEqual([503, expect.stringContaining('the change (key.revoke) was made')]);
  await node.logged(/missing from the audit log/, ({ entry }) => entry.object === native.id);

  frozen.process.signal('SIGCONT');
  for (const key of elsewhere) await node.respondsWith('GET /shop/', 401, { headers: { authorization: key } });
  expect((await node.must(`GET /tyk/v1/keys/${native.id}`)).status).toBe('revoked');
});
