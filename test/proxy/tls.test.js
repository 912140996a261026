import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import https from 'node:https';
import path from 'node:path';
import tls from 'node:tls';
import { describe, expect, test } from 'vitest';
import { reservePort } from '../support/ports.js';
import { authority, curl, serve, sharedProxy, until } from './support.js';

const { ca, caFile, issue, issueWeak } = authority();
const stranger = authority();
const [main, escaped, encoded, alice, bob] = ['main', 'escaped', 'encoded', 'alice', 'bob'].map((name) =>
  issue(`${name}.test`),
);
const oneLine = (pem) => pem.replaceAll('\n', '\\n');
const serialOf = ({ cert }) => new X509Certificate(cert).serialNumber;
const presenting = ({ certFile, keyFile }) => ['--cert', certFile, '--key', keyFile];

const proxy = sharedProxy({
  nodes: 2,
  ca,
  files: { 'main.crt': main.cert.replaceAll('\n', '\r\n'), 'main.key': main.key },
  conf: {
    http_server_options: {
      use_ssl: true,
      min_version: 772,
      certificates: [
        { cert_file: 'main.crt', key_file: 'main.key' },
        { cert_file: oneLine(escaped.cert), key_file: oneLine(escaped.key) },
      ],
      ssl_certificates: [btoa(encoded.cert + encoded.key)],
    },
  },
});

async function serialServed(servername, { port } = proxy.node) {
  const socket = tls.connect({ host: '127.0.0.1', port, servername, ca, checkServerIdentity() {} });
  await once(socket, 'secureConnect');
  const { serialNumber } = socket.getPeerCertificate();
  socket.destroy();
  return serialNumber;
}

/** Through the follower, so that the write is forwarded over TLS. */
async function store(pem) {
  const { id } = await proxy.nodes[1].must('POST /tyk/certs', pem);
  await proxy.settled();
  return id;
}

async function remove(id) {
  await proxy.node.must(`DELETE /tyk/certs/${id}`);
  await proxy.settled();
}

const outcomeOf = async (url, ...words) => JSON.parse(await curl('--cacert', caFile, ...words, url)).code ?? 'passed';

describe('termination', () => {
  test.each(['1.1', '2'])('serves HTTP/%s, and the master is advertised as https', async (version) => {
    const api = await proxy.define();
    const text = await curl(`--http${version}`, '--cacert', caFile, '-w', '\n%{http_version}', `${api.url}/`);
    expect(text).toMatch('"x-forwarded-proto":"https"');
    expect(text.split('\n').at(-1)).toBe(version);
    expect((await proxy.nodes[1].must('GET /tyk/master')).url).toBe(`https://${proxy.node.id}`);
  });

  test('picks by name among certificates in files, escaped text and base64', async () => {
    const served = await Promise.all(
      ['escaped.test', 'ENCODED.test', 'other.test', ''].map((name) => serialServed(name)),
    );
    expect(served).toEqual([escaped, encoded, main, main].map(serialOf));
  });

  test('rejects a version below the lowest', async () => {
    await expect(outcomeOf(`https://${proxy.node.id}/`, '--tls-max', '1.2')).rejects.toThrow('protocol version');
  });

  test('follows a renewal on disk, and keeps the old pair while only half is written', async () => {
    const [, node] = proxy.nodes;
    const renewed = issue('main.test');
    node.write('main.crt', renewed.cert);
    await node.logged(/main\.crt .* stays as it was: .*private key/);
    expect(await serialServed('main.test', node)).toBe(serialOf(main));
    node.write('main.key', renewed.key);
    await until('the renewal is served', async () => (await serialServed('main.test', node)) === serialOf(renewed));
  });

  test("serves an API's stored certificate on every node, until it is deleted", async () => {
    const shop = issue('shop', 'DNS:*.shop.test');
    const id = await store(shop.cert + shop.key);
    await proxy.define(undefined, { certificates: [id] });
    for (const node of proxy.nodes) expect(await serialServed('www.shop.test', node)).toBe(serialOf(shop));
    await remove(id);
    expect(await serialServed('www.shop.test')).toBe(serialOf(main));
  });

  test("a key that is not the certificate's stops the start, and is not logged", async () => {
    const certificates = [{ cert_file: main.cert, key_file: bob.key }];
    const node = (await proxy.makeNode({ conf: { http_server_options: { certificates } } })).launch();
    expect(await node.process.exited).not.toBe(0);
    // One is in the log and the other on standard error, and two pipes are read in any order.
    expect(node.output).toContain("private key is not the first certificate's");
    expect(node.output).toContain('http_server_options.certificates[0]');
    expect(node.output).not.toContain(bob.key.split('\n')[1]);
  });
});

describe('/tyk/certs', () => {
  test('lists and describes a certificate, whose private key is in no response and no file', async () => {
    const { cert, key } = issue('kept.test');
    const id = await store(key + cert);
    expect(id).toBe(new X509Certificate(cert).fingerprint256.replaceAll(':', '').toLowerCase());
    expect((await proxy.node.must('GET /tyk/certs')).certs).toContain(id);
    const described = await proxy.node.admin(`GET /tyk/certs/${id}`);
    expect(described.json).toMatchObject({
      has_private: true,
      dns_names: ['kept.test'],
      issuer: { CommonName: 'authority' },
    });
    const { dir } = proxy.cluster;
    const holding = (text) =>
      readdirSync(dir, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile() && readFileSync(path.join(entry.parentPath, entry.name)).includes(text))
        .map(({ name }) => name);
    await until('the snapshot is written', () => holding(cert.split('\n')[3]).includes(`${id}.json`));
    expect(holding(key.split('\n')[2])).toEqual([]);
    expect(described.text).not.toContain(key.split('\n')[2]);
    expect((await proxy.node.admin('POST /tyk/certs', cert)).json.code).toBe('certificate_exists');
    await remove(id);
    expect((await proxy.node.admin(`GET /tyk/certs/${id}`)).status).toBe(404);
  });

  test.each([
    ['without its line ends, as curl -d sends it', (pem) => pem.replaceAll('\n', '')],
    ['in UTF-16', (pem) => Buffer.from(`\ufeff${pem}`, 'utf16le')],
  ])('reads PEM %s', async (_form, write) => {
    const { cert, key } = issue('form.test');
    const id = await store(write(cert + key));
    expect(await proxy.node.must(`GET /tyk/certs/${id}`)).toMatchObject({ has_private: true, subject_cn: 'form.test' });
  });

  test.each([
    ['', 'no PEM certificate'],
    [alice.key, 'no PEM certificate'],
    [alice.cert + bob.key, "not the first certificate's"],
    [alice.cert.replace(/\n.{20}/, '\n'), 'cannot be read'],
  ])('rejects bad input by its cause (%#)', async (pem, cause) => {
    expect(await proxy.node.admin('POST /tyk/certs', pem)).toMatchObject({
      status: 400,
      text: expect.stringContaining(cause),
    });
  });
});

describe('client certificates', () => {
  const mallory = stranger.issue('alice.test');

  test("are asked for under an API's domain, and another name in the handshake is no way around", async () => {
    const api = await proxy.define(undefined, {
      domain: 'escaped.test',
      use_mutual_tls_auth: true,
      client_certificates: [ca],
    });
    const { port } = proxy.node;
    const under = (name) =>
      outcomeOf(
        `https://${name}:${port}${api.path}/`,
        '--resolve',
        `${name}:${port}:127.0.0.1`,
        '-H',
        'Host: escaped.test',
        ...presenting(alice),
      );
    expect([await under('escaped.test'), await under('encoded.test')]).toEqual([
      'passed',
      'client_certificate_missing',
    ]);
  });

  test.each(['--http1.1', '--http2'])('count per API, by certificate or by authority: %s', async (version) => {
    const guarded = (...client_certificates) =>
      proxy.define(undefined, { use_mutual_tls_auth: true, client_certificates });
    const apis = [await guarded(alice.certFile), await guarded(btoa(ca)), await guarded(), await proxy.define()];
    const outcomes = (words) => Promise.all(apis.map(({ url }) => outcomeOf(`${url}/`, version, ...words)));
    const [refused, missing] = ['client_certificate_refused', 'client_certificate_missing'];
    expect(await outcomes(presenting(alice))).toEqual(['passed', 'passed', refused, 'passed']);
    expect(await outcomes(presenting(bob))).toEqual([refused, 'passed', refused, 'passed']);
    expect(await outcomes(presenting(mallory))).toEqual([refused, refused, refused, 'passed']);
    expect(await outcomes([])).toEqual([missing, missing, missing, 'passed']);
  });

  test('one that is deleted stops working, even on an open connection', async () => {
    const id = await store(bob.cert);
    const api = await proxy.define(undefined, { use_mutual_tls_auth: true, client_certificates: [id] });
    const agent = new https.Agent({ keepAlive: true, cert: bob.cert, key: bob.key });
    expect((await api.send('GET /', { agent })).status).toBe(200);
    await remove(id);
    expect((await api.send('GET /', { agent })).status).toBe(403);
    agent.destroy();
  });

  test('can guard the admin API, while the node still forwards writes', async () => {
    const security = { control_api_use_mutual_tls: true, certificates: { control_api: [alice.certFile] } };
    const node = await proxy.addNode({ conf: { security, control_api_port: await reservePort() } });
    const write = (words) =>
      outcomeOf(
        `https://${node.id}/tyk/certs/none`,
        '-XDELETE',
        '-H',
        `X-Tyk-Authorization: ${node.conf.secret}`,
        ...words,
      );
    expect(await Promise.all([[], presenting(bob), presenting(alice)].map(write))).toEqual([
      'client_certificate_missing',
      'client_certificate_refused',
      'passed',
    ]);
    await node.stop();
  });
});

describe('an https upstream', () => {
  const own = stranger.issue('upstream.test');
  const start = () => {
    const server = https.createServer(
      { ...own, ca, requestCert: true, rejectUnauthorized: false },
      ({ socket }, response) => response.end(socket.getPeerCertificate().subject?.CN ?? 'anonymous'),
    );
    return serve(server, { scheme: 'https' });
  };
  const heard = async (api) => api.send().then(({ json, text }) => json?.code ?? text);
  const publicKey = new X509Certificate(own.cert).publicKey.export({ type: 'spki', format: 'pem' });

  test.each([
    ['an unknown authority', {}, 'upstream_tls_failed'],
    ['its authority', { upstream_ca: { '*': stranger.caFile } }, 'anonymous'],
    ['another authority', { upstream_ca: { '127.0.0.1': caFile, '*': stranger.caFile } }, 'upstream_tls_failed'],
    ['no verification', { proxy: { transport: { ssl_insecure_skip_verify: true } } }, 'anonymous'],
    ['its key pinned', { pinned_public_keys: { '*': publicKey } }, 'anonymous'],
    ['another key pinned', { pinned_public_keys: { '*': bob.certFile } }, 'upstream_tls_failed'],
    ['a pin that is missing', { pinned_public_keys: { '*': '0'.repeat(64) } }, 'upstream_tls_failed'],
  ])('with %s', async (_name, patch, outcome) => {
    expect(await heard(await proxy.define(await start(), patch))).toBe(outcome);
  });

  test("gets the gateway's certificate from the moment that it is stored until it is deleted", async () => {
    const { cert, key } = issue('gateway.test');
    const id = new X509Certificate(cert).fingerprint256.replaceAll(':', '').toLowerCase();
    const api = await proxy.define(await start(), {
      upstream_ca: { '*': stranger.ca },
      upstream_certificates: { '*': id },
    });
    expect(await heard(api)).toBe('anonymous');
    await store(cert + key);
    expect(await heard(api)).toBe('gateway.test');
    await remove(id);
    expect(await heard(api)).toBe('anonymous');
  });

  test('an API whose certificate TLS rejects is served once that is fixed', async () => {
    const write = ({ cert, key }) => {
      for (const node of proxy.nodes) node.write('client.pem', cert + key);
    };
    write(issueWeak('weak.test'));
    const patch = { upstream_ca: { '*': stranger.ca }, upstream_certificates: { '*': 'client.pem' } };
    const api = await proxy.define(await start(), patch);
    expect(await heard(api)).toBe('no_route');
    write(issue('fixed.test'));
    await until('it is served', async () => (await heard(api)) === 'fixed.test');
  });

  test('a definition may not hold a private key', async () => {
    const upstream_certificates = { '*': btoa(bob.cert + bob.key) };
    await expect(proxy.define(undefined, { upstream_certificates })).rejects.toThrow(
      'upstream_certificates: holds a private key',
    );
  });
});
