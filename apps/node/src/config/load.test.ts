import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { removeDir, scratchDir } from '../../../../test/support/processes.js';
import { loadConfig } from './load.ts';

const dir = scratchDir();
afterAll(() => removeDir(dir));

function load(settings, env = {}, name = 'conclave.json') {
  writeFileSync(join(dir, name), JSON.stringify({ secret: 's', ...settings }));
  return loadConfig(join(dir, name), env);
}

test('the environment wins over the file, and CONCLAVE_ over TYK_GW_', async () => {
  const env = {
    TYK_GW_LISTENPORT: '2',
    CONCLAVE_LISTEN_PORT: '3',
    TYK_GW_STORAGE_ADDRS: 'a:1, b:2',
    TYK_GW_STORAGE_USESSL: 'T',
    CONCLAVE_SECRET: '12345',
  };
  const { settings } = await load({ listen_port: 1 }, env);
  expect(settings).toMatchObject({
    listen_port: 3,
    secret: '12345',
    storage: { addrs: ['a:1', 'b:2'], use_ssl: true },
  });
});

test("a file named tyk.conf, or compat, takes Tyk's defaults", async () => {
  const configs = [await load({}), await load({}, {}, 'tyk.conf'), await load({ compat: 'tyk' })];
  expect(configs.map(({ errorStyle }) => errorStyle)).toEqual(['standard', 'tyk', 'tyk']);
});

test('warns of a setting or variable that it does not know', async () => {
  const { warnings } = await load({ listen_prot: 1 }, { CONCLAVE_NOTHING: '1' });
  expect(warnings).toEqual([
    expect.stringMatching(/listen_prot.*did you mean listen_port\?/),
    expect.stringContaining('CONCLAVE_NOTHING'),
  ]);
});

test.each([
  [{ secret: '' }, {}, /secret: is required/],
  [{ cluster: { heartbeat_ms: 1000, ttl_ms: 1000 } }, {}, /cluster\.ttl_ms: must be at least twice/],
  [{}, { CONCLAVE_LISTEN_PORT: 'eighty' }, /CONCLAVE_LISTEN_PORT: expected number/],
  [{ use_db_app_configs: true }, {}, /use_db_app_configs: .* unsafe/],
])('names the fault in %j with %j', async (settings, env, message) => {
  await expect(load(settings, env)).rejects.toThrow(message);
});
