import { createHash, createHmac } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { STORES } from '../support/cluster.js';
import { sharedCluster } from '../support/vitest.js';
import { addTenant, define, shared, use } from './support.js';

const sha256 = (text, encoding = 'hex') => createHash('sha256').update(text).digest(encoding);

const FORMATS = [
  ['sk-old-0123456789', { format: 'sha256' }, { hash: sha256('sk-old-0123456789').toUpperCase() }],
  [
    'old-hmac-key',
    { format: 'hmac-sha256', secret: 'their pepper' },
    { hash: createHmac('sha256', 'their pepper').update('old-hmac-key').digest('base64') },
  ],
  [
    'old.live.k1.s3cr.et',
    { format: 'salted' },
    { prefix: 'old', key_id: 'k1', salt: 'NaCl', hash: sha256('NaCls3cr.et') },
  ],
  [
    'old_user_k2_sec_retAbC123',
    { format: 'prefixed' },
    { prefix: 'old_', key_id: 'k2', hash: sha256('sec_ret', 'base64url') },
  ],
  ['k3:the:secret', { format: 'id-secret' }, { key_id: 'k3', hash: sha256('the:secret') }],
];

describe.each(STORES)('imported keys (%s)', (store) => {
  let [a, b] = [];
  let tenant;
  sharedCluster({ store, nodes: 2 }, async (cluster) => {
    [a, b] = cluster.nodes;
    await define(a, 'apis', shared(cluster, 'shop'));
    tenant = await addTenant(a);
  });
  const run = async (job, ...rows) =>
    (await a.must('POST /tyk/v1/keys/import', { ...job, rows: rows.map((row) => ({ tenant, ...row })) })).rows;

  it.each(FORMATS)('keeps %s working, once however often it is imported', async (key, job, row) => {
    expect(await run({ ...job, dry_run: true }, row)).toEqual([{ outcome: 'imported' }]);
    expect(await use(b, key)).toBe('401 key_unknown');
    const [{ id }, repeat] = await run(job, row, row);
    expect([repeat.outcome, await use(b, key)]).toEqual(['known', 200]);
    expect(await use(b, key.replace(/e(?=[^e]*$)|9$/, 'x'))).toBe('401 key_unknown');
    expect(await run(job, row)).toEqual([{ outcome: 'known', id }]);

    const native = await a.must(`POST /tyk/v1/keys/${id}/regenerate`);
    expect([await use(b, key), await use(b, native.key)]).toEqual(['401 key_unknown', 200]);
    await a.must(`DELETE /tyk/v1/keys/${id}`);
    expect([(await run(job, row))[0].outcome, await use(b, key)]).toEqual(['known', '401 key_unknown']);
  });

  it('names the error of each row, and takes the others', async () => {
    const good = {
      prefix: 'old',
      key_id: 'good',
      salt: '',
      hash: sha256('secret'),
      expires_at: '2001-01-01T00:00:00Z',
    };
    const rows = await run(
      { format: 'salted' },
      { ...good, prefix: 'cnv' },
      { ...good, hash: 'abc' },
      { ...good, key_id: undefined },
      { ...good, key_id: 'lost', tenant: 'none' },
      good,
      { ...good, hash: sha256('other') },
    );
    expect(rows.map(({ outcome, error }) => error ?? outcome)).toEqual([
      'prefix: native keys start with cnv',
      'hash: expected 32 bytes in hex or base64',
      'key_id: the format salted needs it',
      'Tenant not found: none',
      'imported',
      'key_id: another key has it',
    ]);
    expect(await use(b, 'old.live.good.secret')).toBe('401 key_expired');
  });
});
