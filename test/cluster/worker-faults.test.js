import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import http2 from 'node:http2';
import net from 'node:net';
import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { SECRET } from '../support/node.js';
import { reservePort } from '../support/ports.js';
import { ownCluster, sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

const cluster = sharedCluster({ store: 'embedded', nodes: 1, conf: { workers: 2 } }, (started) =>
  started.nodes[0].must('POST /tyk/apis', started.keyless('open')),
);
const workersOf = (node) => node.log.filter(({ msg }) => msg === 'A worker has started').map(({ worker }) => worker);
const runs = { seed: Number(process.env.FUZZ_SEED ?? 15), numRuns: Number(process.env.FUZZ_RUNS ?? 300) };

const junk = fc.string({ unit: fc.constantFrom(...'a1 .:/\\%@[]?#,;="\t\x7f\x80\xff'), maxLength: 8 });
const usually = (...values) => fc.oneof({ arbitrary: fc.constantFrom(...values), weight: 4 }, junk);
const host = usually('x', 'localhost:1', 'a b', '[::1]', '[:', 'x:99999', '%zz', "a'b", '');
const requests = fc.record({
  method: usually('GET', 'GET', 'POST', 'HEAD', 'DELETE', 'OPTIONS', 'TRACE', 'CONNECT', 'M-SEARCH', 'UNKNOWN'),
  authority: fc.option(host, { freq: 2 }),
  path: fc.constantFrom('/hello', '/ready', '/tyk/apis', '/tyk/apis/', '/tyk/console/', '/v1/me', '/open/'),
  rest: usually(''),
  host,
  fields: fc.array(
    fc.tuple(
      fc.constantFrom(
        ...['host', 'connection', 'upgrade', 'expect', 'content-length', 'transfer-encoding', 'te', 'trailer'],
        ...['cookie', 'origin', 'x-forwarded-for', 'x-conclave-hatch', 'x-tyk-authorization', 'content-type'],
      ),
      usually(SECRET, 'upgrade', 'close', 'websocket', 'h2c', '100-continue', 'chunked', 'trailers', '0', '2'),
    ),
    { maxLength: 3 },
  ),
  body: fc.constantFrom('', '', '{}', '2\r\n{}\r\n0\r\n\r\n'),
});

function sendRaw(port, text) {
  const socket = net.connect(port, '127.0.0.1').end(text, 'latin1');
  return socket.toArray().then(
    (chunks) => Buffer.concat(chunks).toString(),
    () => '',
  );
}

async function sendOverHttp2(port, { method, authority, path, rest, host, fields, body }) {
  const session = http2.connect(`http://127.0.0.1:${port}`).on('error', () => {});
  const head = { ':method': method, ':path': path + rest, ':authority': authority ?? 'x', host };
  try {
    const stream = session.request({ ...head, ...Object.fromEntries(fields) }, { endStream: false });
    await once(stream.end(body).resume(), 'close');
  } catch {
    // Node's own client will not send some of these, and the server resets others.
  }
  session.destroy();
}

it(
  'no request ends a process, or reaches the boundary that would save it',
  async () => {
    const [node] = cluster().nodes;
    expect(await sendRaw(node.port, 'GET http://x/hello HTTP/1.1\r\nHost: a b\r\n\r\n')).toMatch(/^HTTP\/1.1 400 /);
    const send = async (request) => {
      const { method, authority, path, rest, host, fields, body } = request;
      const lines = [['Host', host], ...fields].map(([name, value]) => `${name}: ${value}\r\n`).join('');
      const target = (authority === null ? '' : `http://${authority}`) + path + rest;
      await Promise.all([
        sendRaw(node.port, `${method} ${target} HTTP/1.1\r\n${lines}\r\n${body}`),
        sendOverHttp2(node.port, request),
      ]);
    };
    await fc.assert(fc.asyncProperty(requests, send), runs);
    expect((await node.send('GET /hello')).status).toBe(200);
    // Each error boundary, and a worker's end, logs an error. The upstream may reset at an unknown method: a warning.
    expect(node.log.filter(({ level }) => level === 'error')).toEqual([]);
  },
  60_000 + 100 * runs.numRuns,
);

it('a worker that is slow to take a large change is not cut off by the connections that come meanwhile', async () => {
  const own = await ownCluster({ store: 'embedded' });
  const node = await own.addNode({ conf: { workers: 2, control_api_port: await reservePort() } });
  const [slow] = workersOf(node);
  process.kill(slow, 'SIGSTOP');
  const applied = node.must('POST /tyk/apis', own.keyless('large', { config_data: { text: 'x'.repeat(600_000) } }));
  try {
    await node.logged(/^DefinitionsChanged$/);
    await node.respondsWith('GET /large/', 200);
    await Promise.all([1, 2, 3, 4].map(() => node.send('GET /large/')));
  } finally {
    process.kill(slow, 'SIGCONT');
  }
  await applied;
  await node.must('POST /tyk/apis', own.keyless('next'));
  expect(node.log.filter(({ msg }) => /A worker has ended/.test(msg))).toEqual([]);
});

it('a frozen or dying worker holds up no new connection', async () => {
  const [node] = cluster().nodes;
  const descriptors = () => readdirSync(`/proc/${node.process.child.pid}/fd`).length;
  const twenty = () => Promise.all(Array.from({ length: 20 }, async () => (await node.send('GET /open/')).status));
  const before = descriptors();
  const [first, second] = workersOf(node);
  onTestFinished(() => node.stop());

  process.kill(first, 'SIGSTOP');
  expect(await twenty()).toEqual(Array(20).fill(200));
  // They were served before the watchdog had to end it.
  expect(workersOf(node)).toHaveLength(2);
  process.kill(first, 'SIGCONT');

  process.kill(second, 'SIGSTOP');
  const sent = twenty();
  await node.send('GET /open/');
  process.kill(second, 'SIGKILL');
  expect(await sent).toEqual(Array(20).fill(200));
  await until('another has started', () => workersOf(node).length === 3);
  await until('the main process has let go of them', () => descriptors() <= before + 1);
});
