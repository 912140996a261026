// Each folder of examples/, applied as it is but for the upstream's address.
import { execFile } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { Webhook } from 'standardwebhooks';
import { expect, test } from 'vitest';
import { using } from '../support/cluster.js';
import { commandOf } from '../support/command.js';
import { startServer } from '../support/http.js';
import { sharedCluster } from '../support/vitest.js';
import { ENABLED, folderOf, metricOf, write } from './support.js';

const ROOT = path.resolve(import.meta.dirname, '../..');
const WEBHOOK_SECRET = `whsec_${Buffer.from('the secret of a sender').toString('base64')}`;

const cluster = sharedCluster({ nodes: 2, conf: { ...ENABLED, secrets: { WEBHOOK_SECRET } } });
const node = (at = 0) => cluster().nodes[at];

/** `handle` gets the request and its body, and returns JSON, a status, or nothing if it responds itself. */
async function applyExample(name, handle) {
  const { url } = cluster().own(
    await startServer(async (request, response) => {
      const result = handle(request, Buffer.concat(await request.toArray()).toString(), response);
      if (typeof result === 'number') response.writeHead(result).end();
      else if (result) response.setHeader('content-type', 'application/json').end(JSON.stringify(result));
    }),
  );
  const folder = folderOf({});
  cpSync(path.join(ROOT, 'examples', name), folder, { recursive: true });
  write(folder, {
    'api.yaml': readFileSync(path.join(folder, 'api.yaml'), 'utf8').replaceAll('http://127.0.0.1:3000', url),
  });
  expect((await commandOf(node()).must(['apply', folder])).stderr).toBe('');
  await node().must('GET /tyk/reload/group?block=true');
}

test('token-check', async () => {
  let checks = 0;
  await applyExample('token-check', ({ url, headers }, body) => {
    if (url !== '/tokens/check') return headers;
    checks++;
    return { good: { user: 'ann', plan: 'basic' }, broken: 500 }[JSON.parse(body).token] ?? 404;
  });
  const send = (token, at) => node(at).send('GET /reports/', { headers: { 'x-token': token } });
  const { json } = await send('good');
  expect([json['x-conclave-subject'], json['x-token']]).toEqual(['ann', undefined]);
  expect([(await send('good', 1)).headers['x-ratelimit-limit'], checks]).toEqual(['5', 1]);
  expect([(await send('')).status, (await send('bad')).status, (await send('broken')).status]).toEqual([401, 401, 500]);
});

test('mask-fields', async () => {
  const customer = { name: 'Ann', phone: 1234, orders: [{ card: '4242424242424242' }] };
  await applyExample('mask-fields', () => customer);
  await node().must('POST /tyk/v1/tenants', { id: 'acme' });
  async function seenWith(scopes) {
    const { key } = await node().must('POST /tyk/v1/keys', { tenant: 'acme', name: 'test', scopes });
    return (await node().send('GET /customers/1', using(key))).json;
  }
  expect(await seenWith([])).toEqual({ name: 'Ann', phone: '****', orders: [{ card: '****4242' }] });
  expect(await seenWith(['pii:read'])).toEqual(customer);
});

test('join-calls', async () => {
  const known = { '/users/a%20b': { name: 'Ann' }, '/orders?user=a%20b': [7], '/users/bob': { name: 'Bob' } };
  await applyExample('join-calls', ({ url }) => known[url] ?? 404);
  expect((await node().send('GET /profiles/a%20b')).json).toEqual({ user: { name: 'Ann' }, orders: [7] });
  expect((await node().send('GET /profiles/bob')).json).toEqual({ user: { name: 'Bob' }, orders: null });
  expect((await node().send('GET /profiles/eve')).status).toBe(404);
});

test('verify-webhook', async () => {
  await applyExample('verify-webhook', (_, body) => ({ body }));
  const body = '{ "amount": 1.10, "to": "Zoë" }';
  function signedAt(time) {
    const signature = new Webhook(WEBHOOK_SECRET).sign('msg_1', time, body);
    return {
      'webhook-id': 'msg_1',
      'webhook-timestamp': Math.floor(time / 1000),
      'webhook-signature': `v1,old ${signature}`,
    };
  }
  const headers = signedAt(new Date());
  const post = async (options, at) => (await node(at).send('POST /webhooks', { body, ...options })).json;
  expect(await post({ headers, body: body.replace('1.10', '9.10') })).toEqual({ error: 'wrong_signature' });
  expect(await post({ headers })).toEqual({ body });
  expect(await post({ headers }, 1)).toEqual({ error: 'replayed' });
  expect(await post({ headers: signedAt(new Date(0)) })).toEqual({ error: 'stale' });
  expect(await post()).toEqual({ error: 'unsigned' });
  expect(await metricOf(node(1), 'conclave_plugin_counter_total{plugin="verify-webhook",name="replayed"}')).toBe(1);
});

test('edit-events', async () => {
  const rest = Buffer.from(
    'event: debug\r\ndata: x\r\n\r\n: ping\n\nid: 2\ndata: {"text":"Zoë",\ndata: "cost":2}\n\ndata: [DONE]\n\n',
  );
  const inCharacter = rest.indexOf('ë') + 1;
  let source;
  await applyExample('edit-events', (_request, _body, response) => {
    source = response.writeHead(200, { 'content-type': 'text/event-stream' });
    source.write(Buffer.concat([Buffer.from('data: {"text":"a","cost":1}\n\n'), rest.subarray(0, inCharacter)]));
  });
  let text = '';
  for await (const chunk of (await fetch(`http://127.0.0.1:${node().port}/events`)).body) {
    text += Buffer.from(chunk);
    if (!source.writableEnded) source.end(rest.subarray(inCharacter));
  }
  expect(text).toBe('data: {"text":"a"}\n\n: ping\n\nid: 2\ndata: {"text":"Zoë"}\n\ndata: [DONE]\n\n');
});

test('they fit the types that the package ships', async () => {
  const tsc = promisify(execFile)(path.join(ROOT, 'node_modules/.bin/tsc'), ['-p', 'examples'], { cwd: ROOT });
  expect((await tsc.catch((error) => error)).stdout).toBe('');
});
