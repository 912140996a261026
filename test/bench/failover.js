import { setTimeout as sleep } from 'node:timers/promises';
import { TestCluster } from '../support/cluster.js';
import { median, report } from './measure.js';

const HEARTBEAT_MS = 1000;
const TARGET_MS = { SIGKILL: 3500, SIGTERM: 200 };

/** Times each handover by the new master's own log line, so that no request of ours hurries the election. */
export async function benchFailover({ rounds }, signals = ['SIGKILL']) {
  const cluster = await TestCluster.start({ nodes: 3 });
  const line = [...cluster.nodes];
  console.log(`\nFrom the signal to a new master, three nodes on Redis, ${rounds} rounds`);
  try {
    for (const signal of signals) {
      const times = [];
      for (let round = 0; round < rounds; round++) {
        const master = line.shift();
        const { term } = await master.must('GET /tyk/master');
        // Just after a beat is the worst moment to die, so the rounds start there and cover the whole interval.
        await sleep(1500);
        const ageMs = (await master.must('GET /tyk/cluster')).nodes[0].heartbeat_age_ms;
        await sleep(HEARTBEAT_MS - ageMs + 10 + (round * HEARTBEAT_MS) / rounds);
        const sentAt = Date.now();
        await master.process.end(signal);
        const { time } = await line[0].logged(/^MasterChanged$/, (event) => event.term > term);
        times.push(Date.parse(time) - sentAt);
        line.push(await master.start());
      }
      report(`${signal}, median`, median(times), { unit: ' ms' });
      report(`${signal}, slowest`, Math.max(...times), { atMost: TARGET_MS[signal], unit: ' ms' });
    }
  } finally {
    await cluster.stop();
  }
}
