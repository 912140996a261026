import { session, TestCluster } from '../support/cluster.js';
import { CONCLAVE } from '../support/node.js';
import { median, report, requirePrograms } from './measure.js';
import { startBareProxy, startUpstream } from './nginx.js';
import { cpuPerRequest } from './wrk.js';

/** The contender has one core to itself; wrk and the upstream share the other. */
const [PROXY_CORE, LOAD_CORE] = [0, 1];

export async function benchSpeed({ rounds, seconds }) {
  requirePrograms({ nginx: 'nginx', wrk: 'wrk', taskset: 'util-linux', 'redis-server': 'redis-server' });
  const cluster = await TestCluster.start();
  try {
    const contenders = await startContenders(cluster);
    for (const contender of contenders) await cpuPerRequest(contender, LOAD_CORE, seconds);
    const costs = contenders.map(() => []);
    for (let round = 0; round < rounds; round++) {
      for (const [at, contender] of contenders.entries())
        costs[at].push(await cpuPerRequest(contender, LOAD_CORE, seconds));
    }
    console.log(`\nCPU time for each request, median of ${rounds} interleaved rounds of ${seconds} s`);
    for (const [at, { name }] of contenders.entries()) report(name, median(costs[at]), { unit: ' µs' });
    const shareOf = (own) => median(own.map((cost, round) => costs[0][round] / cost));
    report("Keyless, as a share of nginx's speed", shareOf(costs[1]), { atLeast: 0.3 });
    report("Keyed, as a share of nginx's speed", shareOf(costs[2]));
  } finally {
    await cluster.stop();
  }
}

async function startContenders(cluster) {
  const upstream = await startUpstream(cluster, LOAD_CORE);
  const nginx = await startBareProxy(cluster, PROXY_CORE, upstream);
  const node = await cluster.addNode({ launcher: ['taskset', '-c', `${PROXY_CORE}`, process.execPath, CONCLAVE] });
  const proxy = { target_url: `http://127.0.0.1:${upstream.port}/` };
  await node.must('POST /tyk/apis', cluster.keyless('open', { proxy }));
  await node.must('POST /tyk/apis', cluster.api('locked', { proxy }));
  const { key } = await node.must(
    'POST /tyk/keys',
    session(['locked'], { rate: 1e6, per: 1, quota_max: 1e12, quota_renewal_rate: 3600 }),
  );
  const conclave = { port: node.port, process: node.process };
  return [
    { name: 'nginx, bare proxy', ...nginx, path: '/open/item' },
    { name: 'Conclave, keyless', ...conclave, path: '/open/item' },
    {
      name: 'Conclave, one key with a rate and a quota in Redis',
      ...conclave,
      path: '/locked/item',
      headers: [`Authorization: ${key}`],
    },
  ];
}
