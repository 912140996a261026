// A thread that keeps one request at a time under way to each target, and reports the longest that one took.
import { Agent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData as targets } from 'node:worker_threads';
import { request } from '../support/http.js';

const PAUSE_MS = 5;
const WARM_UP = 200;

const agent = new Agent({ keepAlive: true });
const send = ({ port, line, headers }) => request(port, line, { agent, headers }).catch(() => ({}));
let isStopped = false;
let failed = 0;
parentPort.once('message', () => {
  isStopped = true;
});

async function probe(target) {
  let longest = 0;
  for (; !isStopped; await sleep(PAUSE_MS)) {
    const start = performance.now();
    if ((await send(target)).status !== 200) failed++;
    longest = Math.max(longest, performance.now() - start);
  }
  return longest;
}

for (let sent = 0; sent < WARM_UP; sent++) await Promise.all(targets.map(send));
parentPort.postMessage('started');
const longest = await Promise.all(targets.map(probe));
agent.destroy();
parentPort.postMessage({ longest, failed });
