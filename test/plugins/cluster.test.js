// Three nodes, of which the last has two workers.
import { expect, test } from 'vitest';
import { commandOf } from '../support/command.js';
import { startLoad, startServer } from '../support/http.js';
import { reservePort } from '../support/ports.js';
import { ownCluster, sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { apiOf, apply, bundled, ENABLED, metricOf, pluginWith, STAMP } from './support.js';

const cluster = sharedCluster({ nodes: 2, conf: { ...ENABLED, secrets: { TOKEN: 'a-private-token' } } }, (started) =>
  started.addNode({ conf: { workers: 2 } }),
);
const node = (at = 1) => cluster().nodes[at];

/** Twice to each node, which reaches both workers. */
async function everywhere(line, options) {
  const responses = [];
  for (const at of [0, 0, 1, 1, 2, 2]) responses.push(await node(at).send(line, options));
  return responses;
}
const textsOf = async (line) => [...new Set((await everywhere(line)).map(({ text }) => text))];

/** A plugin and an API of that name which uses it. */
const filesOf = (name, source, use, fields) => ({
  [`plugins/${name}.ts`]: source,
  [`${name}.json`]: apiOf(cluster(), name, { plugins: [{ name, ...use }], ...fields }),
});
const saying = (text) => pluginWith(`request: () => new Response('${text}')`);

test('a file that is applied runs on every node and worker, and on a node that joins later with no files', async () => {
  const files = filesOf('stamp', STAMP, { config: { text: 'hello' } });
  const { stdout } = await apply(node(), files);
  expect(stdout).toMatch(/^\+ plugin stamp\n\+ api stamp\nRevision \d+ is live: 2 added/);
  const late = await cluster().addNode();
  for (const { json } of [...(await everywhere('GET /stamp/')), await late.send('GET /stamp/')])
    expect([json.stamp, json.headers['x-stamp']]).toEqual(['hello', 'hello']);
  expect(await late.send('GET /stamp/', { headers: { 'x-blocked': '1' } })).toMatchObject({ status: 403, text: 'No' });
  await late.stop();
  expect((await apply(node(), files)).stdout).toMatch(/^Nothing differs/);
});

test('edits swap in under load with no request lost, and each request sees one version', async () => {
  const version = (n) =>
    pluginWith(`
      async request(ctx) { await new Promise((resolve) => setTimeout(resolve, 5)); ctx.request.headers.set('x-v', '${n}'); },
      async response(ctx) { if ((await ctx.response.json()).headers['x-v'] !== '${n}') ctx.response.status = 409; }`);
  await apply(node(), filesOf('swap', version(0)));
  const load = startLoad((number) => node(number % 3).send('GET /swap/'), 6);
  for (const n of [1, 2, 3]) {
    await apply(node(n % 3), { 'plugins/swap.ts': version(n) });
    expect((await everywhere('GET /swap/')).map(({ json }) => json.headers['x-v'])).toEqual(Array(6).fill(`${n}`));
  }
  expect(Object.keys(await load.stop())).toEqual(['200']);
});

test.each([
  ['a syntax error', 'export default {', 'plugins/steady.ts:1: error: Expected identifier'],
  ['a throw as it loads', `${saying('new')}throw new Error('Oops');`, 'Error: Oops (plugins/steady.ts:3:7)'],
  ['an exit as it loads', `${saying('new')}process.exit(1);`, 'it calls process.exit as it loads'],
  ['a misspelt hook', pluginWith('onRequest() {}'), 'onRequest is not a hook'],
  [
    'a schema that a stored API does not fit',
    pluginWith('', "{ schema: { required: ['a'] } }"),
    'it does not fit the API "steady", at plugins[0].config.a: is required',
  ],
])('an edit with %s changes nothing', async (_, source, message) => {
  await apply(node(), filesOf('steady', saying('old')));
  const { code, stderr } = await apply(node(), {
    'plugins/steady.ts': source,
    'other.json': apiOf(cluster(), 'other'),
  });
  expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
  expect(await textsOf('GET /steady/')).toEqual(['old']);
  expect((await node().send('GET /other/')).status).toBe(404);
});

test('the admin API checks a plugin and a config as the command does', async () => {
  await apply(node(), filesOf('typed', pluginWith('', "{ schema: { properties: { n: { type: 'number' } } } }")));
  const put = async (use) =>
    (await node().admin('PUT /tyk/v1/apis/typed', apiOf(cluster(), 'typed', { plugins: [use] }))).text;
  expect(await put({ name: 'typed', config: { n: 'one' } })).toContain('plugins[0].config.n: must be number');
  expect(await put({ name: 'typed', secrets: ['LACKING'] })).toContain('{secrets.LACKING} is not set');
  expect(await put('typde')).toContain('which does not exist; did you mean typed?');
  const sent = await node().admin('POST /tyk/v1/apply', { plugins: [bundled('typed', 'oops(')] });
  expect(sent.json.code).toBe('invalid_plugin');
  expect((await node().admin('POST /tyk/v1/apply', { plugins: [bundled('big', ' '.repeat(3 << 20))] })).text).toContain(
    'larger than 2 MiB',
  );
});

test('history, rollback, delete and the audit log', async () => {
  const run = commandOf(node(2)).must;
  for (const text of ['one', 'two']) await apply(node(), filesOf('rolled', saying(text)));
  const listed = (await run('plugins list --json')).json.find(({ id }) => id === 'rolled');
  expect(listed).toMatchObject({ apis: ['rolled'], problem: null });
  expect((await run('plugins history rolled')).stdout.split('\n')[1]).toContain(`bundle ${listed.digest}`);
  await run('plugins rollback rolled');
  await node().must('GET /tyk/reload/group?block=true');
  expect(await textsOf('GET /rolled/')).toEqual(['one']);

  expect((await commandOf(node())('plugins delete rolled')).stderr).toContain('while APIs use it: rolled');
  await node().must('DELETE /tyk/v1/apis/rolled');
  await run('plugins delete rolled');
  expect((await node().admin('POST /tyk/v1/apis/rolled/rollback', {})).text).toContain('which does not exist');
  await run('plugins rollback rolled');
  const { items } = await node().must('GET /tyk/v1/audit?action=plugin&object=rolled');
  expect(items.map(({ action }) => action.slice(7))).toEqual(['rollback', 'delete', 'rollback', 'edit', 'create']);
});

test('only an admin that is bound to no tenant can have code run', async () => {
  await node().must('POST /tyk/v1/tenants', { id: 'acme' });
  const plugins = [bundled('mine', 'throw new Error("It has run")')];
  async function applyAs(fields, dry_run) {
    const { token } = await node().must('POST /tyk/v1/tokens', { name: 'other', ...fields });
    return node().admin('POST /tyk/v1/apply', { plugins, dry_run }, { 'x-tyk-authorization': token });
  }
  expect((await applyAs({ role: 'admin', tenant: 'acme' }, false)).status).toBe(403);
  expect((await applyAs({ role: 'viewer' }, false)).status).toBe(403);
  expect((await applyAs({ role: 'viewer' }, true)).json).toMatchObject({
    refusals: [],
    warnings: [expect.stringContaining('not checked')],
  });
  expect((await applyAs({ role: 'admin' }, true)).json.refusals[0].error).toContain('It has run');
});

test("a caller's quota and the store are exact over all nodes and workers, and analytics name the caller", async () => {
  const source = pluginWith(`
    authenticate: (ctx) => ({ id: 'ann', plan: 'thirty' }),
    async transform(ctx) { ctx.count('admitted'); return new Response(String(await ctx.store.increment('n', { ttlSeconds: 600 }))); }`);
  const plan = { kind: 'plan', id: 'thirty', quota: '30/day' };
  await apply(node(), { ...filesOf('exact', source, {}, { auth: 'plugin' }), 'plan.json': plan });
  const responses = await Promise.all(Array.from({ length: 60 }, (_, at) => node(at % 3).send('GET /exact/')));
  const numbers = responses.flatMap(({ status, text }) => (status === 200 ? Number(text) : []));
  expect(numbers.sort((a, b) => a - b)).toEqual(Array.from({ length: 30 }, (_, at) => at + 1));
  expect(responses.filter(({ status }) => status === 429)).toHaveLength(30);
  const counts = await Promise.all(
    [0, 1, 2].map((at) => metricOf(node(at), 'conclave_plugin_counter_total{plugin="exact",name="admitted"}')),
  );
  expect(counts.reduce((sum, count) => sum + (count || 0), 0)).toBe(30);
  await until(
    'all are in the totals',
    async () => (await node().must('GET /tyk/analytics?key=plugin:ann')).total.requests === 60,
  );
});

test('a tenant that a plugin names gives its plan, and is turned away once it is disabled', async () => {
  const source = pluginWith(
    "authenticate: () => ({ id: 'bob', tenant: 'beta' }), transform: (ctx) => Response.json(ctx.caller)",
  );
  const tenant = { kind: 'tenant', id: 'beta', plan: 'gold' };
  const plan = { kind: 'plan', id: 'gold', shared: true };
  await apply(node(), {
    ...filesOf('tenants', source, {}, { auth: 'plugin' }),
    'more.json': JSON.stringify([plan, tenant]),
  });
  for (const { json } of await everywhere('GET /tenants/'))
    expect(json).toMatchObject({ tenant: 'beta', plan: 'gold' });
  await node().must('PATCH /tyk/v1/tenants/beta', { disabled: true });
  for (const { json } of await everywhere('GET /tenants/')) expect(json.code).toBe('key_disabled');
});

test('an error is logged at its line of the source, with no secret, and a trial shows it', async () => {
  const files = {
    ...filesOf(
      'failing',
      `import { fail } from './lib/fail.ts';\n${pluginWith("request() {}, transform: (ctx) => fail(ctx.secret('TOKEN'))")}`,
      { secrets: ['TOKEN'] },
    ),
    'plugins/lib/fail.ts':
      'type Text = string;\n\nexport function fail(text: Text) {\n  throw new Error("With " + text);\n}\n',
  };
  await apply(node(), files);
  const { status, text } = await node().send('GET /failing/');
  expect([status, text]).toEqual([500, expect.not.stringMatching(/With|fail\.ts/)]);
  const { stack } = await node().logged(/hook failed/, ({ plugin }) => plugin === 'failing');
  expect(stack).toMatch(
    /^Error: With secrets:\/\/TOKEN\n +at fail \(plugins\/lib\/fail.ts:4:9\)\n.*\(plugins\/failing.ts:3:\d+\)$/,
  );
  const trial = await node().must('POST /tyk/v1/trial', { path: '/failing/' });
  expect(trial.plugins).toEqual([
    { name: 'failing', hook: 'request', result: 'passed', error: null, duration_ms: expect.any(Number) },
    {
      name: 'failing',
      hook: 'transform',
      result: 'failed',
      error: 'Error: With secrets://TOKEN (plugins/lib/fail.ts:4:9)',
      duration_ms: expect.any(Number),
    },
  ]);
  expect(trial.steps).toContainEqual({ stage: 'plugin:failing', outcome: 'refused' });
  expect(node().output).not.toContain('a-private-token');
});

test('errors that nothing catches end no node and no worker', async () => {
  const source = `import { connect } from 'node:net';\n${pluginWith(`request(ctx) {
    setTimeout(() => { throw new Error('In a timer'); });
    setImmediate(() => { throw 'a text'; });
    Promise.reject(new Error('Rejected'));
    Promise.reject(undefined);
    ctx.fetch('http://127.0.0.1:${await reservePort()}/');
    connect(${await reservePort()}, '127.0.0.1');
  }`)}`;
  await apply(node(), filesOf('stray', source));
  expect((await everywhere('GET /stray/')).map(({ status }) => status)).toEqual(Array(6).fill(200));
  for (const at of [0, 1, 2]) {
    const strays = (plugin) => metricOf(node(at), `conclave_plugin_failures_total{plugin="${plugin}",cause="stray"}`);
    await until('all are counted', async () => (await strays('stray')) + (await strays('{unknown}')) === 12);
    expect((await node(at).logged(/outside any hook/, ({ stack }) => /Rejected/.test(stack))).stack).toContain(
      'plugins/stray.ts:6',
    );
  }
  expect(node(2).log.filter(({ msg }) => /worker has ended/.test(msg))).toEqual([]);
});

test('a node with plugins off rejects their APIs, says why, runs no code, and may be the master', async () => {
  const own = await ownCluster({ nodes: 1 });
  const [off, on] = [own.nodes[0], await own.addNode({ conf: ENABLED })];
  const files = {
    'plugins/stamp.ts': `${STAMP}console.log('It has loaded');`,
    'shop.json': apiOf(own, 'shop', { plugins: [{ name: 'stamp', on_error: 'skip' }] }),
    'plain.json': apiOf(own, 'plain'),
  };
  expect(await apply(off, files)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Plugins are off on this node; set plugins.enabled'),
  });
  expect(await apply(on, files)).toMatchObject({
    code: 0,
    stderr: expect.stringContaining(`Plugins are off on ${off.id}`),
  });
  expect(await off.send('GET /shop/')).toMatchObject({
    status: 503,
    text: expect.stringContaining('stamp: plugins are off here'),
  });
  expect(own.upstream.hits).toBe(0);
  expect([(await off.send('GET /plain/')).status, (await on.send('GET /shop/')).status]).toEqual([200, 200]);
  expect(await commandOf(on)('doctor')).toMatchObject({ code: 1, stdout: expect.stringContaining(`off on ${off.id}`) });
  expect((await commandOf(off)('doctor')).stdout).toContain('cannot run the plugin stamp');
  expect((await on.must('GET /tyk/v1/plugins')).nodes_without_plugins).toEqual([off.id]);
  await on.logged(/It has loaded/);
  expect(off.output).not.toContain('It has loaded');
});

test('a trace has a span for each hook', async () => {
  const own = await ownCluster({ store: 'embedded', conf: ENABLED });
  const spans = [];
  const collector = own.own(
    await startServer(async (incoming, response) => {
      spans.push(...JSON.parse(Buffer.concat(await incoming.toArray())).resourceSpans[0].scopeSpans[0].spans);
      response.end();
    }),
  );
  const traced = await own.addNode({ conf: { opentelemetry: { enabled: true, endpoint: collector.url } } });
  await apply(traced, { 'plugins/stamp.ts': STAMP, 'shop.json': apiOf(own, 'shop', { plugins: ['stamp'] }) });
  await traced.send('GET /shop/');
  await until('the spans have come', () => spans.length === 3);
  const [parent, ...children] = spans;
  expect(children.map(({ name }) => name)).toEqual(['plugin stamp request', 'plugin stamp response']);
  for (const child of children) {
    expect(child).toMatchObject({ traceId: parent.traceId, parentSpanId: parent.spanId });
    const times = [parent.startTimeUnixNano, child.startTimeUnixNano, child.endTimeUnixNano, parent.endTimeUnixNano];
    expect(times).toEqual(times.toSorted());
  }
});
