import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { Webhook } from 'standardwebhooks';
import { describe, expect, onTestFinished, test } from 'vitest';
import { STORES } from '../support/cluster.js';
import { startServer } from '../support/http.js';
import { SECRET } from '../support/node.js';
import { ownCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

const WEBHOOK_SECRET = `whsec_${Buffer.from('a signing key of thirty-two bytes').toString('base64')}`;

/** Resolves when the headers have come. `events` grows from then on. */
async function follow(node, headers = {}) {
  const asked = http.get({
    host: '127.0.0.1',
    port: node.port,
    path: '/tyk/events',
    headers: { 'x-tyk-authorization': SECRET, ...headers },
  });
  onTestFinished(() => void asked.destroy());
  const [response] = await once(asked, 'response');
  let text = '';
  response
    .on('error', () => {})
    .on('data', (chunk) => {
      text += chunk;
    });
  const events = () =>
    [...text.matchAll(/^id: (.*)\nevent: (.*)\ndata: (.*)\n\n/gm)].map(([, id, type, data]) => ({
      ...JSON.parse(data),
      line: [id, type],
    }));
  return {
    response,
    events,
    count: (wanted) => until(`${wanted} events`, () => events().length >= wanted && events()),
  };
}

describe.each(STORES)('on the %s store', (store) => {
  test('every node streams the same events, each once, and a stream resumes on another node', async () => {
    const cluster = await ownCluster({ store, nodes: 2 });
    const [first, second] = cluster.nodes;
    const [onFirst, onSecond] = [await follow(first), await follow(second)];
    expect(onSecond.response.headers['content-type']).toBe('text/event-stream');
    await second.must('POST /tyk/apis', cluster.keyless('shop'));
    const third = await cluster.addNode();
    const [changed, joined] = await onFirst.count(2);
    expect(changed).toMatchObject({
      type: 'DefinitionsChanged',
      data: { revision: 1, changes: [{ kind: 'api', id: 'shop', action: 'added' }] },
    });
    expect(joined).toMatchObject({
      id: expect.stringMatching(/^[0-9A-Z]{26}$/),
      line: [joined.id, 'NodeJoined'],
      data: { node: { id: third.id } },
    });

    expect(await first.stop()).toBe(0);
    const all = await onSecond.count(4);
    expect(all.map(({ type }) => type)).toEqual(['DefinitionsChanged', 'NodeJoined', 'NodeLeft', 'MasterChanged']);
    expect(await (await follow(third, { 'last-event-id': joined.id })).count(2)).toEqual(all.slice(2));
    expect((await third.admin('GET /tyk/events', undefined, { 'last-event-id': 'nonsense' })).status).toBe(400);
  });
});

test('webhooks are signed, retried across a failover, and not held up by a dead receiver', async () => {
  const cluster = await ownCluster();
  const hanging = cluster.own(await startServer(() => {}));
  const attempts = [];
  let isFailing = false;
  const receiver = cluster.own(
    await startServer(async (incoming, response) => {
      const body = Buffer.concat(await incoming.toArray()).toString();
      attempts.push({ ...new Webhook(WEBHOOK_SECRET).verify(body, incoming.headers), taken: !isFailing });
      response.writeHead(isFailing ? 500 : 204).end();
    }),
  );
  const conf = {
    events: {
      webhooks: [hanging, receiver].map(({ url }) => ({ url: `${url}/hook?token=private`, secret: WEBHOOK_SECRET })),
    },
  };
  const [first, second] = [await cluster.addNode({ conf }), await cluster.addNode({ conf })];
  await until('the start is told', () => attempts.length === 3);

  isFailing = true;
  await second.must('POST /tyk/apis', cluster.keyless('shop'));
  await until('a second attempt', () => attempts.length >= 5);
  await cluster.crash(first);
  isFailing = false;
  await until('the failover is told', () => attempts.some(({ data }) => data.term === 2));
  const taken = attempts.filter((attempt) => attempt.taken).map(({ type }) => type);
  expect(taken).toEqual([
    'NodeJoined',
    'MasterChanged',
    'NodeJoined',
    'DefinitionsChanged',
    'NodeLeft',
    'MasterChanged',
  ]);
  expect(new Set(attempts.filter(({ type }) => type === 'DefinitionsChanged').map(({ id }) => id)).size).toBe(1);
  expect(first.output).toContain('did not take an event');
  for (const secret of ['private', WEBHOOK_SECRET]) expect(first.output).not.toContain(secret);
});

test('a command runs once for the cluster, without a shell or the secret, with the event on its input', async () => {
  const cluster = await ownCluster({ store: 'embedded' });
  const file = path.join(cluster.dir, 'runs.jsonl');
  const script = `fs.appendFileSync(process.argv[1], JSON.stringify([JSON.parse(fs.readFileSync(0)), process.argv[2], process.env.CONCLAVE_SECRET]) + '\\n')`;
  const commands = [
    { command: ['no-such-program'] },
    { command: [process.execPath, '-e', script, file, '$(id); *'], types: ['NodeLeft'] },
  ];
  for (let count = 0; count < 3; count++)
    await cluster.addNode({ conf: { events: { commands } }, env: { CONCLAVE_SECRET: SECRET } });
  const [first, second, third] = cluster.nodes;
  await first.logged(/command no-such-program \(events.commands\[0]\) did not take an event.*ENOENT/);
  const runs = () => (existsSync(file) ? readFileSync(file, 'utf8').trim().split('\n').map(JSON.parse) : []);
  await first.stop();
  await until('the command has run', () => runs().length > 0);
  await third.stop();
  await until('it has run again', () => runs().length > 1);
  expect(runs()).toMatchObject(
    [first, third].map(({ id }) => [{ type: 'NodeLeft', data: { node: { id } } }, '$(id); *', null]),
  );
  expect(second.process.alive).toBe(true);
});

test('a webhook gets the credentials in its URL, and an event that draws 410 is not sent again', async () => {
  const cluster = await ownCluster({ store: 'embedded' });
  const seen = [];
  const receiver = cluster.own(
    await startServer(({ url, headers }, response) => {
      seen.push({ url, authorization: headers.authorization, id: headers['webhook-id'] });
      response.writeHead(url === '/gone' ? 410 : 200).end();
    }),
  );
  const url = receiver.url.replace('//', '//me:p%40ss@');
  const webhooks = [{ url: `${url}/gone`, secret: WEBHOOK_SECRET, types: ['DefinitionsChanged'] }];
  const node = await cluster.addNode({ conf: { events: { webhooks } } });
  const handler = { handler_name: 'eh_web_hook_handler', handler_meta: { method: 'POST', target_path: `${url}/api` } };
  await node.must('POST /tyk/apis', cluster.api('shop', { event_handlers: { events: { AuthFailure: [handler] } } }));
  await node.must('POST /tyk/apis', cluster.keyless('open'));
  await node.send('GET /shop/', { headers: { authorization: 'wrong' } });
  const idsAt = (path) => seen.filter((each) => each.url === path).map(({ id }) => id);
  await until('both have been told', () => idsAt('/gone').length >= 2 && idsAt('/api').length > 0);
  expect(new Set(idsAt('/gone')).size).toBe(idsAt('/gone').length);
  expect(new Set(seen.map(({ authorization }) => authorization))).toEqual(new Set([`Basic ${btoa('me:p@ss')}`]));
  expect(node.output).not.toMatch(/p(@|%40)ss/);
});

test('a dozen failing webhooks on one host are told apart, and the log stays JSON', async () => {
  const cluster = await ownCluster({ store: 'embedded' });
  const { url } = cluster.own(await startServer((_incoming, response) => response.writeHead(500).end()));
  const webhooks = Array.from({ length: 12 }, (_, at) => ({ url: `${url}/private-${at}`, secret: WEBHOOK_SECRET }));
  const node = await cluster.addNode({ conf: { events: { webhooks } } });
  for (const at of webhooks.keys())
    await node.logged(new RegExp(`events\\.webhooks\\[${at}\\]`), ({ attempt }) => attempt === 2);
  expect(node.output).not.toMatch(/MaxListenersExceededWarning|private-/);
});
