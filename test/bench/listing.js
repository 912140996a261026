import { createHash } from 'node:crypto';
import { Agent } from 'node:http';
import { STORES, TestCluster } from '../support/cluster.js';
import { median, report } from './measure.js';

const SIZES = [1000, 100_000];
const BATCH = 1000;
const PAGES = 200;
/** Each matches 50 keys or more, spread over all of them. */
const FILTERS = ['owner=ann', 'status=disabled', 'name=rare', 'owner=ann&status=disabled&name=rare'];

async function fill(cluster, size) {
  const [node] = cluster.nodes;
  await node.must('POST /tyk/v1/tenants', { id: 'acme' });
  await node.must('POST /tyk/v1/tenants/acme/owners', { id: 'ann' });
  const rowOf = (at) => ({
    tenant: 'acme',
    hash: createHash('sha256').update(`key-${at}`).digest('hex'),
    ...(at % (size / 50) === 0 ? { name: `rare ${at}`, owner: 'ann', status: 'disabled' } : { name: `usual ${at}` }),
  });
  for (let start = 0; start < size; start += BATCH) {
    const rows = Array.from({ length: BATCH }, (_, at) => rowOf(start + at));
    await node.must('POST /tyk/v1/keys/import', { format: 'sha256', rows });
  }
}

async function timePage(node, filter, agent) {
  const start = performance.now();
  const headers = { 'x-tyk-authorization': node.conf.secret };
  const { json } = await node.send(`GET /tyk/v1/keys?tenant=acme&${filter}`, { agent, headers });
  if (json.items.length !== 50) throw new Error(`${filter} gave ${json.items.length} keys`);
  return performance.now() - start;
}

export async function benchListing() {
  for (const store of STORES) {
    const agent = new Agent({ keepAlive: true });
    const clusters = await Promise.all(SIZES.map(() => TestCluster.start({ store, nodes: 1 })));
    try {
      for (const [at, size] of SIZES.entries()) await fill(clusters[at], size);
      console.log(`\nA page of 50 keys among 100,000, over its cost among 1,000 (${store}; median of ${PAGES})`);
      for (const filter of FILTERS) {
        const times = SIZES.map(() => []);
        for (let page = 0; page < PAGES; page++) {
          for (const [at, { nodes }] of clusters.entries()) times[at].push(await timePage(nodes[0], filter, agent));
        }
        report(`${filter} (${median(times[1]).toFixed(1)} ms)`, median(times[1]) / median(times[0]), { atMost: 1.5 });
      }
    } finally {
      agent.destroy();
      await Promise.all(clusters.map((cluster) => cluster.stop()));
    }
  }
}
