// Real Hono and Express before real nodes.
import { getRequestListener } from '@hono/node-server';
import { callerOf, expressKeyAuth, honoKeyAuth } from 'conclave/client';
import express from 'express';
import { Hono } from 'hono';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { request, startLoad } from '../support/http.js';
import { sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { clientOf, deadUrl, frontOf, onWrites, ownServer, PATIENT } from './support.js';

let [node, token] = [];
const cluster = sharedCluster({ nodes: 1 }, async ({ nodes, upstream }) => {
  [node] = nodes;
  const apis = ['shop', 'other'].map((id) => ({
    kind: 'api',
    id,
    tenant: 'acme',
    path: `/${id}`,
    upstream: upstream.url,
  }));
  await node.must('POST /tyk/v1/apply', { apis, tenants: [{ id: 'acme' }] });
  ({ token } = await node.must('POST /tyk/v1/tokens', { name: 'Service', role: 'viewer' }));
});

const newKey = (fields) => node.must('POST /tyk/v1/keys', { tenant: 'acme', name: 'Test', ...fields });
const quota = (max) => ({ quota: { max, period_seconds: 3600 } });
const leftOf = async ({ id }) => (await node.must(`GET /tyk/v1/keys/${id}`)).limits[0].remaining;
const outcomeOf = ({ status, json }) => (status === 200 ? 200 : `${status} ${json.code}`);

const FRAMEWORKS = {
  hono(client, options, onCall) {
    const app = new Hono().use(honoKeyAuth(client, options)).get('/', (c) => Response.json(onCall(c.get('caller'))));
    return getRequestListener(app.fetch, { overrideGlobalObjects: false });
  },
  express: (client, options, onCall) =>
    express().get('/', expressKeyAuth(client, options), (incoming, response) =>
      response.json(onCall(callerOf(incoming))),
    ),
};

describe.each(Object.keys(FRAMEWORKS))('%s', (framework) => {
  async function serve(options, targets = [node], clientOptions = {}) {
    const [calls, errors] = [[], []];
    const { timeoutMs, deadlineMs } = PATIENT;
    const settings = { timeoutMs, deadlineMs, onError: (error) => errors.push(error), ...options };
    const onCall = (caller) => calls[calls.push(caller) - 1];
    const { port } = await ownServer(
      FRAMEWORKS[framework](clientOf(targets, { token, ...clientOptions }), settings, onCall),
    );
    const sendWith = (headers) => request(port, 'GET /', { headers });
    return { calls, errors, sendWith, send: (key) => sendWith(key && { authorization: `Bearer ${key}` }) };
  }

  test('hands the caller to the handler', async () => {
    const { id, key } = await newKey({ scopes: ['read'], metadata: { tier: 2 }, allowed_ips: ['127.0.0.1'] });
    const { send, sendWith } = await serve({ api: 'shop', scopes: ['read'] });
    const caller = { key_id: id, tenant: 'acme', owner: null, environment: 'live', scopes: ['read'], expires_at: null };
    expect((await send(key)).json).toEqual({ ...caller, metadata: { tier: 2 } });
    expect((await sendWith({ authorization: key })).status).toBe(200);
    const elsewhere = await serve({ header: 'X-Api-Key' });
    expect([await elsewhere.sendWith({ 'x-api-key': key }), await elsewhere.send(key)].map(outcomeOf)).toEqual([
      200,
      '401 key_missing',
    ]);
  });

  test('rejects with the status, the code and the challenge of the gateway', async () => {
    const revoked = await newKey();
    await node.must(`POST /tyk/v1/keys/${revoked.id}/revoke`);
    const bound = await newKey({ allowed_ips: ['10.0.0.1'] });
    const keys = [undefined, 'wrong', revoked.key, bound.key, (await newKey({ apis: ['other'] })).key];
    const { send, calls } = await serve({ api: 'shop' });
    const seen = ({ headers, ...response }) => [outcomeOf(response), headers['www-authenticate']];
    for (const key of keys) {
      const ofGateway = await node.send('GET /shop', { headers: key && { authorization: `Bearer ${key}` } });
      expect(seen(await send(key))).toEqual(seen(ofGateway));
    }
    expect([outcomeOf(await send('k'.repeat(5000))), calls]).toEqual(['401 key_malformed', []]);

    const { key } = await newKey({ scopes: ['read'] });
    expect(seen(await (await serve({ scopes: ['read', 'write'] })).send(key))).toEqual([
      '403 scope_missing',
      'Bearer realm="api", error="insufficient_scope", scope="read write"',
    ]);
    expect(outcomeOf(await (await serve({ environment: 'test' })).send(key))).toBe('403 key_environment_forbidden');
    const from = async (ip, text) => outcomeOf(await (await serve({ ip: () => ip })).send(text));
    expect([
      await from('::ffff:10.0.0.1', bound.key),
      await from('nonsense', bound.key),
      await from('1.2.3.', key),
    ]).toEqual([200, '403 key_address_forbidden', 200]);
  });

  test('shares the limits of the gateway, and sends their headers', async () => {
    const { key } = await newKey({ ...quota(2), rate_limit: { max: 100, period_seconds: 1 } });
    const { send } = await serve({ api: 'shop' });
    const { headers } = await node.send('GET /shop', { headers: { authorization: key } });
    const [passed, rejected] = [await send(key), await send(key)];
    for (const response of [passed, rejected]) {
      expect(response.headers).toMatchObject({ 'x-ratelimit-limit': '2', 'x-ratelimit-remaining': '0' });
      expect(Math.abs(response.headers['x-ratelimit-reset'] - headers['x-ratelimit-reset'])).toBeLessThan(120);
    }
    expect([passed, rejected].map(outcomeOf)).toEqual([200, '429 quota_exceeded']);
    expect(Number(rejected.headers['retry-after'])).toBeGreaterThan(3000);

    const slow = await newKey({ rate_limit: { max: 1, period_seconds: 3600 } });
    expect([await send(slow.key), await send(slow.key)].map(outcomeOf)).toEqual([200, '429 rate_limited']);
  });

  test('fails closed with 503, whatever keeps it from a verdict', async () => {
    const { key } = await newKey();
    const saying = (body) =>
      ownServer((_, response) => response.writeHead(200, { 'cache-control': 'no-store' }).end(body));
    const services = [
      await serve({}, [await deadUrl()], { rounds: 1 }),
      await serve({ deadlineMs: 100 }, [await ownServer(() => {})]),
      await serve({}, [node], { token: 'revoked' }),
      await serve({}, [cluster().upstream], { rounds: 1 }),
      await serve({}, [await saying('{"valid":"true"}')]),
      await serve({}, [await saying('null')]),
    ];
    for (const { send, calls, errors } of services) {
      const response = await send(key);
      expect([outcomeOf(response), response.headers['retry-after'], calls, errors.length]).toEqual([
        '503 gateway_unavailable',
        '1',
        [],
        1,
      ]);
      expect(errors[0].stack + JSON.stringify(errors[0]) + response.text).not.toContain(key);
    }
  });

  test('logs the cause once by default, and no key', async () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    onTestFinished(() => logged.mockRestore());
    const { send } = await serve({ onError: undefined }, [node], { token: 'revoked' });
    for (const key of ['one', 'two']) await send(key);
    expect(logged.mock.calls).toEqual([['conclave: keys cannot be verified: The admin secret is missing or wrong']]);
  });

  test('never charges twice, and tries again only what is free or never left', async () => {
    const made = await newKey(quota(10));
    const losing = await frontOf(node, onWrites('lose'));
    const charging = await serve({}, [losing, node]);
    expect([outcomeOf(await charging.send(made.key)), await leftOf(made)]).toEqual(['503 gateway_unavailable', 9]);
    expect([outcomeOf(await charging.send(made.key)), await leftOf(made)]).toEqual([200, 8]);
    const free = await serve({ charge: false }, [losing, node]);
    expect([outcomeOf(await free.send(made.key)), await leftOf(made)]).toEqual([200, 8]);
    const passing = await serve({}, [await deadUrl(), node]);
    expect([outcomeOf(await passing.send(made.key)), await leftOf(made)]).toEqual([200, 7]);
  });

  test('serves every request, and charges each once, while a node stops', async () => {
    const stopping = await cluster().addNode({ conf: { graceful_shutdown_delay_seconds: 1 } });
    onTestFinished(() => stopping.kill());
    const made = await newKey(quota(1e9));
    const { send, calls, errors } = await serve({}, [stopping, node]);
    const load = startLoad(() => send(made.key));
    await until('requests pass', () => calls.length > 20);
    await stopping.stop();
    const before = calls.length;
    await until('requests still pass', () => calls.length > before + 20);
    expect([await load.stop(), errors]).toEqual([{ 200: calls.length }, []]);
    expect(await leftOf(made)).toBe(1e9 - calls.length);
  });
});

test('`callerOf` throws on a route that lacks the middleware', () => {
  expect(() => callerOf({ headers: {} })).toThrow('put expressKeyAuth before this handler');
});
