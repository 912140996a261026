import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { findProgram } from '../../scripts/programs.js';
import { conclave } from '../support/command.js';
import { request, startLoad } from '../support/http.js';
import { CONCLAVE } from '../support/node.js';
import { reservePort } from '../support/ports.js';
import { Process } from '../support/processes.js';
import { RedisServer } from '../support/redis.js';
import { ownCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

const ROOT = path.resolve(import.meta.dirname, '../..');
const read = (file) => readFileSync(path.join(ROOT, file), 'utf8');
const { services } = parse(read('docker-compose.cluster.yml'), { merge: true });
const mounted = (service) => path.join(ROOT, service.volumes[0].split(':')[0]);

// Each service is a process, with the compose file's commands and files. Only the addresses differ.
test('the compose topology serves through a drain, a stop, a crash and the loss of Redis', async () => {
  const cluster = await ownCluster({ store: 'embedded' });
  const run = (program, words, env, cwd) => {
    const started = new Process(program, words, { env: { ...process.env, ...env }, cwd });
    cluster.own({ stop: () => started.end() });
    return started;
  };
  const redis = cluster.own(await RedisServer.start({ words: services.redis.command.slice(1) }));
  const [upstream, front, admin] = [await reservePort(), await reservePort(), await reservePort()];
  run(process.execPath, [mounted(services.upstream)], { HOST: '127.0.0.1', PORT: upstream });

  const addresses = { BIND: `127.0.0.1:${front}`, ADMIN_BIND: `127.0.0.1:${admin}` };
  const nodes = [];
  for (const name of Object.keys(services.balancer.depends_on)) {
    const [port, control] = [await reservePort(), await reservePort()];
    const given = {
      CONCLAVE_SECRET: 'a secret of some length',
      CONCLAVE_PEPPERS: 'abc123',
      UPSTREAM_URL: `http://127.0.0.1:${upstream}`,
    };
    expect(Object.keys(services[name].environment)).toEqual(Object.keys(given));
    const env = {
      ...given,
      CONCLAVE_DATA_PATH: path.join(cluster.dir, name),
      CONCLAVE_LISTEN_ADDRESS: '127.0.0.1',
      CONCLAVE_LISTEN_PORT: port,
      CONCLAVE_CONTROL_API_PORT: control,
      CONCLAVE_STORAGE_HOST: redis.host,
      CONCLAVE_STORAGE_PORT: redis.port,
    };
    nodes.push(
      Object.assign(run(process.execPath, [CONCLAVE, 'start'], env, mounted(services[name])), { port, control }),
    );
    addresses[name.toUpperCase()] = `127.0.0.1:${port}`;
    addresses[`${name.toUpperCase()}_ADMIN`] = `127.0.0.1:${control}`;
  }
  for (const { port } of nodes)
    await until('it is ready', async () => (await request(port, 'GET /ready')).status === 200);
  const balancer = run(findProgram('haproxy'), ['-db', '-f', mounted(services.balancer)], addresses);
  await until('the balancer listens', () => request(admin, 'GET /hello'));
  expect(
    nodes.flatMap(({ output }) => output.match(/.*(is ignored|is refused|persistence|maxmemory).*/g) ?? []),
  ).toEqual([]);
  expect(parse(read('deploy/cluster/node/conclave.yaml')).trusted_proxies).toEqual([
    services.balancer.networks.default.ipv4_address,
  ]);

  const env = { CONCLAVE_URL: addresses.ADMIN_BIND, CONCLAVE_TOKEN: 'a secret of some length' };
  const made = await conclave('tenants create acme --first-key --json', { env });
  expect(made.code, made.stderr + balancer.output).toBe(0);
  const { key } = made.json.first_key;
  const call = (headers) => request(front, 'GET /sample/a', { headers: { authorization: key, ...headers } });
  expect((await call({ 'x-forwarded-for': '203.0.113.9' })).json, balancer.output).toMatchObject({
    url: '/a',
    tenant: 'acme',
    client: expect.not.stringContaining('203'),
  });
  expect((await request(front, 'GET /tyk/cluster')).status).toBe(404);

  const load = startLoad(() => call(), 2);
  // It is idle only once the balancer has taken it out.
  const drained = await conclave(`drain 127.0.0.1:${nodes[2].control} --wait --idle-for 1s`, { env });
  expect(drained.code, drained.stderr).toBe(0);
  expect((await conclave(`undrain 127.0.0.1:${nodes[2].control}`, { env })).code).toBe(0);
  await until('the balancer has it back', () => /nodes\/node3 is DOWN.*nodes\/node3 is UP/s.test(balancer.output));
  expect(await nodes[0].end('SIGTERM')).toBe(0);
  expect(Object.keys(await load.stop())).toEqual(['200']);
  await nodes[1].end('SIGKILL');
  for (let count = 0; count < 4; count++) expect((await call()).status).toBe(200);

  await redis.process.end();
  await until('the last node is not ready', async () => (await request(nodes[2].port, 'GET /ready')).status === 503);
  const [, checked] = /backend nodes.*?httpchk (GET \S+)/s.exec(read('deploy/cluster/haproxy.cfg'));
  const [, ofImage] = /HEALTHCHECK.*?8080\}(\S+)"/s.exec(read('Dockerfile'));
  for (const line of [checked, `GET ${ofImage}`]) expect((await request(nodes[2].port, line)).status).toBe(200);
  expect((await call()).status).toBe(200);
});

test('Docker Compose accepts the compose file, and asks for the secret and the pepper', () => {
  const words = [
    '--file',
    path.join(ROOT, 'docker-compose.cluster.yml'),
    '--env-file',
    '/dev/null',
    'config',
    '--format',
    'json',
  ];
  const config = (env) => spawnSync(findProgram('docker-compose'), words, { env, encoding: 'utf8' });
  const { status, stdout, stderr } = config({ CONCLAVE_SECRET: 'a-secret', CONCLAVE_PEPPERS: 'a-pepper' });
  expect([status, stderr]).toEqual([0, '']);
  expect(JSON.parse(stdout).services).toMatchObject({
    node3: { environment: { CONCLAVE_SECRET: 'a-secret' }, stop_grace_period: '40s' },
    balancer: { depends_on: { node1: { condition: 'service_healthy' } } },
  });
  expect(config({ CONCLAVE_SECRET: 'a-secret' })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('CONCLAVE_PEPPERS'),
  });
});

test('systemd finds no error in the unit', () => {
  const { status, stderr } = spawnSync('systemd-analyze', ['verify', path.join(ROOT, 'deploy/conclave.service')], {
    encoding: 'utf8',
  });
  expect([status, stderr.match(/conclave.*/g)]).toEqual([0, null]);
});

test('cloud-init, filled in as it says, starts a node, and starts none with a secret that is left as it is', async () => {
  const [file] = parse(read('deploy/cloud-init.yaml')).write_files;
  expect(read('deploy/conclave.service')).toContain(`--conf ${file.path}`);
  const cluster = await ownCluster();
  const [secret, pepper] = [24, 32].map((bytes) => randomBytes(bytes).toString('hex'));
  const values = {
    SECRET_FROM_CONCLAVE_INIT: secret,
    PEPPER_FROM_CONCLAVE_INIT: pepper,
    REDIS_HOST: cluster.redis.host,
  };
  const filled = (changes) =>
    JSON.parse(file.content.replace(/[A-Z_]{10,}/g, (name) => ({ ...values, ...changes })[name]));
  const node = await cluster.makeNode({ conf: { control_api_port: await reservePort() } });
  node.env = {
    CONCLAVE_LISTEN_ADDRESS: '127.0.0.1',
    CONCLAVE_LISTEN_PORT: node.port,
    CONCLAVE_CONTROL_API_PORT: node.adminPort,
    CONCLAVE_STORAGE_PORT: cluster.redis.port,
  };
  async function failureWith(changes) {
    node.write('wrong.json', filled(changes));
    const { code, stderr } = await conclave('start --conf wrong.json', { cwd: node.dir, env: node.env });
    expect(code).toBe(1);
    return stderr;
  }
  for (const name of Object.keys(values).slice(0, 2))
    expect(await failureWith({ [name]: name })).toContain(`replace ${name}`);
  expect(await failureWith({ SECRET_FROM_CONCLAVE_INIT: `env://${secret}` })).toContain('secret: env://… has no value');

  node.conf = filled();
  await node.start();
  const headers = { 'x-tyk-authorization': secret };
  expect((await request(node.env.CONCLAVE_CONTROL_API_PORT, 'GET /tyk/cluster', { headers })).status).toBe(200);
  expect(node.output).not.toMatch(new RegExp(`${secret}|${pepper}`));
});
