// Real HAProxy in TCP mode, in front of real nodes. Each party has a loopback address of its own.
import { describe, expect, test } from 'vitest';
import { authority } from '../../packages/proxy/src/certificates.fixture.ts';
import { curl } from '../../packages/proxy/src/rig.fixture.ts';
import { blocksIn, TASKS } from '../docs/pages.js';
import { startHaproxy } from '../support/haproxy.js';
import { SECRET } from '../support/node.js';
import { reservePort } from '../support/ports.js';
import { ownCluster, sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

const [BALANCER, CLIENT, BLOCKED] = ['127.0.0.2', '127.0.0.7', '127.0.0.8'];
const SENDERS = {
  v1: 'send-proxy',
  v2: 'send-proxy-v2',
  'v2 with TLVs': 'send-proxy-v2 proxy-v2-options crc32c,unique-id',
};
const { ca, caFile, issue } = authority();
const { certFile, keyFile } = issue('localhost');

/** Gives a port for each sender, once HAProxy's own checks, which send a header too, have passed. */
async function startSenders(cluster, node, isTls) {
  const ports = {};
  let text =
    'defaults\n mode tcp\n timeout connect 30s\n timeout client 1m\n timeout server 1m\n unique-id-format %ci\n';
  for (const [at, [name, words]] of Object.entries(SENDERS).entries()) {
    ports[name] = await reservePort();
    text += `listen to${at}\n bind 127.0.0.1:${ports[name]}\n option log-health-checks\n option httpchk GET /ready?for=traffic\n`;
    text += ` server node 127.0.0.1:${node.port} source ${BALANCER} ${words} check inter 1m check-send-proxy ${isTls ? 'check-ssl verify none' : ''}\n`;
  }
  const haproxy = startHaproxy(cluster, `global\n max-spread-checks 10ms\n${text}`);
  await until(
    'its checks pass',
    () => !haproxy.alive || haproxy.output.match(/check passed, code: 200/g)?.length === 3,
  );
  expect(haproxy.alive, haproxy.output).toBe(true);
  return ports;
}

describe.each([
  { workers: 1, isTls: false, fast_server: true },
  { workers: 1, isTls: true, fast_server: false },
  { workers: 2, isTls: false, fast_server: false },
  { workers: 2, isTls: true, fast_server: true },
])('workers: $workers, TLS: $isTls, fast server: $fast_server', ({ workers, isTls, fast_server }) => {
  const tls = isTls && { use_ssl: true, certificates: [{ cert_file: certFile, key_file: keyFile }] };
  const conf = {
    workers,
    proxy_protocol: { from: [BALANCER] },
    http_server_options: { fast_server, ...tls },
    max_admin_failures: 1,
    access_logs: { enabled: true },
  };
  let node;
  let ports;
  sharedCluster({ conf }, async (cluster) => {
    node = await cluster.addNode({ ca: isTls ? ca : undefined });
    const api = {
      id: 'shop',
      path: '/shop',
      auth: 'none',
      upstream: cluster.upstream.url,
      ip_filter: { block: [BLOCKED] },
    };
    await node.must('POST /tyk/v1/apis', api);
    ports = await startSenders(cluster, node, isTls);
  });
  const call = async (port, from, target, ...words) =>
    JSON.parse(
      await curl(
        '--cacert',
        caFile,
        '--interface',
        from,
        ...words,
        `${isTls ? 'https' : 'http'}://127.0.0.1:${port}${target}`,
      ),
    );

  describe.each(['--http1.1', '--http2-prior-knowledge'])('%s', (version) => {
    test.each(Object.keys(SENDERS))(
      '%s names the client to filters, the upstream, the log, records and the audit log',
      async (sender) => {
        const port = ports[sender];
        const id = `t${port}${version.length}`;
        const { headers } = await call(port, CLIENT, `/shop/${id}`, version, '-H', 'X-Forwarded-For: 6.6.6.6');
        expect(headers['x-forwarded-for']).toBe(CLIENT);
        expect((await call(port, BLOCKED, '/shop', version)).code).toBe('address_forbidden');
        const line = await until('it is logged', () => node.log.find(({ path }) => path === `/shop/${id}`));
        expect(Object.values(line)).toContain(CLIENT);
        const record = await until('it is recorded', () => node.must(`GET /tyk/v1/requests/${line.request_id}`));
        expect(record.client_address).toBe(CLIENT);

        await call(
          port,
          CLIENT,
          '/tyk/v1/tenants',
          version,
          '-H',
          `authorization: Bearer ${SECRET}`,
          '--json',
          JSON.stringify({ id }),
        );
        expect((await node.must('GET /tyk/v1/audit?limit=1')).items).toMatchObject([{ object: id, address: CLIENT }]);
      },
    );
  });

  test('a limit by address counts each client behind the balancer apart', async () => {
    const guess = async (from, secret) =>
      (await call(ports.v2, from, '/tyk/cluster', '-H', `authorization: Bearer ${secret}`)).code;
    await guess('127.0.0.20', 'first');
    expect([await guess('127.0.0.20', 'second'), await guess('127.0.0.21', 'third')]).toEqual([
      'admin_throttled',
      'admin_unauthorized',
    ]);
  });

  test('a peer that is not listed is served as itself, and cannot send a header', async () => {
    expect((await call(node.port, CLIENT, '/shop')).headers['x-forwarded-for']).toBe(CLIENT);
    expect((await call(node.port, BALANCER, '/shop')).headers['x-forwarded-for']).toBe(BALANCER);
    const outcome = await call(node.port, CLIENT, '/shop', '--haproxy-protocol').then(
      ({ code }) => code,
      ({ stderr }) => stderr,
    );
    expect(outcome).toMatch(isTls ? /SSL|TLS|reset/ : /^malformed_request$/);
    const { text } = await node.admin('GET /tyk/metrics');
    expect(text).toMatch(/^conclave_proxy_protocol_connections_total\{header="absent"\} 1$/m);
  });
});

test("nodes that are themselves listed still forward writes, and Tyk's field needs the setting", async () => {
  const cluster = await ownCluster({ nodes: 2, conf: { proxy_protocol: { from: ['127.0.0.0/8'] } } });
  const api = cluster.keyless('shop', { enable_proxy_protocol: true });
  await cluster.nodes[1].must('POST /tyk/apis', api);
  expect((await cluster.nodes[1].send('GET /shop/')).status).toBe(200);

  const plain = await ownCluster({ store: 'embedded', nodes: 1 });
  expect((await plain.nodes[0].admin('POST /tyk/apis', api)).text).toContain(
    "enable_proxy_protocol, unless the node's proxy_protocol.from",
  );
  const wrong = (await plain.makeNode({ conf: { proxy_protocol: { from: ['lb.internal'] } } })).launch();
  expect([await wrong.process.exited, wrong.output]).toEqual([
    1,
    expect.stringMatching(/proxy_protocol\.from.*is not an address or a CIDR range/),
  ]);
});

test("the manual's balancer names its clients, and keeps both nodes without Redis", async () => {
  const task = TASKS.get('Put the nodes behind a TCP load balancer');
  const conf = JSON.parse(blocksIn(task, 'json')[0].replace('10.0.0.2', '127.0.0.1'));
  const cluster = await ownCluster({ nodes: 2, conf });
  const [a, b] = cluster.nodes;
  const front = `127.0.0.1:${await reservePort()}`;
  const local = { '10.0.0.2:80': front, '10.0.0.5:8080': a.id, '10.0.0.6:8080': b.id };
  await a.must('POST /tyk/v1/apis', { id: 'shop', path: '/shop', auth: 'none', upstream: cluster.upstream.url });
  await a.must('GET /tyk/reload/group?block=true');
  const haproxy = startHaproxy(
    cluster,
    blocksIn(task, 'haproxy')[0].replace(/[\d.]+:\d+/g, (address) => local[address]),
  );
  const seenAs = async () =>
    JSON.parse(await curl('--interface', CLIENT, `http://${front}/shop`)).headers['x-forwarded-for'];
  expect(await until('HAProxy listens', seenAs)).toBe(CLIENT);

  await cluster.redis.process.end();
  const checksOf = async (node) =>
    Number(/header="local"\} (\d+)/.exec((await node.admin('GET /tyk/metrics')).text)[1]);
  for (const node of cluster.nodes) {
    await node.respondsWith('GET /ready', 503);
    const before = await checksOf(node);
    await until('it has been checked three times more', async () => (await checksOf(node)) >= before + 3);
  }
  expect(await until('a request passes', seenAs)).toBe(CLIENT);
  expect(haproxy.output).not.toContain('code: 503');
});
