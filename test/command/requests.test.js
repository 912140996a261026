import { expect, it } from 'vitest';
import { using } from '../support/cluster.js';
import { commandOf } from '../support/command.js';
import { CONCLAVE, ENV } from '../support/node.js';
import { Process } from '../support/processes.js';
import { ownCluster } from '../support/vitest.js';
import { until } from '../support/wait.js';

async function start() {
  const cluster = await ownCluster({ nodes: 2 });
  const [node] = cluster.nodes;
  await node.must('POST /tyk/v1/tenants', { id: 'acme' });
  await node.must('POST /tyk/apis', cluster.api('shop'));
  await node.must('GET /tyk/reload/group?block=true');
  const key = await node.must('POST /tyk/v1/keys', {
    tenant: 'acme',
    name: 'Till\u202e',
    quota: { max: 1, period_seconds: 3600 },
  });
  const call = async (path) => (await cluster.nodes[1].send(`GET ${path}`, using(key.key))).headers['x-request-id'];
  return { cluster, key, call };
}

it('gets and lists requests', async () => {
  const { cluster, key, call } = await start();
  const run = commandOf(cluster.nodes[0]);
  const served = await cluster.nodes[0].keeps(await call('/shop/1'));
  const rejected = await cluster.nodes[0].keeps(await call('/shop/2'));
  const { stdout } = await run.must(['requests', 'get', ` X-Request-Id: ${rejected.toUpperCase()}\r`]);
  expect(stdout).toMatch(
    new RegExp(`status +429\nreason +quota_exceeded\nrule +.+\nstage +limits\napi +shop\nkey +${key.id} \\(Till \\)`),
  );

  const listed = async (flags) =>
    (await run.must(`requests list --json ${flags}`)).json.map(({ request_id }) => request_id);
  expect(await listed(`--key-id ${key.key} --since 10m`)).toEqual([rejected, served]);
  expect([await listed('--status 2xx --api shop'), await listed('--until 1h')]).toEqual([[served], []]);
  expect((await run.must('requests list --limit 1')).stdout).toMatch(
    new RegExp(`${rejected} .* 429 +GET /shop/2 .*quota_exceeded\n$`),
  );

  const errors = await Promise.all(
    [
      'get nothing',
      'list --status bad',
      'list --key-id nothing',
      `list --key ${key.key}`,
      'list --since yesterday',
    ].map((words) => run(`requests ${words}`)),
  );
  expect(errors.map(({ code, stderr }) => `${code} ${stderr}`)).toEqual(
    [
      /^1 .*No recent request/,
      /^1 .*status: expected/,
      /^1 .*No key has/,
      /^1 [^_]*filter with --key-id\n$/,
      /^1 .*such as 15m/,
    ].map((text) => expect.stringMatching(text)),
  );
});

it('follows requests, each once and in order, while its node dies', async () => {
  const { cluster, call } = await start();
  const [first, second] = cluster.nodes;
  await first.keeps(await call('/shop/before'));
  const env = { ...ENV, CONCLAVE_URL: `${first.id},${second.id}`, CONCLAVE_TOKEN: first.secret };
  const tail = new Process(process.execPath, [CONCLAVE, ...'requests tail --api shop --count 3'.split(' ')], { env });
  cluster.own({ stop: () => tail.end() });
  await until('it follows', () => tail.output.includes('Following'));
  await call('/elsewhere');
  await call('/shop/1');
  await until('it has the first', () => tail.output.includes('/shop/1'));
  await cluster.crash(first);
  for (const path of ['/shop/2', '/shop/3']) await second.keeps(await call(path));
  await until('it ends', () => !tail.alive);
  expect(tail.output.match(/GET \S+/g)).toEqual(['GET /shop/1', 'GET /shop/2', 'GET /shop/3']);
});
