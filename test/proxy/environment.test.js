import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import https from 'node:https';
import net from 'node:net';
import path from 'node:path';
import { expect, test } from 'vitest';
import { FAST_HTTP } from '../../packages/proxy/src/rig.fixture.ts';
import { ownCluster } from '../support/vitest.js';
import { authority, echo, serve, until, upstream } from './support.js';

const [system, extra, stranger] = [authority(), authority(), authority()];
const SECRET = `whsec_${btoa('a signing key of thirty-two bytes')}`;
const secureUpstream = (ca, name = 'localhost', handler = echo) =>
  serve(https.createServer(ca.issue(name), handler), { scheme: 'https' });

async function start({ conf, ...options }) {
  const cluster = await ownCluster({ store: 'embedded', conf: { upstreams: { socket_lane: FAST_HTTP } } });
  const node = await cluster.addNode({ conf, ...options });
  let count = 0;
  async function through(target_url, { line = 'GET /x?y', ...patch } = {}) {
    const id = `api${++count}`;
    await node.must('POST /tyk/apis', cluster.keyless(id, { proxy: { target_url }, ...patch }));
    return node.send(line.replace(' ', ` /${id}`));
  }
  return { node, through };
}

/** Passes all on to loopback, whatever the name. `seen` has the requests that came with the right password. */
async function forwardProxy(server = http.createServer(), scheme = 'http') {
  const seen = [];
  const admits = ({ method, url, headers }) =>
    headers['proxy-authorization'] === `Basic ${btoa('me:p@ss')}` &&
    !url.includes('denied') &&
    seen.push(`${method} ${url}`);
  server.on('request', (request, response) => {
    if (!admits(request)) return response.writeHead(407).end();
    const { port, pathname, search } = new URL(request.url);
    const onward = http.request({ host: '127.0.0.1', port, path: pathname + search, method: request.method });
    request.pipe(onward).on('response', (fromTarget) => fromTarget.pipe(response.writeHead(fromTarget.statusCode)));
  });
  server.on('connect', async (request, near) => {
    if (!admits(request)) return near.end('HTTP/1.1 407 No\r\n\r\n');
    const far = net.connect(request.url.split(':')[1], '127.0.0.1').on('error', () => near.destroy());
    await once(far, 'connect');
    near.on('error', () => far.destroy()).write('HTTP/1.1 200 OK\r\n\r\n');
    near.pipe(far).pipe(near);
  });
  return { seen, url: `${scheme}://me:p%40ss@127.0.0.1:${(await serve(server)).port}` };
}

test.each([
  ['SSL_CERT_FILE', system.caFile, 1],
  ['SSL_CERT_DIR', path.dirname(system.caFile), 2],
])("trusts the system's authorities in %s beside Node's, unless an API names its own", async (name, value, workers) => {
  const events = [];
  const hook = await secureUpstream(system, 'localhost', (request, response) =>
    response.end(void events.push(request.url)),
  );
  const { through } = await start({
    env: { [name]: value, NODE_EXTRA_CA_CERTS: extra.caFile },
    conf: { workers, events: { webhooks: [{ url: hook.url, secret: SECRET }] } },
  });
  const [ours, nodes, other] = await Promise.all([system, extra, stranger].map((ca) => secureUpstream(ca)));
  expect((await through(ours.url)).status).toBe(200);
  expect(
    (await through(ours.url, { proxy: { target_url: ours.url, transport: { ssl_min_version: 772 } } })).status,
  ).toBe(200);
  expect((await through(nodes.url)).status).toBe(200);
  expect((await through(other.url)).json.code).toBe('upstream_tls_failed');
  expect((await through(ours.url, { upstream_ca: { '*': stranger.ca } })).json.code).toBe('upstream_tls_failed');
  await until('the webhook has an event', () => events.length > 0);
});

test.each(['http', 'https'])('under tyk.conf, goes through the %s proxy that the environment names', async (scheme) => {
  const proxy = await forwardProxy(scheme === 'https' ? https.createServer(system.issue('proxy')) : undefined, scheme);
  const large = 'a'.repeat(300_000);
  const [plain, secure, h2c] = await Promise.all([
    upstream(),
    secureUpstream(system, 'secure.test', (_, response) => response.end(large)),
    serve(http2.createServer(echo)),
  ]);
  const hooks = [`http://hook.test:${plain.port}/events`, `https://secure.test:${secure.port}/events`];
  const { node, through } = await start({
    confName: 'tyk.conf',
    env: { HTTP_PROXY: proxy.url, https_proxy: proxy.url, NO_PROXY: '', no_proxy: '', SSL_CERT_FILE: system.caFile },
    conf: { error_style: 'standard', events: { webhooks: hooks.map((url) => ({ url, secret: SECRET })) } },
  });
  expect((await through(`http://plain.test:${plain.port}`)).text).toContain('"url":"/x?y"');
  expect((await through(`http://plain.test:${plain.port}`, { line: 'HEAD /head' })).status).toBe(200);
  expect((await through(`h2c://h2c.test:${h2c.port}`)).text).toContain('"httpVersion":"2.0"');
  expect((await through(`https://secure.test:${secure.port}`)).text).toBe(large);
  expect((await through(`https://misnamed.test:${secure.port}`)).json.code).toBe('upstream_tls_failed');
  expect((await through(`https://denied.test:${secure.port}`)).json.code).toBe('upstream_unreachable');
  await node.logged(/./, (line) => JSON.stringify(line).includes('responded 407 to CONNECT'));
  expect((await through(plain.url)).status).toBe(200);
  const plainHook = scheme === 'http' ? `POST ${hooks[0]}` : `CONNECT hook.test:${plain.port}`;
  const tunnels = () => proxy.seen.filter((line) => line === `CONNECT secure.test:${secure.port}`);
  await until('the webhooks have gone through it', () => proxy.seen.includes(plainHook) && tunnels().length > 1);
  expect(proxy.seen).toContain(`GET http://plain.test:${plain.port}/x?y`);
  expect(proxy.seen.join()).not.toContain('127.0.0.1');
  expect(node.output).not.toMatch(/p(@|%40)ss|did not take/);
});

test('warns of a proxy variable that it does not obey, and of a file of authorities that it cannot read', async () => {
  const { node } = await start({ env: { https_proxy: 'http://127.0.0.1:1', SSL_CERT_FILE: '/none.pem' } });
  await node.logged(/HTTPS_PROXY is ignored; set use_proxy_variables/);
  await node.logged(/SSL_CERT_FILE names \/none.pem/);
});
