// Traffic that is not the best case, through a keyless API beside nginx.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { median, PROXY_CORE, report, requirePrograms, residentMiB, speedOver } from './measure.js';
import { startTunedProxy } from './nginx.js';
import { Testbed } from './testbed.js';
import { load, race, writeRawRequests } from './wrk.js';

const IDLE_CONNECTIONS = 10_000;
const START_SECONDS = 10;
const STARTS = 3;
const HALF = { atLeast: 0.5 };

const get = (name) => `GET /open/${name} HTTP/1.1\r\nHost: bench\r\n\r\n`;
const post = (framing, body) => `POST /open/item HTTP/1.1\r\nHost: bench\r\n${framing}\r\n\r\n${body}`;
const sized = (bytes) => post(`Content-Length: ${bytes}`, 'x'.repeat(bytes));
const CHUNKED = post('Transfer-Encoding: chunked', `400\r\n${'x'.repeat(1024)}\r\n0\r\n\r\n`);
const times = (count, request) => Array(count).fill(request);

/** Of 101 requests, so that each connection meets every kind. They are mixed by a step of 37. */
const MIX = [
  ...times(80, get('item')),
  ...times(14, sized(4096)),
  ...times(4, CHUNKED),
  ...times(2, sized(100_000)),
  get('large'),
].map((_, at, all) => all[(at * 37) % all.length]);

function makeCertificate(dir) {
  const [file, keyFile] = ['bench.crt', 'bench.key'].map((name) => path.join(dir, name));
  const words =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=bench -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', [...words.split(' '), '-out', file, '-keyout', keyFile], { stdio: 'pipe' });
  return { file, keyFile, cert: readFileSync(file, 'utf8') };
}

const pidsOf = (server) => server.pids ?? [server.process.child.pid];

function contenderOf({ cluster }, server, requests, more) {
  const script = writeRawRequests(path.join(cluster.dir, `raw-${crypto.randomUUID()}.lua`), requests);
  return { port: server.port, pids: pidsOf(server), script, warmUpSeconds: server.pids ? 1 : 5, ...more };
}

function reportPair(name, ours, theirs) {
  const costs = [ours, theirs].map((rounds) => median(rounds.map(({ own }) => own)).toFixed(0));
  report(`${name} (${costs.join(' µs against ')})`, speedOver(ours, theirs), HALF);
}

async function comparePair(testbed, options, name, servers, requests, more) {
  const [ours, theirs] = servers.map((server) => contenderOf(testbed, server, requests, more));
  const results = await race({ [name]: ours, nginx: theirs }, testbed, options);
  reportPair(name, results[name], results.nginx);
}

async function requestsByServer(node) {
  const { text } = await node.admin('GET /tyk/metrics');
  return ['fast', 'http1'].map((name) =>
    Number(new RegExp(`listener_requests_total\\{server="${name}"\\} (\\d+)`).exec(text)[1]),
  );
}

/** Each has had one request. */
async function openIdle({ port }) {
  const sockets = [];
  while (sockets.length < IDLE_CONNECTIONS) {
    const some = times(50).map(() => net.connect(port, '127.0.0.1'));
    await Promise.all(some.map((socket) => socket.write(get('item')) && once(socket, 'data')));
    sockets.push(...some);
  }
  return sockets;
}

async function benchIdle(testbed, options, servers) {
  const rounds = [];
  for (const server of servers) {
    const contender = { name: 'idle', ...contenderOf(testbed, server, [get('item')]) };
    await load(contender, testbed, contender.warmUpSeconds);
    const before = residentMiB(pidsOf(server)[0]);
    const sockets = await openIdle(server);
    const [results] = Object.values(await race({ idle: contender }, testbed, options));
    rounds.push(Object.assign(results, { kiB: ((residentMiB(pidsOf(server)[0]) - before) * 1024) / IDLE_CONNECTIONS }));
    if (sockets.some(({ destroyed }) => destroyed)) throw new Error('An idle connection was closed');
    for (const socket of sockets) socket.destroy();
  }
  reportPair('Beside 10,000 idle connections', ...rounds);
  report(`Memory for each of them (nginx: ${rounds[1].kiB.toFixed(1)} KiB)`, rounds[0].kiB, { unit: ' KiB' });
}

async function benchStart(testbed, [node, nginx]) {
  const rounds = [[], []];
  while (rounds[0].length < STARTS) {
    await node.stop();
    await node.start();
    for (const [at, server] of [node, nginx].entries()) {
      rounds[at].push(
        await load({ name: 'start', ...contenderOf(testbed, server, [get('item')]) }, testbed, START_SECONDS),
      );
    }
  }
  reportPair('The first ten seconds after a start', ...rounds);
}

export function benchTraffic(options) {
  requirePrograms({ h2load: 'nghttp2-client', openssl: 'openssl' });
  return Testbed.with(options, async (testbed) => {
    const { cluster, upstream } = testbed;
    const certificate = makeCertificate(cluster.dir);
    const certificates = [{ cert_file: certificate.file, key_file: certificate.keyFile }];
    const plain = [
      await testbed.addNode({ conf: { http_server_options: { idle_timeout_ms: 3_600_000 } } }),
      await startTunedProxy(cluster, PROXY_CORE, upstream),
    ];
    const secure = [
      await testbed.addNode({
        database: 1,
        ca: certificate.cert,
        conf: { http_server_options: { use_ssl: true, certificates } },
      }),
      await startTunedProxy(cluster, PROXY_CORE, upstream, certificate),
    ];
    const compare = (...pair) => comparePair(testbed, options, ...pair);
    console.log(
      `\nSpeed as a share of nginx's, median of ${options.rounds} interleaved rounds of ${options.seconds} s`,
    );
    await compare('TLS', secure, [get('item')], { scheme: 'https' });
    await compare('HTTP/2 over TLS', secure, [], { http2Path: '/open/item' });
    await compare('A POST of 4 KiB', plain, [sized(4096)]);
    await compare('A response of 1 MiB', plain, [get('large')]);
    const before = await requestsByServer(secure[0]);
    await compare('A mix over TLS', secure, MIX, { scheme: 'https' });
    const [fast, other] = (await requestsByServer(secure[0])).map((count, at) => count - before[at]);
    report('The share of that mix that the fast server took', fast / (fast + other), { atLeast: 0.9 });
    await benchIdle(testbed, options, plain);
    await benchStart(testbed, plain);
  });
}
