// `conclave apis` and `conclave plans` on definitions in our own format.
import { expect, test } from 'vitest';
import { session } from '../support/cluster.js';
import { commandOf } from '../support/command.js';
import { startServer } from '../support/http.js';
import { sharedCluster } from '../support/vitest.js';

let [node, run, upstream] = [];
const cluster = sharedCluster({ nodes: 2 }, async (started) => {
  [node, upstream] = [started.nodes[1], started.upstream.url];
  run = commandOf(node);
  await node.must('POST /tyk/v1/tenants', { id: 'acme', name: 'Acme' });
});
const stored = (id) => node.must(`GET /tyk/v1/apis/${id}`);
const own = (id, fields) => ({ kind: 'api', id, path: `/${id}`, upstream, ...fields });
const calling = (path, key) => node.send(`GET ${path}`, { headers: { authorization: key } });
const addKey = async () => (await node.must('POST /tyk/v1/keys', { tenant: 'acme', name: 'Test' })).key;
const describing = (title, fields) => ({
  openapi: '3.0.3',
  info: { title, version: '1' },
  servers: [{ url: upstream }],
  paths: {
    '/pets': {
      get: {
        parameters: [{ name: 'max', in: 'query', schema: { type: 'integer' } }],
        responses: { 200: { description: '', content: { 'application/json': { example: ['Rex'] } } } },
      },
    },
    '/other': { get: {} },
  },
  ...fields,
});

test('flags make the short API, which needs a key and does not pass it on', async () => {
  const { stdout, stderr } = await run.must(`apis add --path /short --target ${upstream} --tenant acme`);
  expect([stdout, stderr]).toEqual([expect.stringMatching(/live at \/short .*\n.*--tenant acme .*--apis short/), '']);
  expect((await run.must('apis get short')).json).toEqual(own('short', { tenant: 'acme' }));
  const key = (await run.must('keys create --tenant acme --name Short --apis short -q')).stdout.trim();
  const { json } = await calling('/short/a', key);
  expect([(await node.send('GET /short/a')).status, json.url, json.headers.authorization]).toEqual([
    401,
    '/a',
    undefined,
  ]);
});

test('each flag has its field, and its text stays text', async () => {
  const name = ['$', '{env.HOME}'].join('');
  await run.must(
    `apis add --path /a --target ${upstream} --id flags --name ${name} --domain a.test --shared --keyless`,
  );
  expect(await stored('flags')).toEqual(
    own('flags', { path: '/a', name: `$${name}`, host: 'a.test', shared: true, auth: 'none' }),
  );
});

test("a script for the first release finds its fields, and can use Tyk's keys and routes", async () => {
  const added = await run.must(`apis add --path /script/ --target ${upstream} --json`);
  expect(added.json).toEqual({
    ...{ key: 'script', status: 'ok', action: 'added', revision: expect.any(Number) },
    ...{ id: 'script', format: 'conclave' },
  });
  const classic = { api_id: 'script', use_keyless: false, proxy: { listen_path: '/script/', target_url: upstream } };
  const [one, all] = await Promise.all([run.must('apis get script --json'), run.must('apis list --json')]);
  expect(one.json).toMatchObject({ ...classic, document: await stored('script') });
  expect(all.json.find(({ api_id }) => api_id === 'script')).toMatchObject(classic);
  const { key } = await node.must('POST /tyk/keys/create', session(['script']));
  expect((await calling('/script/', key)).status).toBe(200);
  node.write('view.json', one.stdout);
  expect(await run('apis add view.json --replace')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/read-only/),
  });
  await node.must('DELETE /tyk/apis/script');
  expect((await calling('/script/', key)).status).toBe(404);
});

test('--replace goes from each format to the other, and history and rollback follow', async () => {
  const add = `apis add --path /both/ --target ${upstream} --tenant acme --replace`;
  const key = await addKey();
  const passedOn = async () => (await calling('/both/', key)).json.headers.authorization;
  await run.must(`${add} --tyk`);
  expect([(await stored('both')).api_id, await passedOn()]).toEqual(['both', key]);
  expect((await run.must(add)).stderr).toMatch(/^The API both was in Tyk's format.*\n$/);
  expect([(await stored('both')).kind, await passedOn()]).toEqual(['api', undefined]);
  node.write('both.json', cluster().keyless('both'));
  await run.must('apis add both.json --replace');
  expect(await stored('both')).toEqual(cluster().keyless('both'));
  await run.must('apis rollback both');
  await run.must('apis delete both');
  expect((await run.must('apis history both')).stdout).toMatch(/deleted\n.*kind.*\n.*api_id.*\n.*\n.*oldest kept\n$/);
  await run.must('apis rollback both');
  expect(await stored('both')).toEqual(own('both', { path: '/both/', tenant: 'acme' }));
});

test('a description goes under openapi, and is checked or mocked only on request', async () => {
  node.write('pets.json', describing('Pets'));
  await Promise.all(
    ['--id plain', '--id checked --validate', '--id mocked --mock'].map((flags) =>
      run.must(`apis add pets.json ${flags}`),
    ),
  );
  expect(await stored('checked')).toEqual(
    own('checked', { name: 'Pets', path: '/checked/', auth: 'none', openapi: describing('Pets') }),
  );
  const paths = ['/plain/pets?max=x', '/checked/pets?max=x', '/mocked/pets?max=x', '/mocked/other'];
  expect(await Promise.all(paths.map((path) => node.send(`GET ${path}`)))).toMatchObject([
    { json: { url: '/pets?max=x' } },
    { status: 422 },
    { json: ['Rex'] },
    { json: { url: '/other' } },
  ]);
  expect((await stored('mocked')).kind).toBe('api');
});

test("a description's security is enforced, and what is not gets a warning with its line", async () => {
  const paths = { '/pets': { get: { security: [{ oauth: ['read'] }] } } };
  const components = { securitySchemes: { oauth: { type: 'oauth2', flows: {} } } };
  node.write('scoped.yaml', JSON.stringify(describing('Scoped', { paths, components }), null, 1));
  const { stderr } = await run.must('apis add scoped.yaml --tenant acme');
  expect(stderr).toMatch(
    /scoped.yaml:\d+: warning: paths.*security: names scopes, which are not checked. Demand them in scopes\n/,
  );
  expect(stderr).toMatch(/securitySchemes.oauth: takes a key of this gateway.* set auth.jwt\n/);
  const statuses = [await node.send('GET /scoped/pets'), await calling('/scoped/pets', `Bearer ${await addKey()}`)];
  expect(statuses.map(({ status }) => status)).toEqual([401, 200]);
});

test('a YAML file comes with the files that it names, and flags prevail over it', async () => {
  node.write('yaml/spec.json', describing('Spec'));
  node.write(
    'yaml/filed.yaml',
    'kind: api\npath: /x\nupstream: {url: "http://a.test", retry: {attempts: 2}}\nopenapi: ./spec.json\n',
  );
  expect((await run.must(`apis add yaml/filed.yaml --path /filed --target ${upstream} --keyless`)).stdout).toMatch(
    /It is open/,
  );
  expect(await stored('filed')).toEqual(
    own('filed', { upstream: { url: upstream, retry: { attempts: 2 } }, openapi: describing('Spec'), auth: 'none' }),
  );
});

test.each([
  [
    'a misspelt field',
    'kind: api\npath: /bad\nupstream: http://a.test\nrate_limt: 1/s',
    '',
    /bad.yaml:4: error: rate_limt: .*rate_limit\?/,
  ],
  ['a missing file', 'kind: api\npath: /bad\nopenapi: gone.yaml', '', /line 3, openapi: .*does not exist/],
  ['a plan', 'kind: plan', '', /holds a plan, not an API; `conclave apply`/],
  ['--tyk', 'kind: api', ' --tyk', /leave out --tyk/],
])('a file in our format is rejected for %s', async (_, text, flags, cause) => {
  node.write('bad.yaml', text);
  expect(await run(`apis add bad.yaml${flags}`)).toMatchObject({ code: 1, stderr: expect.stringMatching(cause) });
});

test("a path that only Tyk's format takes is written in that format", async () => {
  const { json, stderr } = await run.must(`apis add --path /colon/:id --target ${upstream} --json`);
  expect([json.format, stderr]).toEqual(['tyk', expect.stringMatching(/^The API is written in Tyk's format.*colon/)]);
});

test.each([
  ['admin_route_not_found', 404, () => true],
  ['format_not_supported', 409, (method) => method !== 'GET'],
])("a cluster that responds with %s gets Tyk's format, but no file in ours", async (code, status, refuses) => {
  // Stands for a node of the first release, or for a newer one beside it.
  const earlier = await startServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString() || undefined;
    const isRefused = request.url.startsWith('/tyk/v1/apis') && refuses(request.method);
    const result = isRefused
      ? { status, json: { code, error: 'No' } }
      : await node.admin(`${request.method} ${request.url}`, body);
    response.writeHead(result.status, { 'cache-control': 'no-store' }).end(JSON.stringify(result.json));
  });
  cluster().own(earlier);
  const { stderr } = await run.must(`apis add --path /${code} --target ${upstream} --url ${earlier.url}`);
  expect(stderr).toMatch(/^The API is written in Tyk's format, since a node runs an earlier release.*\n$/);
  expect(await stored(code)).toMatchObject({ api_id: code, strip_auth_data: true });
  node.write('newer.json', own('newer'));
  expect(await run(`apis add newer.json --url ${earlier.url}`)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(status === 404 ? /earlier release/ : /Until all are upgraded/),
  });
});

test('the list shows the format, and how far an API is open', async () => {
  const apis = [
    own('l-inner', { path: undefined, internal: true, active: false }),
    own('l-mixed', { routes: [{ match: 'GET /health', auth: 'none' }] }),
    cluster().keyless('l-tyk'),
  ];
  await node.must('POST /tyk/v1/apply', { apis });
  const rows = (await run.must('apis list')).stdout.match(/^l-.*/gm).map((row) => row.split(/ {2,}/).slice(3));
  expect(rows).toEqual([
    ['(internal)', upstream, 'protected, inactive', 'conclave'],
    ['/l-mixed', upstream, 'partly open', 'conclave'],
    ['/l-tyk/', `${upstream}/`, 'open', 'classic'],
  ]);
});

test('a plan in our format keeps it, and what `plans set` cannot say', async () => {
  const plan = {
    kind: 'plan',
    id: 'gold',
    apis: [{ id: 'planned', allow: 'GET /a' }],
    quota: '500/month',
    tags: ['a'],
  };
  await node.must('POST /tyk/v1/apply', { apis: [own('planned')], policies: [plan] });
  await run.must('plans set gold --rate 10/min');
  expect((await node.must('GET /tyk/v1/policies/gold/history')).items[0].document).toEqual({
    ...plan,
    rate_limit: '10/min',
  });
  expect((await run.must('plans list')).stdout).toMatch(/gold +10\/min +500\/month +key +- +planned/);
  await run.must('plans delete gold');
  expect((await node.admin('GET /tyk/v1/plans/gold')).status).toBe(404);
});
