// pnpm bench:memory: what 1 GiB each way, through a reader slower than its writer, adds to a node's memory.
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import http from 'node:http';
import http2 from 'node:http2';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { TestCluster } from '../support/cluster.js';
import { startServer } from '../support/http.js';
import { describeMachine, report } from './measure.js';

const MIB = 1024 * 1024;
const SIZE_MIB = 1024;
const CHUNK = Buffer.alloc(MIB, 'x');
/** A proxy without backpressure would take in hundreds of MiB during the first pause alone. */
const STALL_MS = 2000;
const PAUSE_MS_PER_MIB = 5;

const source = (sizeMib) => Readable.from(Array.from({ length: sizeMib }, () => CHUNK));

async function readSlowly(stream) {
  let bytes = 0;
  await sleep(STALL_MS);
  for await (const { length } of stream) {
    if ((bytes % MIB) + length >= MIB) await sleep(PAUSE_MS_PER_MIB);
    bytes += length;
  }
  return bytes;
}

/** Each gives the stream to upload into, and a promise of the response's. */
const CLIENTS = {
  'HTTP/1.1'(url) {
    const request = http.request(url, { method: 'POST', agent: false });
    return [request, once(request, 'response').then(([response]) => response)];
  },
  'HTTP/2'(url) {
    const session = http2.connect(url);
    const stream = session.request({ ':method': 'POST', ':path': new URL(url).pathname });
    return [stream.on('close', () => session.close()), once(stream, 'response').then(() => stream)];
  },
};

function mibOf(pid, field) {
  return Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
}

async function measure(cluster, protocol) {
  const node = await cluster.addNode();
  const { pid } = node.process.child;
  await node.respondsWith('GET /bulk/ping', 200);
  // Makes the kernel forget the peak that starting left.
  writeFileSync(`/proc/${pid}/clear_refs`, '5');
  const before = mibOf(pid, 'VmRSS');

  const [upload, response] = CLIENTS[protocol](`http://127.0.0.1:${node.port}/bulk/`);
  const [, bytes] = await Promise.all([pipeline(source(SIZE_MIB), upload), response.then(readSlowly)]);
  if (bytes !== SIZE_MIB * MIB) throw new Error(`${bytes} bytes came back`);
  report(`${protocol}: added at the peak, to ${before.toFixed(0)} MiB`, mibOf(pid, 'VmHWM') - before, {
    atMost: 64,
    unit: ' MiB',
  });
  await node.stop();
}

console.log(`${describeMachine()}\nMemory for 1 GiB up and 1 GiB down`);
const cluster = await TestCluster.start({ store: 'embedded' });
try {
  // It sends back as much as it got.
  const upstream = await startServer(async (sent, response) => {
    if (sent.method === 'GET') response.end();
    else source(Math.floor((await readSlowly(sent)) / MIB)).pipe(response);
  });
  cluster.own(upstream);
  const first = await cluster.addNode();
  await first.must('POST /tyk/apis', cluster.keyless('bulk', { proxy: { target_url: upstream.url } }));
  await first.stop();
  for (const protocol of Object.keys(CLIENTS)) await measure(cluster, protocol);
} finally {
  await cluster.stop();
}
