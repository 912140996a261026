// Targets from DNS, in real nodes. The name server and every target are on loopback.
import http from 'node:http';
import https from 'node:https';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { blocksIn, TASKS } from '../docs/pages.js';
import { address, NameServer, service } from '../support/dns.js';
import { startLoad } from '../support/http.js';
import { reservePort } from '../support/ports.js';
import { sharedCluster } from '../support/vitest.js';
import { authority, serve, TRANSPORT, until } from './support.js';

const { caFile, issue } = authority();

/** Responds with its address, or with its `status`, and keeps what it was sent. */
async function pod(host, port, tls) {
  const seen = { hits: 0, status: 200, checks: [] };
  const handler = ({ url, headers, socket }, response) => {
    if (url === '/health') seen.checks.push(headers.host);
    else seen.hits++;
    response.writeHead(seen.status, { 'content-type': 'application/json' });
    response.end(JSON.stringify({ pod: host, url, host: headers.host, sni: socket.servername }));
  };
  const server = tls ? https.createServer(tls, handler) : http.createServer(handler);
  return Object.assign(seen, await serve(server, { host, port, scheme: tls ? 'https' : 'http' }));
}

describe.each([1, 2])('with workers: %i', (workers) => {
  let dns;
  let node;
  sharedCluster({ store: 'embedded', conf: TRANSPORT }, async (cluster) => {
    dns = cluster.own(await NameServer.start());
    node = await cluster.addNode({ conf: { workers, upstreams: { name_servers: [dns.address] } } });
  });
  const write = (id, upstream) => node.admin('POST /tyk/v1/apis', { id, path: `/${id}`, auth: 'none', upstream });
  const add = async (id, upstream) => expect((await write(id, upstream)).text).toContain('"revision"');
  const statusOf = async (id) => (await node.must(`GET /tyk/v1/upstreams?api=${id}`)).items[0];
  const metrics = async () => (await node.admin('GET /tyk/metrics')).text;
  const QUICK = { min_ttl: '100ms' };

  test('no request fails while pods are replaced, DNS fails, and the name disappears', async () => {
    const port = await reservePort();
    const [a, b, c] = await Promise.all([11, 12, 13].map((last) => pod(`127.0.0.${last}`, port)));
    const publish = (...lasts) =>
      Object.assign(dns.zone, { 'shop.test': lasts.map((last) => address(`127.0.0.${last}`)) });
    const isServing = (each, hits = each.hits) => until('it gets requests', () => each.hits > hits + 10);
    publish(11, 12);
    await add('shop', { url: `http://shop.test:${port}/base`, discover: { type: 'addresses', ...QUICK } });
    expect((await node.send('GET /shop/a')).json).toMatchObject({ url: '/base/a', host: `shop.test:${port}` });

    const load = startLoad(() => node.send('GET /shop'), 2);
    await Promise.all([isServing(a), isServing(b)]);
    publish(12, 13);
    await isServing(c);
    a.stop();
    await until(
      'the set has changed',
      async () => String((await statusOf('shop')).targets.map(({ target }) => target)) === `${b.url},${c.url}`,
    );

    for (const [fault, cause] of [
      ['servfail', /SERVFAIL/],
      ['silence', /no response/],
      [undefined, /has no A or AAAA record/],
    ]) {
      dns.fault = () => fault;
      if (!fault) delete dns.zone['shop.test'];
      await until('the failure shows', async () => cause.test((await statusOf('shop')).discovery.error));
      await Promise.all([isServing(b), isServing(c)]);
    }
    expect(await metrics()).toMatch(
      /^conclave_discovered_targets\{api="shop"\} 2$.*^conclave_discovery_failing\{api="shop"\} 1$/ms,
    );
    publish(13);
    await until('it has recovered', async () => (await metrics()).includes('conclave_discovery_failing{api="shop"} 0'));
    expect(Object.keys(await load.stop())).toEqual(['200']);
  });

  test('SRV targets share by weight, and get the written name as Host and SNI', async () => {
    const tls = issue('pay.test', 'DNS:pay.test');
    const [a, b, spare] = await Promise.all([21, 22, 23].map((last) => pod(`127.0.0.${last}`, 0, tls)));
    const impostor = await pod('127.0.0.24', 0, issue('pod24.test', 'DNS:pod24.test'));
    for (const last of [21, 22, 23, 24]) dns.zone[`pod${last}.test`] = [address(`127.0.0.${last}`, 60)];
    dns.zone['_https._tcp.pay.test'] = [
      service('pod21.test', a.port, { priority: 1, weight: 3, ttl: 60 }),
      service('pod22.test', b.port, { priority: 1, weight: 1, ttl: 60 }),
      service('pod23.test', spare.port, { priority: 2, ttl: 60 }),
    ];
    await add('pay', { url: 'https://_https._tcp.pay.test', discover: 'srv', tls: { ca: caFile } });
    const agent = new http.Agent({ keepAlive: true, maxSockets: 1 });
    for (let count = 0; count < 8; count++)
      expect((await node.send('GET /pay', { agent })).json).toMatchObject({ host: 'pay.test', sni: 'pay.test' });
    agent.destroy();
    expect([a.hits, b.hits, spare.hits]).toEqual([6, 2, 0]);
    await until('every process has looked', async () => (await statusOf('pay')).targets.length === 3);
    expect(await statusOf('pay')).toMatchObject({
      discovery: { type: 'srv', name: '_https._tcp.pay.test', found: 3, error: null },
      targets: [
        { target: a.url, priority: 1, weight: 3 },
        { target: b.url },
        { target: spare.url, priority: 2, backup: true },
      ],
    });

    dns.zone['forged.test'] = [service('pod24.test', impostor.port, { ttl: 60 })];
    await add('forged', {
      url: 'https://pay.test',
      discover: { type: 'srv', name: 'Forged.test.' },
      tls: { ca: caFile },
    });
    expect([(await node.send('GET /forged')).json.code, impostor.hits]).toEqual(['upstream_tls_failed', 0]);
  });

  test('each address has its own health check and breaker', async () => {
    const [port, healthPort] = [await reservePort(), await reservePort()];
    const [good, sick, failing] = await Promise.all([31, 32, 33].map((last) => pod(`127.0.0.${last}`, port)));
    const checked = await Promise.all([31, 32, 33].map((last) => pod(`127.0.0.${last}`, healthPort)));
    checked[1].status = 503;
    failing.status = 500;
    dns.zone['stock.test'] = [31, 32, 33].map((last) => address(`127.0.0.${last}`, 60));
    await add('stock', {
      url: `http://stock.test:${port}`,
      discover: 'addresses',
      health_check: { url: '/health', port: healthPort, interval: '100ms', down_after: 1, timeout: '1m' },
      breaker: { min_requests: 2, open_for: '1h', probe: false },
    });
    await until('only the good one serves', async () => {
      const before = good.hits;
      for (let count = 0; count < 12; count++) await node.send('GET /stock');
      return good.hits === before + 12;
    });
    await until('the node knows of all', async () => (await statusOf('stock')).targets.length === 3);
    expect(await statusOf('stock')).toMatchObject({
      targets: [{ state: 'up' }, { target: sick.url, state: 'down' }, { state: 'up' }],
      breakers: [{ state: 'open', open_targets: [failing.url] }],
    });
    expect(checked[0].checks[0]).toBe(`stock.test:${healthPort}`);
  });

  test("the manual's task", async () => {
    const port = await reservePort();
    const [first, second] = await Promise.all([51, 52].map((last) => pod(`127.0.0.${last}`, port)));
    const name = 'shop.store.svc.cluster.local';
    dns.zone[name] = [address('127.0.0.51', 3600)];
    const { upstream } = parse(
      blocksIn(TASKS.get('Balance over the pods of a service'), 'yaml')[0].replace(':3000', `:${port}`),
    );
    await add('task', upstream);
    expect((await node.send('GET /task')).json.pod).toBe('127.0.0.51');
    dns.zone[name].push(address('127.0.0.52', 3600));
    await until('the new pod gets a request', async () => (await node.send('GET /task')).json.pod === '127.0.0.52');
    await until('both are checked', () => first.checks.length > 0 && second.checks.length > 0);
  });

  test.each([
    [{ url: 'http://_http._tcp.a.test', discover: 'addresses' }, 'must be srv'],
    [{ targets: ['http://a.test'], discover: 'srv' }, 'goes only with url'],
    [{ url: 'http://127.0.0.1:1', discover: 'srv' }, 'needs a URL with a host name'],
    [{ url: 'http://[::1]:1', discover: 'addresses' }, 'needs a URL with a host name'],
    [{ url: 'http://a..test', discover: 'srv' }, 'not a DNS name'],
    [{ url: 'http://a.test', discover: 'mx' }, 'upstream.discover'],
    [{ url: 'http://a.test', discover: { type: 'srv', min_ttl: '1m', max_ttl: '1s' } }, 'min_ttl above its max_ttl'],
    [{ url: 'http://a.test', discover: { type: 'srv', max_ttl: '1ms' } }, 'at least 100ms'],
  ])('%j is rejected', async (upstream, cause) => {
    expect(await write('wrong', upstream)).toMatchObject({ status: 400, text: expect.stringContaining(cause) });
  });
});
