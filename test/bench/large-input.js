import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { STORES, session, TestCluster, using } from '../support/cluster.js';
import { commandOf } from '../support/command.js';
import { CONCLAVE } from '../support/node.js';
import { report } from './measure.js';

const APIS = 10_000;
const RULES = 10;
const OPERATIONS = 9000;
/** For the other node to load the change, and for both to write their snapshots. */
const AFTERWARDS_MS = 5000;

const numbers = (count) => Array.from({ length: count }, (_, at) => at);

function apiWithRules(cluster, at) {
  const rules = numbers(RULES).map((rule) => ({ path: `/things-${at}/{id}/parts-${rule}`, method: 'DELETE' }));
  const Default = { name: 'Default', use_extended_paths: true, extended_paths: { black_list: rules } };
  return cluster.keyless(`api-${at}`, { version_data: { not_versioned: true, versions: { Default } } });
}

function largeDescription(upstream) {
  const field = (at) => [
    `field_${at}`,
    { type: 'string', maxLength: 200, description: 'One of the fields of a thing' },
  ];
  const properties = Object.fromEntries(numbers(12).map(field));
  const operation = (at) => ({
    operationId: `update-${at}`,
    parameters: [{ name: 'id', in: 'path', required: true, schema: { type: 'integer' } }],
    requestBody: { content: { 'application/json': { schema: { type: 'object', required: ['field_0'], properties } } } },
    responses: { 200: { description: 'The thing, as it is now' } },
  });
  const paths = Object.fromEntries(numbers(OPERATIONS).map((at) => [`/things-${at}/{id}`, { post: operation(at) }]));
  return { openapi: '3.0.3', info: { title: 'Large', version: '1' }, servers: [{ url: upstream }], paths };
}

/** Reports the longest that a request to any node took during `work`, and whether the cluster noticed. */
async function meanwhile(name, nodes, key, work) {
  const stateOf = async () => {
    const { term, nodes: members } = await nodes[0].must('GET /tyk/cluster');
    return { term, members: members.map(({ id }) => id).join() };
  };
  const before = await stateOf();
  // In a thread, since making the input holds this one.
  const targets = nodes.flatMap(({ port }) => [
    { port, line: 'GET /open/' },
    { port, line: 'GET /locked/', ...using(key) },
  ]);
  const prober = new Worker(new URL('./prober.js', import.meta.url), { workerData: targets });
  await once(prober, 'message');
  const start = performance.now();
  await work();
  const seconds = (performance.now() - start) / 1000;
  await sleep(AFTERWARDS_MS);
  prober.postMessage('stop');
  const [{ longest, failed }] = await once(prober, 'message');
  const after = await stateOf();
  console.log(`\n${name}`);
  report('It took', seconds, { unit: ' s' });
  report('The longest that a keyless request took, on either node', Math.max(longest[0], longest[2]), {
    atMost: 100,
    unit: ' ms',
  });
  report('The same for one with a key and limits', Math.max(longest[1], longest[3]), { atMost: 100, unit: ' ms' });
  report('Requests that failed', failed, { atMost: 0 });
  report('Leases that lapsed', after.term - before.term + Number(after.members !== before.members), { atMost: 0 });
}

export async function benchLargeInput(options) {
  for (const store of STORES) await benchLargeInputOn(store, options);
}

export async function benchLargeInputOn(store, { binary, flags = [], conf }) {
  const cluster = await TestCluster.start({ store, conf });
  try {
    const launcher = [binary, ...flags, CONCLAVE];
    const nodes = [await cluster.addNode({ launcher }), await cluster.addNode({ launcher })];
    const follower = nodes[1];
    await follower.must('POST /tyk/apis', cluster.keyless('open'));
    await follower.must('POST /tyk/apis', cluster.api('locked'));
    const { key } = await follower.must('POST /tyk/keys', session(['locked'], { rate: 1e6, per: 1, quota_max: 1e9 }));

    const folder = path.join(cluster.dir, 'apis');
    mkdirSync(folder);
    for (const at of numbers(APIS))
      writeFileSync(path.join(folder, `${at}.json`), JSON.stringify(apiWithRules(cluster, at)));
    await meanwhile(`\`apply\` of ${APIS} APIs with ${RULES} rules each (${store})`, nodes, key, async () => {
      await commandOf(follower).must(['apply', folder]);
      for (const node of nodes) await node.respondsWith(`DELETE /api-${APIS - 1}/things-${APIS - 1}/7/parts-0`, 403);
    });

    const description = JSON.stringify(largeDescription(cluster.upstream.url));
    const megabytes = Math.round(description.length / 1e6);
    await meanwhile(`An import of ${megabytes} MB of OpenAPI (${store})`, nodes, key, async () => {
      await follower.must('POST /tyk/apis/oas/import?listenPath=/large/&validateRequest=true', description);
      for (const node of nodes) await node.respondsWith(`POST /large/things-${OPERATIONS - 1}/seven`, 422);
    });
    const own = (id, count) => ({
      ...{ kind: 'api', id, path: `/${id}`, auth: 'none', upstream: cluster.upstream.url },
      routes: numbers(count).map((at) => ({ match: `DELETE /things/{id}/parts-${at}`, deny: true })),
    });
    const inOurFormat = {
      [`${APIS} APIs in our format with ${RULES} routes each`]: numbers(APIS).map((at) => own(`own-${at}`, RULES)),
      [`One API in our format with ${APIS} routes`]: [own('routed', APIS)],
    };
    for (const [name, apis] of Object.entries(inOurFormat)) {
      await meanwhile(`${name} (${store})`, nodes, key, async () => {
        follower.write('own.json', apis);
        await commandOf(follower).must('apply own.json');
        for (const node of nodes) await node.respondsWith(`DELETE ${apis.at(-1).path}/things/7/parts-0`, 403);
      });
    }
    for (const node of nodes) await node.stop();
  } finally {
    await cluster.stop();
  }
}
