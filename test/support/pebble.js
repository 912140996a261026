import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { findProgram } from '../../scripts/programs.js';
import { request, startServer } from './http.js';
import { reservePort } from './ports.js';
import { Process, removeDir, scratchDir } from './processes.js';
import { until } from './wait.js';

/**
 * Let's Encrypt's test authority, with a DNS server for which every name is 127.0.0.1. `acme` is the setting that makes a
 * node use it. Its requests for challenges come to `front`, which passes them to `front.port` once `front.gate` has resolved.
 */
export async function startPebble(settings) {
  const front = { hits: 0 };
  const server = await startServer(async ({ url, headers }, response) => {
    front.hits++;
    await front.gate;
    const { status, text } = await request(front.port, `GET ${url}`, { headers }).catch(() => ({ status: 502 }));
    response.writeHead(status).end(text);
  });
  const httpPort = server.port;
  const dir = scratchDir();
  const [certificate, privateKey, file] = ['cert.pem', 'key.pem', 'pebble.json'].map((name) => path.join(dir, name));
  const words = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=pebble'.split(' ');
  const files = ['-out', certificate, '-keyout', privateKey];
  execFileSync('openssl', [...words, '-addext', 'subjectAltName=IP:127.0.0.1', ...files], { stdio: 'pipe' });
  const ports = [];
  while (ports.length < 5) ports.push(await reservePort());
  const [listenAddress, managementListenAddress, dns, dnsManagement] = ports.map((port) => `127.0.0.1:${port}`);
  const pebble = { listenAddress, managementListenAddress, certificate, privateKey, httpPort, tlsPort: ports[4] };
  writeFileSync(file, JSON.stringify({ pebble: { ...pebble, ...settings } }));

  const off = ['-http01', '-https01', '-tlsalpn01', '-defaultIPv6'].flatMap((flag) => [flag, '']);
  const names = new Process(findProgram('pebble-challtestsrv'), ['-dns01', dns, '-management', dnsManagement, ...off]);
  // It would reuse some proofs at random, and then ask for no challenge.
  const env = { PEBBLE_VA_NOSLEEP: '1', PEBBLE_AUTHZREUSE: '0', PEBBLE_WFE_NONCEREJECT: '5' };
  const ca = readFileSync(certificate, 'utf8');
  const started = {
    front,
    acme: { directory: `https://${listenAddress}/dir`, email: 'ops@example.com', ca_file: certificate },
    /** Starts it, with no memory of accounts or orders and a new root. */
    async start() {
      started.process = new Process(findProgram('pebble'), ['-config', file, '-dnsserver', dns], { env });
      started.root = await until('pebble is up', async () => (await request(ports[1], 'GET /roots/0', { ca })).text);
      await until('pebble takes orders', () => request(ports[0], 'GET /dir', { ca }));
    },
    /** By pebble's own log. */
    get counts() {
      const count = (pattern) => started.process.output.match(pattern)?.length ?? 0;
      return { orders: count(/Added order /g), issued: count(/Issued certificate serial/g) };
    },
    async stop() {
      await Promise.all([started.process.end(), names.end(), server.stop()]);
      removeDir(dir);
    },
  };
  await Promise.all([started.start(), until('its DNS server is up', () => request(ports[3], 'GET /'))]);
  return started;
}
