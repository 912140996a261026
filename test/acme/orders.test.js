import { expect, it } from 'vitest';
import { conclave } from '../support/command.js';
import { request } from '../support/http.js';
import { reservePort } from '../support/ports.js';
import { until } from '../support/wait.js';
import { acmeCluster, eventsOf, served, statusOf, statusUnderTls } from './support.js';

const beside = (node, words) => conclave(words, { cwd: node.dir });

it('orders once for each host of an API and the console, through any node, and redirects HTTP', async () => {
  const conf = { console: { hostname: 'console.example.test' }, acme: { exclude: ['*.staging.test'] } };
  const { cluster, pebble, front, addNode, addApi } = await acmeCluster({ conf });
  const nodes = [await addNode(), await addNode({ workers: 2 }), await addNode()];
  await served(nodes[0], 'console.example.test', pebble.root);
  // A follower's worker gets this challenge, in plain text on the TLS port.
  front.port = nodes[1].port;
  for (const host of ['shop.example.test', 'a.staging.test', '{name}.example.test'])
    await nodes[2].must('POST /tyk/v1/apis', {
      kind: 'api',
      id: host.replace(/[{}]/g, ''),
      host,
      path: '/',
      auth: 'none',
      upstream: cluster.upstream.url,
    });
  const serials = await Promise.all(nodes.map((node) => served(node, 'shop.example.test', pebble.root)));
  expect([new Set(serials).size, pebble.counts]).toEqual([1, { orders: 2, issued: 2 }]);
  expect(await statusUnderTls(nodes[1], 'shop.example.test', pebble.root)).toBe(200);

  const { items, skipped } = await nodes[2].must('GET /tyk/v1/certificates');
  expect(items.map(({ names, source, status }) => `${names} ${source} ${status}`).sort()).toEqual([
    'console.example.test automatic valid',
    'shop.example.test automatic valid',
  ]);
  expect(skipped).toEqual([
    { host: 'the host of the API name.example.test', reason: expect.stringMatching(/single host/) },
  ]);
  expect((await eventsOf(nodes[1], 'CertificateIssued')).length).toBe(2);
  const { stdout: backup } = await beside(nodes[0], 'export');
  expect([backup.includes('sealed_key'), backup.includes('PRIVATE KEY')]).toEqual([true, false]);

  for (const port of [nodes[1].httpPort, nodes[1].port]) {
    const plain = (line) =>
      request(port, line, { headers: { host: 'shop.example.test:80', 'x-tyk-authorization': nodes[1].secret } });
    expect(await plain('POST /orders?page=2')).toMatchObject({
      status: 308,
      headers: { location: `https://shop.example.test:${nodes[1].port}/orders?page=2` },
    });
    const lines = ['GET /tyk/cluster', 'GET /hello', `GET /.well-known/acme-challenge/${'x'.repeat(43)}`];
    expect(await Promise.all(lines.map(async (line) => (await plain(line)).status))).toEqual([308, 200, 404]);
  }

  // A node that starts while the store is away has the certificates from its snapshot.
  await addApi(nodes[0], 'last.example.test');
  await served(nodes[2], 'last.example.test', pebble.root);
  await nodes[2].stop();
  await cluster.redis.stop();
  expect(await served(nodes[2].launch(), 'shop.example.test', pebble.root)).toBe(serials[0]);
});

it('finishes, with the next master, the order that a master began and died in', async () => {
  const { cluster, pebble, front, addNode, addApi } = await acmeCluster();
  const [master, follower] = [await addNode(), await addNode()];
  let open;
  Object.assign(front, { port: follower.httpPort, gate: new Promise((resolve) => (open = resolve)) });
  await addApi(master, 'shop.example.test');
  await until('the authority asks for the challenge', () => front.hits > 0);
  await cluster.crash(master);
  open();
  await served(follower, 'shop.example.test', pebble.root);
  expect(pebble.counts).toEqual({ orders: 1, issued: 1 });
});

it('goes on with a renewal that was asked for, through a refusal, and orders no more', async () => {
  const { pebble, front, addNode, addApi } = await acmeCluster({ conf: { acme: { retry_seconds: 1 } } });
  const node = await addNode();
  await addApi(node, 'shop.example.test');
  const first = await served(node, 'shop.example.test', pebble.root);
  front.port = await reservePort();
  await node.must('POST /tyk/v1/certificates/shop.example.test/renew');
  await until('it has failed', async () => (await statusOf(node, 'shop.example.test')).error);
  expect(await served(node, 'shop.example.test', pebble.root)).toBe(first);
  front.port = node.httpPort;
  await served(node, 'shop.example.test', pebble.root, (serial) => serial !== first);
  await addApi(node, 'other.example.test');
  await served(node, 'other.example.test', pebble.root);
  expect(pebble.counts.issued).toBe(3);
});

it('backs off after a refusal, also across a failover, says why, and tries again when asked', async () => {
  const { pebble, front, addNode, addApi } = await acmeCluster({ conf: { acme: { retry_seconds: 3600 } } });
  const [master, follower] = [await addNode(), await addNode()];
  front.port = await reservePort();
  await addApi(master, 'shop.example.test');
  const [failed] = await until('the order fails', async () => {
    const events = await eventsOf(follower, 'CertificateOrderFailed');
    return events.length > 0 && events;
  });
  expect(failed.data).toMatchObject({
    host: 'shop.example.test',
    failures: 1,
    error: expect.stringMatching(/^unauthorized: .*502/),
  });
  expect(Date.parse(failed.data.next_attempt_at) - Date.parse(failed.timestamp)).toBeGreaterThan(3_500_000);
  expect((await master.admin('GET /tyk/metrics')).text).toContain(
    'conclave_certificate_orders_total{result="failed"} 1',
  );
  await master.stop();

  // The command finds its node by the config alone, and trusts its fallback certificate.
  const doctor = await beside(follower, 'doctor');
  expect([doctor.code, doctor.stdout]).toEqual([
    1,
    expect.stringMatching(/fail +certificates .*shop\.example\.test.*unauthorized/),
  ]);
  front.port = follower.httpPort;
  await addApi(follower, 'other.example.test');
  await served(follower, 'other.example.test', pebble.root);
  expect([pebble.counts.orders, (await statusOf(follower, 'shop.example.test')).status]).toEqual([2, 'pending']);

  expect((await beside(follower, 'certificates renew nowhere.test')).stderr).toMatch(/orders no certificate/);
  expect((await beside(follower, 'certificates renew Shop.Example.Test')).code).toBe(0);
  await served(follower, 'shop.example.test', pebble.root);
  await until('the failure is forgotten', async () => (await statusOf(follower, 'shop.example.test')).error === null);
  expect((await beside(follower, 'certificates list')).stdout).toMatch(/shop\.example\.test +automatic +valid/);
});

it('renews in time, and goes on with an authority that was down and has forgotten the account', async () => {
  const { pebble, addNode, addApi } = await acmeCluster({
    store: 'embedded',
    conf: { acme: { retry_seconds: 1 } },
    pebble: { certificateValidityPeriod: 12 },
  });
  const node = await addNode();
  await addApi(node, 'shop.example.test');
  const first = await served(node, 'shop.example.test', pebble.root);
  await served(node, 'shop.example.test', pebble.root, (serial) => serial !== first);
  expect((await node.must('GET /tyk/certs')).certs).toHaveLength(1);

  await pebble.process.end();
  await node.logged(/No certificate for shop\.example\.test: 127\.0\.0\.1:\d+ cannot be reached/);
  await until('its end is announced', async () => (await eventsOf(node, 'CertificateExpiring')).length > 0);
  await pebble.start();
  await node.must('POST /tyk/v1/certificates/shop.example.test/renew');
  await served(node, 'shop.example.test', pebble.root);
});

it('registers with an external account binding', async () => {
  const key = Buffer.from('a-key-of-the-authority-0123456789').toString('base64url');
  const pebble = { externalAccountBindingRequired: true, externalAccountMACKeys: { ours: key } };
  const conf = { acme: { eab_key_id: 'ours', eab_hmac_key: key, hosts: ['Bücher.example.test'] } };
  const started = await acmeCluster({ store: 'embedded', pebble, conf });
  const node = await started.addNode();
  await served(node, 'xn--bcher-kva.example.test', started.pebble.root);
  expect(node.output).not.toContain(key);
});
