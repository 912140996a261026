import { createHmac } from 'node:crypto';
import { expect, test } from 'vitest';
import { using } from '../support/cluster.js';
import { commandOf } from '../support/command.js';
import { sharedCluster } from '../support/vitest.js';

let [node, run] = [];
const cluster = sharedCluster({ store: 'embedded', nodes: 1 }, ({ nodes }) => {
  [node] = nodes;
  run = commandOf(node);
});

test('keys import takes more rows than one call holds, names bad rows, and is safe to run twice', async () => {
  await node.must('POST /tyk/apis', cluster().api('shop'));
  await node.must('POST /tyk/v1/tenants', { id: 'acme' });
  const hashOf = (at) => createHmac('sha256', 'their secret').update(`old-${at}`).digest('base64');
  const rows = Array.from({ length: 1002 }, (_, at) => `${hashOf(at)};Key ${at};`);
  node.write(
    'keys.csv',
    ['\ufeffHash;Name;Tenant', ...rows, '', 'short;Bad;', `${hashOf('x')};Lost;nobody`].join('\r\n'),
  );
  node.write('secret.txt', 'their secret\r\n');
  const line = 'keys import keys.csv --format hmac-sha256 --tenant acme --apis shop';
  const use = async () => (await node.send('GET /shop/', using('old-1001'))).status;

  const dry = await run(`${line} --dry-run`, { env: { CONCLAVE_IMPORT_SECRET: 'their secret' } });
  expect([dry.code, dry.stdout, await use()]).toEqual([
    1,
    'Would import 1,002 keys; 0 known already, 2 refused.\n',
    401,
  ]);
  expect(dry.stderr).toMatch(/^keys.csv, row 1005: hash: expected 32 bytes.*\nkeys.csv, row 1006: .*enant/);
  const real = () => run(`${line} --hmac-secret-file secret.txt --json`);
  expect([(await real()).json, await use()]).toMatchObject([{ imported: 1002, known: 0, refused: 2 }, 200]);
  expect((await real()).json).toMatchObject({ imported: 0, known: 1002, refused: 2 });
  expect((await run(line)).stderr).toContain('needs its secret');
});

test('validate names the file, line and path of each error, and one broken file stops no other', async () => {
  const files = {
    'a.json':
      '\ufeff{\r\n  // The shop\r\n  "Proxy": {\r\n    "listen_path": "/a/",\r\n    "target_url": 7,\r\n  },\r\n}',
    'b.yaml': Buffer.from(
      '\ufeffuse_keyles: true\nproxy: {listen_path: /b/, target_url: "http://b"}\ngraphql:\n  enabled: true\n',
      'utf16le',
    ),
    'c.json': '{\n"api_id": "c"\n"name": 1}',
    'conclave.yaml': '$schema: x\nsecret: s\nstorage:\n  hots: redis\n',
    'd.json': cluster().api('d'),
    'e.yml': 'proxy:\n  target_url: http://e\n  listen_path: /d/\n',
    'f.json': cluster().api('f', { proxy: { target_url: 'env://NOT_SET_HERE' } }),
    'plans.json': '{\n"free": {"rate": 1, "per": 1},\n"pro.v2": {\n"rate": "many"}}',
  };
  for (const [name, content] of Object.entries(files)) node.write(`check/${name}`, content);
  const { code, stdout } = await run('validate check');
  expect([code, ...stdout.split('\n')]).toEqual([
    1,
    ...[
      /^check\/a.json:5: error: proxy.target_url: expected string/,
      /^check\/b.yaml:1: warning: use_keyles: .*did you mean use_keyless\?/,
      /^check\/b.yaml:4: error: graphql.enabled: is not supported/,
      /^check\/c.json:3: error: column 1: not valid JSON/,
      /^check\/conclave.yaml:4: warning: storage.hots: .*did you mean host/,
      /^check\/e.yml:3: error: proxy.listen_path: is taken by check\/d.json/,
      /^check\/f.json:1: warning: proxy.target_url: env:\/\/NOT_SET_HERE is not set here/,
      /^check\/plans.json:4: error: pro.v2.rate: expected number/,
      /^8 files, 5 errors, 3 warnings$/,
    ].map((pattern) => expect.stringMatching(pattern)),
    '',
  ]);
  expect(await run('validate check/d.json check/conclave.yaml --json')).toMatchObject({
    code: 0,
    json: { valid: true },
  });
});
