import { Client, isClientError } from 'conclave/client';
import { expect, onTestFinished, test } from 'vitest';
import { startLoad } from '../support/http.js';
import { SECRET } from '../support/node.js';
import { sharedCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';
import { clientOf, deadUrl, errorOf, frontOf, ownServer, urlOf } from './support.js';

let [master, node] = [];
const cluster = sharedCluster({ nodes: 2 }, async ({ nodes }) => {
  [master, node] = nodes;
  await node.must('POST /tyk/v1/tenants', { id: 'acme' });
});
const TYK_KEY = { org_id: 'acme', access_rights: { shop: { api_id: 'shop' } } };

test('even a write that cannot be repeated passes over a dead node and a wrong port, which are then tried last', async () => {
  const wrong = await frontOf(cluster().upstream);
  const client = clientOf([await deadUrl(), wrong, node]);
  expect(await client.request('POST /tyk/keys', { body: TYK_KEY })).toMatchObject({ action: 'added' });
  expect((await client.send('GET /tyk/cluster')).url).toBe(urlOf(node));
  expect(wrong.requests.map(({ line }) => line)).toEqual(['GET /tyk/v1/whoami']);
});

test('a write that never left goes to the next node, though the dead one had just responded', async () => {
  const front = await frontOf(
    master,
    () => (response) => response.writeHead(200, { 'cache-control': 'no-store', connection: 'close' }).end('{}'),
  );
  const client = clientOf([front, node]);
  await client.request('GET /tyk/v1/whoami');
  await new Promise((done) => front.server.close(done));
  expect((await client.send('POST /tyk/keys', { body: TYK_KEY })).url).toBe(urlOf(node));
  front.server.listen(0, '127.0.0.1');
});

test('a frozen node is sent no write', async () => {
  const frozen = await cluster().addNode();
  onTestFinished(() => cluster().crash(frozen));
  frozen.signal('SIGSTOP');
  const reply = await clientOf([frozen, node], { probeMs: 200 }).send('POST /tyk/keys', { body: TYK_KEY });
  expect(reply.url).toBe(urlOf(node));
});

test('a node that has lost its store is passed over, and alone it gives its code', async () => {
  const cutOff = await cluster().addRelayedNode();
  onTestFinished(() => cluster().crash(cutOff));
  cutOff.relay.refuse();
  expect((await clientOf([cutOff, node]).request('GET /tyk/v1/tenants')).items).toMatchObject([{ id: 'acme' }]);
  expect(await errorOf(clientOf([cutOff], { rounds: 2 }).request('GET /tyk/v1/tenants'))).toMatchObject({
    code: 'store_unavailable',
    status: 503,
    outcomeUnknown: false,
    attempts: [{ reason: 'unavailable' }, { reason: 'unavailable' }],
  });
});

test.each(['stop', 'kill'])("under load, no call fails and no key is made twice on a node's %s", async (ending) => {
  const ended = await cluster().addNode();
  onTestFinished(() => cluster().crash(ended));
  await node.must('POST /tyk/v1/tenants', { id: ending });
  const client = clientOf([ended, node]);
  const made = [];
  const load = startLoad(async () => {
    const reply = await client.send('POST /tyk/v1/keys', { body: { tenant: ending, name: 'Load' } });
    made.push(reply);
    return reply;
  });
  await until('keys are being made', () => made.length > 10);
  await ended[ending]();
  await until('the other node makes them', () => made.filter(({ url }) => url === urlOf(node)).length > 10);
  expect(await load.stop()).toEqual({ 201: made.length });
  const stored = [];
  for await (const { id } of client.list('GET /tyk/v1/keys', { query: { tenant: ending } })) stored.push(id);
  expect(stored.sort()).toEqual(made.map(({ data }) => data.id).sort());
});

test('a drained node is left after one response, and still serves when no other does', async () => {
  const drained = await cluster().addNode();
  onTestFinished(() => cluster().crash(drained));
  await drained.must(`POST /tyk/v1/nodes/${drained.id}/drain`);
  await until('it knows', async () => (await drained.admin('GET /ready')).status === 503);
  async function urlsOf(client) {
    const urls = [];
    while (urls.length < 3) urls.push((await client.send('POST /tyk/keys', { body: TYK_KEY })).url);
    return urls;
  }
  expect(await urlsOf(clientOf([drained, node]))).toEqual([drained, node, node].map(urlOf));
  expect(await urlsOf(clientOf([drained, await deadUrl()]))).toEqual([drained, drained, drained].map(urlOf));
});

test('a call ends after its rounds, at its deadline, or on an abort', async () => {
  const [first, second] = [await deadUrl(), await deadUrl()];
  const dead = await errorOf(clientOf([first, second], { rounds: 2 }).request('POST /tyk/keys', { body: TYK_KEY }));
  expect(dead).toMatchObject({
    code: 'unreachable',
    outcomeUnknown: false,
    message: expect.stringContaining('ECONNREFUSED'),
  });
  expect(dead.attempts.map(({ url }) => url)).toEqual([first, second, first, second]);

  const silent = await ownServer(() => {});
  const late = await errorOf(clientOf([silent]).request('GET /tyk/cluster', { deadlineMs: 100, rounds: 100 }));
  expect(late).toMatchObject({ code: 'unreachable', attempts: [{ reason: 'timeout' }] });

  const ending = new AbortController();
  const hanging = await ownServer(() => ending.abort(new Error('Enough')));
  await expect(clientOf([hanging, node]).request('GET /tyk/cluster', { signal: ending.signal })).rejects.toThrow(
    'Enough',
  );
});

test('a response that stalls in its body, or is cut off, is read again elsewhere', async () => {
  const half = (then) => () => (response) =>
    response.writeHead(200, { 'cache-control': 'no-store' }).write('{"id":', () => then(response));
  const [stalling, cutting] = [
    await frontOf(
      node,
      half(() => {}),
    ),
    await frontOf(
      node,
      half((response) => response.destroy()),
    ),
  ];
  const reply = await clientOf([stalling, cutting, node], { probeMs: 200 }).send('GET /tyk/master');
  expect(reply.data.id).toBe(master.id);
  const error = await errorOf(clientOf([cutting], { rounds: 1 }).request('GET /tyk/master'));
  expect(error.attempts).toMatchObject([{ reason: 'cut_off' }]);
});

test('a rejection has its code in both styles of error, and is not tried elsewhere', async () => {
  const inTykStyle = await cluster().addNode({ conf: { error_style: 'tyk' } });
  onTestFinished(() => inTykStyle.stop());
  for (const first of [node, inTykStyle]) {
    const other = await frontOf(master);
    const error = await errorOf(
      clientOf([first, other]).request('GET /tyk/v1/tenants/{tenant}', { path: { tenant: 'no one' } }),
    );
    expect(error).toMatchObject({
      code: 'tenant_not_found',
      status: 404,
      message: expect.stringMatching(/^Tenant not found/),
    });
    expect([isClientError(error, 'tenant_not_found'), isClientError(error, 'key_not_found'), other.requests]).toEqual([
      true,
      false,
      [],
    ]);
  }
});

test('a redirect is not followed, since it would take the token along', async () => {
  const elsewhere = await frontOf(node);
  const redirecting = await ownServer(({ url }, response) =>
    response.writeHead(307, { location: elsewhere.url + url }).end(),
  );
  const error = await errorOf(clientOf([redirecting], { rounds: 1 }).request('GET /tyk/cluster'));
  expect([error.attempts, elsewhere.requests]).toMatchObject([[{ reason: 'not_admin_api', status: 307 }], []]);
});

test('bad input is named, and no error quotes a secret', async () => {
  expect(() => new Client({ urls: [] })).toThrow('urls: expected a list');
  expect(() => clientOf([node, 'localhost:8080'])).toThrow('urls[1]: expected an address');
  expect(() => clientOf(['http://ada:hush@127.0.0.1'])).toThrow(/^urls\[0\]: expected an address such as [^@]*$/);
  expect(() => clientOf([node], { timeoutMs: Number.NaN })).toThrow('timeoutMs: expected a number above 0');
  expect(() => clientOf([node], { rounds: 0 })).toThrow('rounds: expected');
  const remove = (id) =>
    clientOf([node]).request('DELETE /tyk/v1/tenants/{tenant}/owners/{owner}', { path: { tenant: 'acme', owner: id } });
  for (const id of ['..', '', undefined]) await expect(remove(id)).rejects.toThrow('path.owner: expected an id');
  await expect(clientOf([node], { token: '' }).request('GET /tyk/cluster')).rejects.toThrow('token: expected');

  const errors = [
    await errorOf(clientOf([node], { token: 'hush\nhush' }).request('GET /tyk/cluster')),
    await errorOf(clientOf([await deadUrl()], { rounds: 1 }).request('GET /tyk/keys/{key}', { path: { key: 'hush' } })),
  ];
  for (const error of errors) expect(error.stack + JSON.stringify(error)).not.toMatch(new RegExp(`hush|${SECRET}`));
});

test('each paged list is read to its end, a page at a time, and goes on through another node', async () => {
  const ids = ['p-1', 'p-2', 'p-3'];
  const client = clientOf([node]);
  const definitions = (kind, fields) => ids.map((id) => ({ kind, id, ...fields?.(id) }));
  const apis = definitions('api', (id) => ({ path: `/${id}`, upstream: cluster().upstream.url }));
  await client.request('POST /tyk/v1/apply', {
    body: { apis, policies: definitions('plan'), tenants: definitions('tenant') },
  });
  for (const id of ids) {
    await client.request('POST /tyk/v1/tokens', { body: { name: id, role: 'viewer' } });
    await client.request('POST /tyk/v1/keys', { body: { tenant: 'p-1', name: id } });
    await client.request('POST /tyk/v1/tenants/{tenant}/owners', { path: { tenant: 'p-1' }, body: { id } });
  }
  async function expectPaged(line, options = {}) {
    let pages = 0;
    const dying = await frontOf(master, (request) => (request.line.includes('cursor=') ? 'hold' : undefined));
    const items = [];
    for await (const page of clientOf([dying, node]).pages(line, {
      ...options,
      query: { ...options.query, limit: 1 },
    })) {
      items.push(...page.items);
      pages++;
    }
    const whole = await client.request(line, options);
    expect([line, items.map(({ id }) => id)]).toEqual([line, whole.items.map(({ id }) => id)]);
    expect(Math.min(pages, items.length)).toBeGreaterThanOrEqual(3);
  }
  for (const list of ['apis', 'plans', 'tenants', 'tokens']) await expectPaged(`GET /tyk/v1/${list}`, { search: 'p-' });
  for (const list of ['keys', 'audit']) await expectPaged(`GET /tyk/v1/${list}`, { query: { tenant: 'p-1' } });
  await expectPaged('GET /tyk/v1/tenants/{tenant}/owners', { path: { tenant: 'p-1' } });
  await client.request('POST /tyk/v1/apply', { body: { apis: [], policies: [], prune: true } });
  for (const list of ['apis', 'plans']) await expectPaged(`GET /tyk/v1/deleted/${list}`);

  const front = await frontOf(node);
  for await (const _ of clientOf([front]).list('GET /tyk/v1/tenants', { query: { limit: 1 } })) break;
  expect(front.requests).toHaveLength(1);
});
