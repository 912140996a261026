import { Agent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { TestCluster } from '../support/cluster.js';
import { median, percentile, report } from './measure.js';

const EDITS = 300;
const PAUSE_MS = 20;
const GIVE_UP_MS = 10_000;

/** From the acknowledgement of an edit until every node's proxy follows it. The time of one request is included. */
export async function benchPropagation(apis) {
  const cluster = await TestCluster.start();
  const agent = new Agent({ keepAlive: true });
  try {
    const files = Object.fromEntries(
      Array.from({ length: apis }, (_, at) => [`apps/api-${at}.json`, cluster.keyless(`api-${at}`)]),
    );
    const nodes = [await cluster.addNode({ files }), await cluster.addNode(), await cluster.addNode()];
    await sleep(5000);
    const times = [];
    for (let edit = 0; edit < EDITS; edit++) {
      const id = `api-${edit % apis}`;
      await nodes[edit % 3].must(
        `PUT /tyk/apis/${id}`,
        cluster.keyless(id, { proxy: { target_url: `${cluster.upstream.url}/v${edit}` } }),
      );
      const acknowledgedAt = performance.now();
      const follows = async (node) => {
        while ((await node.send(`GET /${id}/`, { agent })).json.url !== `/v${edit}`) {
          if (performance.now() - acknowledgedAt > GIVE_UP_MS)
            throw new Error(`${node.id} never followed edit ${edit}`);
        }
      };
      await Promise.all(nodes.map(follows));
      times.push(performance.now() - acknowledgedAt);
      await sleep(PAUSE_MS);
    }
    console.log(`\nFrom an acknowledged edit to all three nodes, ${apis} APIs, ${EDITS} edits`);
    report('median', median(times), { unit: ' ms' });
    report('p99', percentile(times, 0.99), { atMost: 50, unit: ' ms' });
  } finally {
    agent.destroy();
    await cluster.stop();
  }
}
