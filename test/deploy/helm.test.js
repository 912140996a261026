import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { blocksIn, read, TASKS } from '../docs/pages.js';
import { merge } from '../support/cluster.js';
import { startLoad } from '../support/http.js';
import { reservePort } from '../support/ports.js';
import { RedisServer } from '../support/redis.js';
import { ownCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { helm, render, startPod } from './pods.js';

const LEAST = parse(blocksIn(TASKS.get('Run on Kubernetes'), 'yaml')[0]);
const FULL = parse(blocksIn(read('docs/kubernetes.md'), 'yaml')[0]);

const podOf = (objects) => objects['Deployment/conclave'].spec.template;
const configOf = (objects) => JSON.parse(objects['ConfigMap/conclave'].data['conclave.json']);

test("the manual's values pass helm lint", () => {
  for (const values of [LEAST, FULL])
    expect(helm(['lint', '--strict'], values)).toMatchObject({ status: 0, stderr: '' });
});

test('each selector finds the pods, and the ServiceMonitor only the admin Service', () => {
  const objects = render({ ...FULL, podLabels: { team: 'edge', 'app.kubernetes.io/name': 'other' } });
  const { labels } = podOf(objects).metadata;
  for (const name of [
    'Service/conclave',
    'Service/conclave-admin',
    'PodDisruptionBudget/conclave',
    'Deployment/conclave',
  ]) {
    const { selector } = objects[name].spec;
    expect(labels).toMatchObject({ ...(selector.matchLabels ?? selector), team: 'edge' });
  }
  const wanted = Object.entries(objects['ServiceMonitor/conclave'].spec.selector.matchLabels);
  const isScraped = ({ kind, metadata }) =>
    kind === 'Service' && wanted.every(([name, value]) => metadata.labels[name] === value);
  expect(Object.values(objects).filter(isScraped)).toMatchObject([
    { spec: { type: 'ClusterIP', ports: [{ name: 'admin' }] } },
  ]);
  expect(objects['PodDisruptionBudget/conclave'].spec.maxUnavailable).toBe(1);
});

test('any config passes through, and the probes, the grace period and the checksum follow it', () => {
  const config = {
    acme: { email: 'ops@example.com' },
    response_cache: { max_bytes: 2 ** 36 },
    readiness_check_endpoint_name: 'up',
    graceful_shutdown_delay_seconds: 44.5,
  };
  const objects = render(merge(FULL, { config }));
  expect(configOf(objects)).toMatchObject({ ...FULL.config, ...config });
  expect(podOf(objects).spec).toMatchObject({
    terminationGracePeriodSeconds: 95,
    containers: [{ envFrom: FULL.envFrom, readinessProbe: { httpGet: { path: '/up?for=traffic', scheme: 'HTTPS' } } }],
    volumes: expect.arrayContaining(FULL.volumes),
  });
  expect(objects['ServiceMonitor/conclave'].spec.endpoints).toMatchObject([{ scheme: 'https' }]);
  expect(podOf(objects).metadata.annotations).not.toEqual(podOf(render(FULL)).metadata.annotations);
});

test('with automatic certificates, port 80 leads to the nodes too, and redirects name the port of the Service', () => {
  const portsOf = (objects) =>
    objects['Service/conclave'].spec.ports.map(({ port, targetPort }) => `${port} ${targetPort}`);
  const objects = render(merge(FULL, { config: { acme: {} } }));
  expect([portsOf(render(FULL)), portsOf(objects)]).toEqual([['443 traffic'], ['443 traffic', '80 traffic']]);
  expect(configOf(objects).http_server_options).toMatchObject({ use_ssl: true, http_port: 0, https_port: 443 });
});

test('a digest, a slash before a probe and settings that are null are taken', () => {
  const image = { repository: 'registry.test:5000/conclave', digest: `sha256:${'a'.repeat(64)}` };
  const config = { health_check_endpoint_name: '/healthz', http_server_options: null, cluster: null, events: null };
  expect(podOf(render(merge(LEAST, { image, config, priorityClassName: 'edge' }))).spec).toMatchObject({
    priorityClassName: 'edge',
    containers: [{ image: `${image.repository}@${image.digest}`, livenessProbe: { httpGet: { path: '/healthz' } } }],
  });
});

describe('rendering fails', () => {
  test.each([
    [{ existingSecret: '' }, 'existingSecret must name a Secret'],
    [{ image: { repository: '' } }, 'image.repository must say'],
    [{ replica: 2 }, /replica.* not allowed/],
    [{ serviceMonitor: { enabled: true } }, 'tokenSecret.name must name'],
    [{ config: { storage: { host: '' } } }, 'must name a Redis'],
    [{ config: { storage: { type: 'embedded' } } }, 'must name a Redis'],
    [{ config: { control_api_port: 0 } }, 'two different ports'],
    [{ config: { control_api_port: 8080 } }, 'two different ports'],
    [{ image: { repository: 'registry.test:5000/conclave:1.2' } }, 'takes no tag'],
    [{ image: { pullSecrets: ['registry'] } }, 'pullSecrets'],
    [{ service: { type: 'ClusterIP', externalTrafficPolicy: 'Local' } }, 'needs the service.type'],
    [{ podAnnotations: { scrape: true } }, 'podAnnotations'],
    [{ volumes: [{ name: 'data' }] }, 'volumes'],
    [{ config: { listen_address: '127.0.0.1' } }, 'listen_address'],
    [{ config: { graceful_shutdown_delay_seconds: '60s' } }, 'graceful_shutdown_delay_seconds'],
    [{ config: { http_server_options: { use_ssl: 'false' } } }, 'use_ssl'],
    [{ config: { Secret: 'plain' } }, 'Secret'],
    [{ config: { storage: { Password: 'plain' } } }, 'Password'],
    [{ config: { storage: { host: 'redis://:plain@redis' } } }, 'host'],
    [{ config: { http_server_options: { ssl_certificates: ['-----BEGIN PRIVATE KEY-----'] } } }, 'a private key'],
    [{ config: { control_api_hostname: 'admin.test' }, serviceMonitor: FULL.serviceMonitor }, 'control_api_hostname'],
    [{ config: { secret: 'plain' } }, 'config.secret would put a secret'],
    [{ config: { peppers: ['env://A', 'plain'] } }, 'config.peppers would put a secret'],
    [{ config: { acme: { eab_hmac_key: 'plain' } } }, 'config.acme.eab_hmac_key would put'],
    [{ config: { secrets: { SHOP: 'plain' } } }, 'config.secrets would put a secret'],
    [{ config: { cluster: { storage: { password: 'plain' } } } }, 'config.cluster.storage.password would put'],
    [{ config: { events: { webhooks: [{ secret: 'plain' }] } } }, 'config.events.webhooks would put'],
  ])('on %j', (values, cause) => {
    expect(() => render(merge(LEAST, values))).toThrow(cause);
  });
});

test('nodes started from what it renders form a cluster, are scraped, drain on stop, and stay ready without Redis', {
  timeout: 300_000,
}, async () => {
  const cluster = await ownCluster({ store: 'embedded' });
  const password = 'the password of redis';
  const redis = cluster.own(await RedisServer.start({ words: ['--requirepass', password], client: { password } }));
  const config = {
    listen_port: await reservePort(),
    control_api_port: await reservePort(),
    storage: { host: redis.host, port: redis.port },
    cluster: { ttl_ms: 60_000 },
  };
  const objects = render(merge(LEAST, { config, serviceMonitor: { enabled: true, tokenSecret: { name: 'metrics' } } }));
  const conclave = {
    CONCLAVE_SECRET: 'the secret of the cluster',
    CONCLAVE_SECRET_1: 'the next secret of the cluster',
    CONCLAVE_PEPPERS: 'a-pepper',
    CONCLAVE_STORAGE_PASSWORD: password,
  };
  const pods = [];
  for (let count = 0; count < objects['Deployment/conclave'].spec.replicas; count++) {
    const pod = startPod(cluster, objects, `127.0.0.${41 + count}`, { conclave });
    await until('it is ready', async () => !pod.alive || (await pod.probe('readiness')) === 200);
    expect([pod.alive, pod.env.CONCLAVE_CLUSTER_ADVERTISE], pod.output).toEqual([true, `127.0.0.${41 + count}`]);
    expect([await pod.probe('startup'), await pod.probe('liveness')]).toEqual([200, 200]);
    pods.push(pod);
  }
  const [master, ...others] = pods;
  const members = async () => (await others[0].exec('status --json')).json.nodes.map(({ id }) => id);
  expect(await members()).toEqual(pods.map((pod) => pod.addressOf('admin')));
  expect(master.output).not.toMatch(/is ignored|names no setting/);
  const withNextSecret = { authorization: `Bearer ${conclave.CONCLAVE_SECRET_1}` };
  expect((await master.get({ port: 'admin', path: '/tyk/cluster' }, withNextSecret)).status).toBe(200);

  const { targetPort: port } = objects['Service/conclave'].spec.ports[0];
  expect((await master.get({ port, path: '/tyk/cluster' }, withNextSecret)).status).toBe(404);
  const added = await others[1].exec(`apis add --path /shop --target ${cluster.upstream.url} --keyless`);
  expect(added.code, added.stderr).toBe(0);
  for (const pod of pods) await until('it serves the API', async () => (await pod.get({ port, path: '/shop' })).ok);

  const { token } = (await master.exec('tokens create --name Prometheus --role viewer --json')).json;
  const [scrape] = objects['ServiceMonitor/conclave'].spec.endpoints;
  expect(await (await master.get(scrape, { authorization: `Bearer ${token}` })).text()).toContain(
    'conclave_is_master 1',
  );

  // As a Service does, this goes on using a stopping pod until its probe has been seen to fail.
  let endpoints = pods;
  let turn = 0;
  const load = startLoad(async () => {
    const response = await endpoints[turn++ % endpoints.length].get({ port, path: '/shop' });
    return response.text().then(() => response);
  }, 2);
  master.signal('SIGTERM');
  await until('it is not ready', async () => (await master.probe('readiness')) === 503);
  expect((await master.get({ port, path: '/shop' })).headers.get('connection')).toBe('close');
  endpoints = others;
  expect(await master.exited).toBe(0);
  expect(await members()).toEqual(others.map((pod) => pod.addressOf('admin')));

  await redis.process.end();
  for (const pod of others) {
    await until('it has lost Redis', async () => (await pod.get({ port, path: '/ready' })).status === 503);
    expect([await pod.probe('readiness'), await pod.probe('liveness')]).toEqual([200, 200]);
  }
  expect(Object.keys(await load.stop())).toEqual(['200']);
});
