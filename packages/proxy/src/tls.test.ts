import { once } from 'node:events';
import http2 from 'node:http2';
import https from 'node:https';
import tls from 'node:tls';
import { describe, expect, test } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { authority } from './certificates.fixture.ts';
import { connect, curl, echo, gateway, serve, until, upstream } from './rig.fixture.ts';

const { ca, caFile, issue } = authority();
const [first, second, client] = ['first.test', 'second.test', 'client.test'].map((name) => issue(name));
const secureUpstream = (options, handler = echo) => serve(https.createServer(options, handler), { scheme: 'https' });

describe('termination', () => {
  async function nameServed(port, servername) {
    const socket = tls.connect({ host: '127.0.0.1', port, servername, ca, checkServerIdentity: () => undefined });
    await once(socket, 'secureConnect');
    const name = socket.getPeerCertificate().subject.CN;
    socket.destroy();
    return name;
  }

  test.each(['1.1', '2'])(
    'serves HTTP/%s, and shows stages the client certificate, if there is one',
    async (version) => {
      const { url } = await gateway(await upstream(), {
        tls: { certificateFor: () => first, asksForCertificate: () => true },
        stage: (exchange) => exchange.setHeader('x-seen', `${exchange.secure} ${exchange.clientChain[0]?.subject}`),
      });
      const get = (...words) => curl(`--http${version}`, '--cacert', caFile, '-w', '\n%{http_version}', ...words, url);
      const [json, spoken] = (await get('--cert', client.certFile, '--key', client.keyFile)).split('\n');
      expect(spoken).toBe(version);
      expect(JSON.parse(json).headers).toMatchObject({ 'x-seen': 'true CN=client.test', 'x-forwarded-proto': 'https' });
      expect(await get()).toContain('"x-seen":"true undefined"');
    },
  );

  test('picks a certificate by name, and follows the lookup without a restart', async () => {
    const named = new Map([['second.test', second]]);
    let fallback = first;
    const { port } = await gateway(await upstream(), {
      tls: { certificateFor: (name) => named.get(name) ?? fallback },
    });
    const served = () => Promise.all(['SECOND.test', 'other.test', undefined].map((name) => nameServed(port, name)));
    expect(await served()).toEqual(['second.test', 'first.test', 'first.test']);
    named.set('second.test', client);
    fallback = second;
    expect(await served()).toEqual(['client.test', 'second.test', 'second.test']);
  });

  test('refuses to start on a bad certificate, and costs only its own name if one comes later', async () => {
    const mismatched = { cert: first.cert, key: second.key };
    const server = await upstream();
    await expect(gateway(server, { tls: { certificateFor: () => mismatched } })).rejects.toThrow(
      /TLS settings.*key values mismatch/,
    );
    const certificateFor = (name) => (name === 'second.test' ? mismatched : first);
    const { port, logs } = await gateway(server, { tls: { certificateFor } });
    await expect(nameServed(port, 'second.test')).rejects.toThrow('before secure TLS connection');
    expect(await nameServed(port, 'first.test')).toBe('first.test');
    expect(logs[0].message).toBe('A server certificate cannot be used');
  });

  test('drops a client that speaks plain text, or nothing', async () => {
    const { port } = await gateway(await upstream(), {
      tls: { certificateFor: () => first },
      limits: { headersTimeoutMs: 100 },
    });
    expect(await connect(port, 'GET / HTTP/1.1\r\nHost: h\r\n\r\n').closed).not.toContain('200 OK');
    expect(await connect(port).closed).toBe('');
  });

  test.each(['--http1.1', '--http2'])('finishes a running request when it drains: %s', async (version) => {
    let waiting;
    const rig = await gateway(await upstream((_request, response) => (waiting = response)), {
      tls: { certificateFor: () => first },
    });
    const answer = curl(version, '--cacert', caFile, rig.url);
    const silent = connect(rig.port);
    await until('both are in', () => waiting && rig.listener.openConnections === 2);
    const drained = rig.listener.drain(600_000);
    await silent.closed;
    waiting.end('done');
    expect(await answer).toBe('done');
    await drained;
  });

  test('carries a WebSocket, with TLS on both sides', async () => {
    const server = await secureUpstream(second);
    new WebSocketServer({ server: server.server }).on('connection', (socket) => socket.send('hello'));
    const targets = [{ url: server.url.replace('https', 'wss'), tls: { ca } }];
    const { url } = await gateway({ targets }, { tls: { certificateFor: () => first } });
    expect(String((await once(new WebSocket(url, { ca }), 'message'))[0])).toBe('hello');
  });
});

describe('an https upstream', () => {
  const resolve = async () => [{ address: '127.0.0.1', family: 4 }];
  const callWith = async (url, settings, more = {}) => {
    const rig = await gateway(
      { targets: [{ url, tls: settings }], ...more },
      { pool: { resolve }, options: { preserveHost: true } },
    );
    return { ...(await rig.call('/', { headers: { host: 'public.test' } })), rig };
  };

  test('is verified, unless that is turned off', async () => {
    const { url, port } = await secureUpstream(first);
    const unknown = await callWith(url, undefined);
    expect(unknown.json.code).toBe('upstream_tls_failed');
    expect(unknown.rig.logs[0].cause).toMatch(/certificate/);
    expect((await callWith(`https://second.test:${port}`, { ca })).json.code).toBe('upstream_tls_failed');
    expect((await callWith(url, { ca })).status).toBe(200);
    expect((await callWith(url, { insecureSkipVerify: true })).status).toBe(200);
  });

  test('is asked for by its own name, whatever the Host header', async () => {
    const { port } = await secureUpstream(first, ({ socket, headers }, response) =>
      response.end(`${socket.servername} ${headers.host}`),
    );
    expect((await callWith(`https://first.test:${port}`, { ca })).text).toBe('first.test public.test');
  });

  test("gets the gateway's certificate, on connections that an API without it does not share", async () => {
    const options = { ...first, ca, requestCert: true, rejectUnauthorized: true };
    const { url } = await secureUpstream(options, ({ socket }, response) =>
      response.end(socket.getPeerCertificate().subject.CN),
    );
    const { text, rig } = await callWith(url, { ca, cert: client.cert, key: client.key });
    expect(text).toBe('client.test');
    rig.define({ targets: [{ url, tls: { ca } }] });
    expect((await rig.call('/')).status).toBe(502);
  });

  test('is offered HTTP/2 if the definition says so, and may decline', async () => {
    const both = await serve(http2.createSecureServer({ ...first, allowHTTP1: true }, echo), { scheme: 'https' });
    expect((await callWith(both.url, { ca })).json.httpVersion).toBe('1.1');
    expect((await callWith(both.url, { ca }, { http2: true })).json.httpVersion).toBe('2.0');
    const { json, rig } = await callWith((await secureUpstream(first)).url, { ca }, { http2: true });
    expect([json.httpVersion, (await rig.call('/')).json.httpVersion]).toEqual(['1.1', '1.1']);
  });

  test.each([{ cert: 'nonsense', key: 'nonsense' }, { ca: 'nonsense' }, { cert: client.cert }])(
    'with unusable settings is refused when it is defined (%#)',
    async (settings) => {
      const { url } = await secureUpstream(first);
      await expect(callWith(url, settings)).rejects.toMatchObject({ code: 'invalid_definition' });
    },
  );
});
