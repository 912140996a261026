import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { commandOf } from '../support/command.js';
import { ownCluster, sharedCluster } from '../support/vitest.js';

let [node, run] = [];
const cluster = sharedCluster({ nodes: 2 }, ({ nodes }) => {
  node = nodes[1];
  run = commandOf(node);
});
const retrying = (id) => cluster().keyless(id, { proxy: { retries: 3 } });
const RETRIES = /proxy\.retries: is unknown/;
const asYaml = (...documents) => documents.map((document) => stringify(document)).join('---\n');

test('each way in through the admin API gives warnings, also for a write that changes nothing', async () => {
  const responses = [
    await node.must('POST /tyk/apis', retrying('one')),
    await node.must('PUT /tyk/apis/one', retrying('one')),
    await node.must('POST /tyk/v1/apply', { apis: [retrying('two')], dry_run: true }),
    await node.must('POST /tyk/v1/apply', { apis: [retrying('two')] }),
  ];
  for (const { warnings } of responses) expect(warnings).toEqual([expect.stringMatching(RETRIES)]);
  const twice = JSON.stringify(cluster().keyless('twice')).replace('{', '{"use_keyless":false,');
  expect((await node.must('POST /tyk/apis', twice)).warnings).toEqual([expect.stringMatching(/use_keyless: .*twice/)]);
  const { warnings } = await node.must('POST /tyk/policies', { id: 'p', access_rights: { one: {}, gone: {} } });
  expect(warnings).toEqual([expect.stringMatching(/"gone", which does not exist/)]);
  expect((await node.must('POST /tyk/apis', cluster().keyless('clean'))).warnings).toBeUndefined();
  expect((await run('doctor')).stdout).toMatch(RETRIES);
});

test('validate, diff and apply give them with the line, and app_path in the log', async () => {
  node.write('warned/a.yaml', asYaml(cluster().keyless('first'), retrying('second')));
  const line = /a\.yaml:\d\d: warning: .*proxy\.retries: is unknown/;
  expect(await run('validate --strict warned')).toMatchObject({ code: 1, stdout: expect.stringMatching(line) });
  for (const words of ['diff warned', 'apply warned']) expect((await run.must(words)).stderr).toMatch(line);
  await (await cluster().addNode({ files: { 'apps/filed.json': retrying('filed') } })).logged(RETRIES);
});

test("a plan's short form in a policy file stops validate and apply", async () => {
  const files = {
    limited: { id: 'limited', access_rights: { one: {} }, rate_limit: { max: 2, period_seconds: 60 } },
    listing: { id: 'listing', apis: ['one'] },
  };
  for (const [name, plan] of Object.entries(files)) {
    node.write(`${name}/plan.yaml`, asYaml(plan));
    node.write(`${name}/api.json`, cluster().api('planned'));
    for (const command of ['validate', 'apply']) {
      const { code, stdout, stderr } = await run(`${command} ${name}`);
      expect([code, stdout + stderr]).toEqual([1, expect.stringMatching(/plan\.yaml:\d: error: .*here, write/)]);
    }
    expect((await node.admin('POST /tyk/policies', plan)).status).toBe(400);
  }
});

test('every document of a YAML file counts, in app_path and for --prune', async () => {
  const own = await ownCluster({ store: 'embedded' });
  const alone = await own.addNode({
    files: { 'apps/all.yaml': `---\n${asYaml(own.keyless('a'), own.keyless('b'))}---\n` },
  });
  expect((await alone.send('GET /b/')).status).toBe(200);
  expect((await commandOf(alone)('diff --prune --exit-code apps')).code).toBe(0);
});

test('a definition loads with a number in quotes, null in a map, or inside api_definition', async () => {
  const patch = { global_rate_limit: { rate: '1', per: '3600' }, upstream_certificates: { '*': null } };
  await node.must('POST /tyk/apis', { api_definition: cluster().keyless('posted', patch), api_model: {} });
  node.write('exported/api.json', { api_definition: cluster().keyless('applied', patch), hook_references: [] });
  await run.must('apply exported');
  for (const id of ['posted', 'applied'])
    expect([(await node.send(`GET /${id}/`)).status, (await node.send(`GET /${id}/`)).status]).toEqual([200, 429]);
});

test('a file that looks like a definition is not passed over, and a listing of APIs is read', async () => {
  node.write('near/a.json', { apis: ['x', 'y'].map((id) => ({ api_definition: cluster().keyless(id) })), pages: 1 });
  node.write('near/b.jsonc', cluster().keyless('z'));
  expect(await run('diff --prune near')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/b\.jsonc.*is not read/),
  });
  await run.must('apply near');
  expect((await node.send('GET /y/')).status).toBe(200);
  node.write('near/c.json', { id: 'c', proxi: cluster().api('c').proxy });
  expect(await run('apply near')).toMatchObject({ code: 1, stderr: expect.stringMatching(/did you mean proxy/) });
});

test('an API that is stored but cannot work says so', async () => {
  const warningsOf = async (id, patch) => (await node.must('POST /tyk/apis', cluster().keyless(id, patch))).warnings;
  const mutual = { use_mutual_tls_auth: true, client_certificates: ['absent.pem'] };
  expect(await warningsOf('mutual', mutual)).toEqual([expect.stringMatching(/a certificate that cannot be used/)]);
  const lost = { proxy: { target_url: 'tyk://nothing' } };
  expect(await warningsOf('lost', lost)).toEqual([expect.stringMatching(/loop to an API that does not exist/)]);
});
