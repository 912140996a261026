import { expect, test } from 'vitest';
import { commandOf, conclave } from '../support/command.js';
import { startServer } from '../support/http.js';
import { CONCLAVE } from '../support/node.js';
import { reservePort } from '../support/ports.js';
import { Process } from '../support/processes.js';
import { sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

let [master, node, run] = [];
const cluster = sharedCluster({ nodes: 2 }, ({ nodes }) => {
  [master, node] = nodes;
  run = commandOf(node);
});
const statusOf = async (path, key) =>
  (await node.send(`GET ${path}`, { headers: key && { authorization: key } })).status;

test('a key goes through its whole life', async () => {
  await run.must(`apis add --path shop/ --target 127.0.0.1:${cluster().upstream.port} --tenant acme`);
  await run.must('plans set free --rate 100/min --quota 500/month --max-keys 3');
  expect((await run.must('plans set free --pooled --json')).json).toMatchObject({ pooled: true, max_keys: 3 });
  await run.must('tenants create acme --plan free');
  const first = (await run.must('keys create --tenant acme --name \u001b[2JServer').catch((error) => error)).message;
  expect(first).toMatch(/exited with 1: conclave: .*name: expected 1 to 100 characters/);
  const key = (
    await run.must('keys create --tenant acme --name Server --quota 5/day --expires-in 30d -q')
  ).stdout.trim();
  const id = key.split('_')[2];
  expect(await statusOf('/shop/', key)).toBe(200);
  expect((await run.must(`keys get ${id}`)).stdout).toMatch(/499 left of 500\/month.*4 left of 5\/day/);
  expect((await run.must(`keys edit ${id} --unset expires_at --json`)).json.expires_at).toBeNull();

  await run.must(`keys disable ${id}`);
  expect(await run('keys verify --json', { input: `${key}\n` })).toMatchObject({
    code: 1,
    json: { code: 'key_disabled' },
  });
  await run.must(`keys enable ${id}`);
  const next = (await run.must(`keys rotate ${id} --overlap 1h --json`)).json;
  expect([await statusOf('/shop/', key), await statusOf('/shop/', next.key)]).toEqual([200, 200]);
  expect((await run.must(`keys revoke ${key} --reason leaked`)).stdout).toBe(`The key ${id} is revoked.\n`);
  expect(await statusOf('/shop/', key)).toBe(401);

  const [keys, page, audit] = await Promise.all(
    ['keys list', 'keys list --revoked --limit 1', 'audit --action key.revoke'].map((line) => run.must(line)),
  );
  expect(keys.stdout).toMatch(new RegExp(`^ID +TENANT +NAME .*\\n${next.id} +acme +Server +- +active .*\\n$`));
  expect(page.stderr).toContain('--all shows more');
  expect(audit.stdout).toMatch(new RegExp(`secret +key.revoke +${id}`));
});

test('an API comes from a plain OpenAPI file, is not replaced by accident, and rolls back', async () => {
  const { url } = cluster().upstream;
  node.write(
    'pets.yaml',
    `openapi: 3.0.3\ninfo: {title: Pet Store, version: "1"}\nservers: [{url: "${url}"}]\npaths: {}\n`,
  );
  expect((await run.must('apis add pets.yaml')).stdout).toMatch(
    /pet-store is live at \/pet-store\/.*\n.*anyone may call it/,
  );
  expect(await run('apis add pets.yaml')).toMatchObject({ code: 1, stderr: expect.stringContaining('give --replace') });
  node.write('again.json', (await run.must('apis get pet-store')).stdout);
  await run.must('apis add again.json --path /pets/ --replace');
  expect([await statusOf('/pets/'), await statusOf('/pet-store/')]).toEqual([200, 404]);
  await run.must('apis delete pet-store');
  const history = (await run.must('apis history pet-store --json')).json;
  await run.must(`apis rollback pet-store ${history.at(-1).revision}`);
  expect([await statusOf('/pets/'), await statusOf('/pet-store/')]).toEqual([404, 200]);
});

test('diff shows what apply then does in one revision, and one bad file stops it all', async () => {
  node.write(
    'git/apps/one.yaml',
    `use_keyless: true\nproxy:\n  listen_path: /one/\n  target_url: ${cluster().upstream.url}\n`,
  );
  node.write('git/apps/shop.json', { ...(await node.must('GET /tyk/v1/apis/shop')), name: 'Shop' });
  node.write('git/apps/bad.yaml', 'name: Bad\nproxy:\n  listen_path: /one/\n  target_url: nowhere\n');
  expect(await run('apply git')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^git\/apps\/bad.yaml:4: error: proxy.target_url: /),
  });
  expect(await statusOf('/one/')).toBe(404);

  node.write('git/apps/bad.yaml', JSON.stringify(cluster().api('mended')));
  const { revision } = await node.must('GET /tyk/cluster');
  expect(await run('diff git --prune --exit-code')).toMatchObject({
    code: 2,
    stdout: `+ api mended\n+ api one\n~ api shop\n    name: (none) -> "Shop"\n- api pet-store\nAgainst revision ${revision}: 2 added, 1 modified, 1 deleted.\n`,
  });
  expect((await run.must('apply git --prune --json')).json.revision).toBe(revision + 1);
  expect([await statusOf('/one/'), await statusOf('/pet-store/')]).toEqual([200, 404]);
  expect((await node.must('GET /tyk/v1/plans')).items).toHaveLength(1);
});

test('each kind of failure has its exit code, and says what to do', async () => {
  const dead = `127.0.0.1:${await reservePort()}`;
  const token = (await run.must('tokens create --name Monitoring --role viewer -q')).stdout.trim();
  const results = await Promise.all([
    run('keys get 11111111'),
    run('keys create --rate fast'),
    run(`status --url ${dead}`),
    run(`status --url ${cluster().upstream.url}`).then(({ code }) => code),
    run('status --token wrong'),
    run(`tenants create x --token ${token}`),
    conclave('status', { cwd: cluster().dir }),
  ]);
  const told = (code, pattern) => ({ code, stdout: '', stderr: expect.stringMatching(pattern) });
  expect(results).toMatchObject([
    told(1, /conclave keys list/),
    told(1, /such as 10\/s/),
    told(3, /nothing listens there/),
    3,
    told(4, /secret is missing or wrong.*CONCLAVE_TOKEN/),
    told(4, /needs the role admin/),
    told(4, /no secret or token/),
  ]);
});

test('a call passes over dead and frozen nodes, but a key is never made twice', async () => {
  const frozen = cluster().own(await startServer(() => {}));
  const dying = cluster().own(
    await startServer((request, response) =>
      request.method === 'GET' ? response.setHeader('cache-control', 'no-store').end('{}') : request.destroy(),
    ),
  );
  const create = (...urls) => run(`keys create --tenant acme --name ${urls.length} --url ${[...urls, node.id]}`);
  const [passed, doubted] = await Promise.all([
    create(`127.0.0.1:${await reservePort()}`, frozen.url),
    create(dying.url),
  ]);
  expect(passed.code).toBe(0);
  expect(doubted).toMatchObject({ code: 3, stderr: expect.stringContaining('may or may not have been made') });
  expect((await node.must('GET /tyk/v1/keys')).items.map(({ name }) => name)).toEqual(['2', 'Server']);
});

test('doctor finds its node through the config, and names a peer that cannot be reached', async () => {
  const healthy = await conclave('doctor', { cwd: node.dir });
  expect(healthy).toMatchObject({ code: 0, stdout: expect.stringContaining(`${master.id} can be reached`) });
  expect(healthy.stdout).toMatch(/warn +store .*persistence is off/);

  const advertise = `127.0.0.1:${await reservePort()}`;
  const hidden = await cluster().addNode({ conf: { cluster: { advertise }, listen_prot: 1 } });
  const { code, stdout } = await run(`doctor --url ${node.id},127.0.0.1:${hidden.port}`);
  expect([code, stdout]).toEqual([1, expect.stringMatching(`fail +peer +${advertise} cannot be reached`)]);
  expect(stdout).toContain('did you mean listen_port?');
  await hidden.stop();
});

test('events goes on through another node when its own dies, and misses nothing', async () => {
  const words = ['events', '--json', '--type', 'MasterChanged', '--count', '1', '--url', `${master.id},${node.id}`];
  const events = new Process(process.execPath, [CONCLAVE, ...words], { cwd: node.dir });
  await until('it follows', () => events.output.includes('Following'));
  await master.stop();
  expect(await events.exited).toBe(0);
  expect(JSON.parse(/^\{.*/m.exec(events.output)).data.master.id).toBe(node.id);
  expect((await run.must(`status --url ${master.id},${node.id}`)).stdout).toMatch(`${node.id}  master`);
});

test('doctor names a broken config here, and still asks the nodes that it is given', async () => {
  node.write('elsewhere/conclave.json', '{"listen_port": "none"}');
  const { code, json } = await run('doctor --json', { cwd: `${node.dir}/elsewhere` });
  expect([code, ...json.sections.map(({ subject }) => subject)]).toEqual([
    1,
    'Config conclave.json',
    `Node ${node.id}`,
  ]);
});
