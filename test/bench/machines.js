// Twenty nodes on a Redis Cluster at a distance. They share this machine's cores, so the load on each is light.
import { setTimeout as sleep } from 'node:timers/promises';
import { TestCluster, using } from '../support/cluster.js';
import { startDistantShards } from '../support/distant-shards.js';
import { cpuMicros, LOAD_CORE, median, report } from './measure.js';
import { startUpstream } from './nginx.js';
import { rawRequest, steadyLoad } from './steady-load.js';
import { LIMITS, Testbed } from './testbed.js';
import { load, WARM_UP_SECONDS } from './wrk.js';

const SIZES = [5, 10, 20];
const DELAYS_MS = [1, 20];
const TENANTS = 60;
const RATE_PER_NODE = 50;
const SECONDS = 8;
const LIMIT = 500;
const TRIES_PER_NODE = 60;

const numbers = (count) => Array.from({ length: count }, (_, at) => at);
const sum = (values) => values.reduce((total, each) => total + each, 0);

async function keyOf(node, tenant, fields) {
  const { first_key } = await node.must('POST /tyk/v1/tenants', {
    ...tenant,
    first_key: { apis: ['locked'], ...fields },
  });
  return first_key;
}

/** The scripts and the CPU time of all the shards in each second of `work`. */
async function storeWork({ servers }, work) {
  const scriptsOf = async (server) =>
    Number(/cmdstat_evalsha:calls=(\d+)/.exec(await server.call('info', 'commandstats'))[1]);
  const read = async () => [
    sum(await Promise.all(servers.map(scriptsOf))),
    sum(servers.map(({ process }) => cpuMicros(process.child.pid))),
    performance.now() / 1000,
  ];
  const before = await read();
  const result = await work();
  const [scripts, micros, seconds] = (await read()).map((figure, at) => figure - before[at]);
  return {
    result,
    text: `${(scripts / seconds).toFixed(0)} scripts a second, ${(micros / seconds / 1e4).toFixed(1)}% of a core`,
  };
}

async function loadAll(nodes, keys, seconds) {
  const requests = keys.map((key) => rawRequest('/locked/item', key));
  const loads = nodes.map(({ port }) => steadyLoad({ port, requests, rate: RATE_PER_NODE, seconds, connections: 50 }));
  const results = await Promise.all(loads);
  const served = results.flatMap(({ times }) => times[200] ?? []);
  const all = sum(results.map(({ times, unsent }) => Object.values(times).flat().length + unsent));
  return { served, failed: all - served.length };
}

/** How many pass, when every node gets these keys in turn and all at once. */
async function admitted(nodes, keys, tries = TRIES_PER_NODE) {
  const sent = nodes.flatMap((node) =>
    numbers(tries).map((at) => node.send('GET /locked/item', using(keys[at % keys.length]))),
  );
  return (await Promise.all(sent)).filter(({ status }) => status === 200).length;
}

async function checkExactness(nodes) {
  const [first] = nodes;
  const hourly = { max: LIMIT, period_seconds: 3600 };
  await first.must('POST /tyk/v1/plans', {
    id: 'pooled',
    name: 'pooled',
    shared: true,
    apis: ['locked'],
    pooled: true,
    quota: hourly,
  });
  const pooled = await keyOf(first, { id: 'pooled', plan: 'pooled' });
  const second = await first.must('POST /tyk/v1/keys', { tenant: 'pooled', name: 'second', apis: ['locked'] });
  await first.must('GET /tyk/reload/group?block=true');
  const cases = {
    'a quota': [await keyOf(first, { id: 'quota' }, { quota: hourly })],
    'a rate': [await keyOf(first, { id: 'rate' }, { rate_limit: { ...hourly, window: 'fixed' } })],
    'a pooled quota': [pooled, second],
    'the quota of a spread tenant': [await keyOf(first, { id: 'spread', spread: true }, { quota: hourly })],
  };
  for (const [name, keys] of Object.entries(cases)) {
    const passed = await admitted(
      nodes,
      keys.map(({ key }) => key),
    );
    report(`Admitted of ${nodes.length * TRIES_PER_NODE} at once, under ${name}`, passed, {
      atLeast: LIMIT,
      atMost: LIMIT,
    });
  }
  const { id, key } = await keyOf(first, { id: 'revoked' }, LIMITS);
  await admitted(nodes, [key], 5);
  await first.must(`POST /tyk/v1/keys/${id}/revoke`, {});
  report('Admitted after a revoke', await admitted(nodes, [key], 5), { atMost: 0 });
}

async function benchAt(delayMs) {
  const shards = await startDistantShards(delayMs);
  const cluster = await TestCluster.start({ store: shards.storage, nodes: 1 });
  cluster.own(shards);
  try {
    const [first] = cluster.nodes;
    const upstream = `http://127.0.0.1:${(await startUpstream(cluster, LOAD_CORE)).port}`;
    await first.must('POST /tyk/v1/apis', { kind: 'api', id: 'locked', path: '/locked', shared: true, upstream });
    const keys = (await Promise.all(numbers(TENANTS).map((at) => keyOf(first, { id: `tenant-${at}` }, LIMITS)))).map(
      ({ key }) => key,
    );
    const { term } = await first.must('GET /tyk/master');
    const ages = [];
    const noteAges = async () =>
      ages.push(...(await first.must('GET /tyk/cluster')).nodes.map((node) => node.heartbeat_age_ms));
    console.log(`\nNodes ${delayMs} ms from a Redis Cluster, each with ${RATE_PER_NODE} keyed requests a second`);
    for (const size of SIZES) {
      while (cluster.nodes.length < size) await cluster.addNode();
      const idle = await storeWork(shards, () => sleep(3000));
      await loadAll(cluster.nodes, keys, 3);
      const watch = setInterval(noteAges, 700);
      const { result, text } = await storeWork(shards, () => loadAll(cluster.nodes, keys, SECONDS));
      clearInterval(watch);
      console.log(`  ${size} nodes. Idle: ${idle.text}. Loaded: ${text}`);
      report('  Median time of a request', median(result.served), { unit: ' ms' });
      report('  Requests that failed', result.failed, { atMost: 0 });
    }
    await checkExactness(cluster.nodes);
    report('The oldest heartbeat under load, of a lease of 3,000 ms', Math.max(...ages), { atMost: 2000, unit: ' ms' });
    report('Changes of master', (await first.must('GET /tyk/master')).term - term, { atMost: 0 });
    const { items } = await first.must('GET /tyk/v1/events?limit=200');
    report('Nodes that lost their lease', items.filter(({ type }) => type === 'NodeLeft').length, { atMost: 0 });
  } finally {
    await cluster.stop();
  }
}

/** What only the master does for the requests of other nodes. */
function benchPurge(options) {
  return Testbed.with(options, async (testbed) => {
    const master = await testbed.addNode();
    const follower = await (await testbed.makeNode()).start();
    const { pid } = master.process.child;
    console.log("\nThe master's CPU time for each request that another node serves");
    for (const [count, seconds] of [
      [1000, 10],
      [20_000, 20],
    ]) {
      const contender = { name: 'follower', ...testbed.keyed(follower, await testbed.nativeKeys(follower, count)) };
      await load(contender, testbed, WARM_UP_SECONDS);
      report(`With ${count} keys in use`, (await load({ ...contender, pids: [pid] }, testbed, seconds)).own, {
        unit: ' µs',
      });
    }
  });
}

export async function benchMachines(options) {
  for (const delayMs of DELAYS_MS) await benchAt(delayMs);
  await benchPurge(options);
}
