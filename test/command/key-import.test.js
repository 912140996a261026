import { hash } from 'node:crypto';
import { expect, test } from 'vitest';
import { commandOf } from '../support/command.js';
import { sharedCluster } from '../support/vitest.js';

const cluster = sharedCluster({ store: 'embedded', nodes: 1 });
const node = () => cluster().nodes[0];
const run = (words) => commandOf(node())(words);

function importing(lines, flags) {
  node().write('keys.csv', lines.join('\n'));
  return run(`keys import keys.csv --format sha256 --json ${flags}`);
}

test('a dry run finds a key that is listed twice, however far apart, and says what the import then does', async () => {
  const rows = Array.from({ length: 1001 }, (_, at) => `${hash('sha256', `twice-${at}`)},one,`);
  const again = [`${hash('sha256', 'twice-0', 'base64')},one,revoked`, `${hash('sha256', 'twice-1')},two,`];
  const lines = ['hash,tenant,status', ...rows, ...again];
  const dry = (await importing(lines, '--create-tenants --dry-run')).json;
  expect(dry).toMatchObject({
    imported: 1001,
    known: 1,
    errors: [{ row: 1004, error: expect.stringContaining('row 3') }],
    warnings: [expect.stringMatching(/row 1003: has the same key as row 2.*differ/)],
  });
  expect((await node().admin('GET /tyk/v1/tenants/one')).status).toBe(404);
  expect((await importing(lines, '--create-tenants')).json).toMatchObject({ imported: 1001, known: 1, refused: 1 });
  expect((await node().must('GET /tyk/v1/tenants/one')).active_keys).toBe(1001);
  expect((await node().admin('GET /tyk/v1/tenants/two')).status).toBe(404);
});

test('a tenant that is not found is named, and a key whose first row is rejected is taken from its second', async () => {
  await node().must('POST /tyk/v1/tenants', { id: 'here' });
  const digest = hash('sha256', 'second row');
  expect((await importing(['hash,tenant', `${digest},nobody`, `${digest},here`], '--dry-run')).json).toMatchObject({
    imported: 1,
    errors: [{ row: 2, error: 'Tenant not found: nobody; --create-tenants makes it' }],
  });
});

test('a later date settles the order of its column, and commands find the keys by their value', async () => {
  const keys = ['old key/1', 'sk_live_Ab3dEf7h_secret', 'Zz9yXw8v'];
  const dates = ['01/02/2130', '31/01/2130', '3 Mar 2130'];
  const lines = ['hash,expires_at', ...keys.map((key, at) => `${hash('sha256', key)},${dates[at]}`)];
  expect((await importing(lines, '--tenant dated --create-tenants')).json.created_tenants).toEqual(['dated']);
  const found = await Promise.all(keys.map((key) => run(['keys', 'get', key, '--json'])));
  expect(found.map(({ json }) => json.expires_at.slice(0, 10))).toEqual(['2130-02-01', '2130-01-31', '2130-03-03']);
  const { stdout } = await run(['keys', 'revoke', keys[0]]);
  expect(stdout).toBe(`The key ${found[0].json.id} is revoked.\n`);
  expect((await run(['keys', 'get', keys[0], '--json'])).json.status).toBe('revoked');
  expect(await run('keys get no-such-key')).toMatchObject({ code: 1, stderr: expect.stringContaining('not found') });
});
