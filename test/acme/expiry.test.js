import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { authority } from '../../packages/proxy/src/certificates.fixture.ts';
import { conclave } from '../support/command.js';
import { request } from '../support/http.js';
import { reservePort } from '../support/ports.js';
import { ownCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { eventsOf } from './support.js';

// All that it issues lasts two days.
const { ca, caFile, issue } = authority();
const tlsOf = ({ certFile, keyFile }, more) => ({
  http_server_options: { use_ssl: true, certificates: [{ cert_file: certFile, key_file: keyFile }], ...more },
});

it('tells once of each certificate that nears its end, wherever it is named', async () => {
  const cluster = await ownCluster();
  const common = issue('common.test');
  const nodes = [];
  for (const pair of [common, common, issue('own.test')]) nodes.push(await cluster.addNode({ ca, conf: tlsOf(pair) }));
  const stored = issue('stored.test');
  const { id } = await nodes[0].must('POST /tyk/certs', stored.cert + stored.key);
  const auth = { mtls: { certificates: [caFile] } };
  await nodes[0].must('POST /tyk/v1/apis', {
    kind: 'api',
    id: 'bank',
    host: 'bank.test',
    path: '/',
    auth,
    upstream: cluster.upstream.url,
  });

  const told = async () =>
    (await eventsOf(nodes[1], 'CertificateExpiring')).map(({ data }) => `${data.names} ${data.source} ${data.expired}`);
  await until('all four are told', async () => (await told()).length >= 4);
  await nodes[0].stop();
  await nodes[0].start();
  const { stdout, code } = await conclave(['doctor', '--ca', caFile], { cwd: nodes[0].dir });
  expect((await told()).sort()).toEqual([
    'authority api false',
    'common.test config false',
    'own.test config false',
    'stored.test stored false',
  ]);
  expect([code, stdout]).toEqual([
    0,
    expect.stringContaining(`warn  certificates The certificate for stored.test (/tyk/certs/${id}) expires in 2 days`),
  ]);
  const { text } = await nodes[2].admin('GET /tyk/metrics');
  expect(text).toContain('conclave_certificates{status="expiring"} 3');
  const seconds = Number(/_expiry_timestamp_seconds\{.*name="own.test"\} (\d+)/.exec(text)[1]);
  expect((seconds - Date.now() / 1000) / 86_400).toBeCloseTo(2, 1);
});

it('redirects to a public port without ordering anything, and is silent with a short notice', async () => {
  const [http_port, cluster] = [await reservePort(), await ownCluster({ store: 'embedded' })];
  const conf = { ...tlsOf(issue('shop.test'), { http_port, https_port: 443 }), certificate_notice_seconds: 3600 };
  const node = await cluster.addNode({ ca, conf });
  const locationOf = async (line, host) => (await request(http_port, line, { headers: { host } })).headers.location;
  expect([
    await locationOf('GET /a%2Fb/?q=%0d%0a', 'Shop.test'),
    await locationOf('GET //evil.test/', '[::1]:8080'),
    await locationOf('GET /.well-known/acme-challenge/token', 'shop.test'),
  ]).toEqual([
    expect.stringMatching(/^https:\/\/shop\.test\/a%2Fb\/\?q=%0d%0a$/i),
    'https://[::1]/evil.test/',
    'https://shop.test/.well-known/acme-challenge/token',
  ]);
  expect((await node.must('GET /tyk/v1/certificates')).items).toMatchObject([
    { names: ['shop.test'], status: 'valid' },
  ]);
  expect((await node.admin('POST /tyk/v1/certificates/shop.test/renew')).json.error).toMatch(/set `acme` first/);
});

it('names an expired certificate of its own, which keeps the command from asking the node', async () => {
  const pair = issue('late.test');
  const certFile = `${pair.certFile}.expired`;
  execFileSync('openssl', ['x509', '-in', pair.certFile, '-key', pair.keyFile, '-days', '0', '-out', certFile], {
    stdio: 'pipe',
  });
  const node = (
    await (await ownCluster({ store: 'embedded' })).makeNode({ conf: tlsOf({ ...pair, certFile }) })
  ).launch();
  await node.logged(/^CertificateExpiring$/, ({ expired }) => expired);
  const run = (words) => conclave(words, { cwd: node.dir });
  expect((await run('doctor')).stdout).toMatch(/fail +certificates The certificate for late\.test .* expired at/);
  expect((await run(['status', '--ca', certFile])).stderr).toContain('--insecure');
  expect((await run('certificates list --insecure')).stdout).toMatch(/late\.test +config +expired/);
});
