import { costOver, cpuMicros, report } from './measure.js';
import { reportCosts } from './speed.js';
import { Testbed } from './testbed.js';
import { race } from './wrk.js';

const TENANTS = 300;
const KEYS = 3 * TENANTS;

async function ofManyTenants(testbed) {
  const node = await testbed.addNode();
  await testbed.many(node, 'POST /tyk/v1/tenants', TENANTS, (at) => ({ id: `tenant-${at}` }));
  const keys = await testbed.nativeKeys(node, KEYS, (at) => `tenant-${at % TENANTS}`);
  return { ...testbed.keyed(node, keys), testbed };
}

async function ofOneTenant(testbed, node, fields) {
  await node.must('POST /tyk/v1/tenants', fields);
  return testbed.keyed(node, await testbed.nativeKeys(node, KEYS, () => fields.id));
}

/** Gives a function that says which share of the shards' CPU time the busiest has had since. */
function watchBusiest({ redisPids }) {
  const before = redisPids.map(cpuMicros);
  return () => {
    const spent = redisPids.map((pid, at) => cpuMicros(pid) - before[at]);
    return Math.max(...spent) / spent.reduce((sum, each) => sum + each);
  };
}

export async function benchShards(options) {
  await benchManyTenants(options);
  await benchLargeTenant(options);
}

function benchLargeTenant(options) {
  return Testbed.with({ ...options, store: 'redis-cluster' }, async (testbed) => {
    const node = await testbed.addNode();
    for (const spread of [false, true]) {
      const name = `One tenant${spread ? ' that is spread' : ''}`;
      const contender = await ofOneTenant(testbed, node, { id: `large-${spread}`, spread });
      const busiest = watchBusiest(testbed);
      reportCosts(await race({ [name]: contender }, testbed, options), options);
      report("The busiest shard's share of the shards' time", busiest());
    }
  });
}

function benchManyTenants(options) {
  return Testbed.with(options, (single) =>
    Testbed.with({ ...options, store: 'redis-cluster' }, async (sharded) => {
      const contenders = {
        '300 tenants on one Redis': await ofManyTenants(single),
        'On a Redis Cluster of 3 shards': await ofManyTenants(sharded),
      };
      const busiest = watchBusiest(sharded);
      const results = await race(contenders, single, options);
      reportCosts(results, options);
      const [one, cluster] = Object.values(results);
      report("The node's time on the cluster, over that on one Redis", costOver(cluster, one, 'own'), { atMost: 1.25 });
      report("The shards' time together, over one Redis's", costOver(cluster, one, 'redis'), { atMost: 1.5 });
      report("The busiest shard's share of that", busiest(), { atMost: 0.4 });
    }),
  );
}
