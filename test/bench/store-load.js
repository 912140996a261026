import { setTimeout as sleep } from 'node:timers/promises';
import { TestCluster } from '../support/cluster.js';
import { report } from './measure.js';

const SIZES = [3, 10, 20];
const SECONDS = 10;

/** What an idle cluster asks of Redis, the commands inside scripts included. */
export async function benchStoreLoad() {
  const cluster = await TestCluster.start();
  const processed = async () =>
    Number(/total_commands_processed:(\d+)/.exec(await cluster.redis.call('info', 'stats'))[1]);
  console.log('\nRedis commands a second from an idle cluster');
  try {
    const perNode = [];
    for (const size of SIZES) {
      while (cluster.nodes.length < size) await cluster.addNode();
      await sleep(2000);
      const before = await processed();
      await sleep(SECONDS * 1000);
      const rate = ((await processed()) - before) / SECONDS;
      report(`${size} nodes`, rate);
      perNode.push(rate / size);
    }
    report(`For each node, at ${SIZES.at(-1)} over that at ${SIZES[0]}`, perNode.at(-1) / perNode[0], { atMost: 1.25 });
  } finally {
    await cluster.stop();
  }
}
