import { median, onLoadCore, PROXY_CORE, percentile, report } from './measure.js';
import { startLuaProxy } from './nginx.js';
import { rawRequest, steadyLoad } from './steady-load.js';
import { Testbed } from './testbed.js';
import { load, WARM_UP_SECONDS } from './wrk.js';

const KEYS = 1000;
/** A round at this rate takes in about one full collection, as a steady load would. */
const ROUND_SECONDS = 20;

async function percentilesAt({ port }, keys) {
  const requests = keys.map((key) => rawRequest('/locked/item', key));
  const { times, unsent } = await steadyLoad({ port, requests, rate: 2000, seconds: ROUND_SECONDS, connections: 500 });
  if (Object.keys(times).join() !== '200') throw new Error(`Not every request got a 200: ${Object.keys(times)}`);
  // One that found every connection busy counts as slower than any.
  const all = [...times[200], ...Array(unsent).fill(Infinity)];
  return [0.5, 0.99].map((share) => percentile(all, share));
}

/** One node at a time: an idle one would collect its garbage on the core of the other. */
function benchWith(flags, options) {
  return Testbed.with(options, async (testbed) => {
    const node = await testbed.addNode({ flags });
    const keys = await testbed.nativeKeys(node, KEYS);
    const peer = await startLuaProxy(testbed.cluster, PROXY_CORE, testbed.upstream, keys);
    await load(testbed.keyed(node, keys), testbed, WARM_UP_SECONDS);
    const rounds = [];
    await onLoadCore(async () => {
      // V8 compiles anew for a light load, whose batches are small.
      await percentilesAt(node, keys);
      while (rounds.length < options.rounds) {
        const round = {};
        for (const [name, server] of Object.entries({ node, peer, direct: testbed.upstream })) {
          round[name] = await percentilesAt(server, keys);
        }
        rounds.push(round);
      }
    });
    const addedBy = (name, at) => median(rounds.map((round) => round[name][at] - round.direct[at]));
    const own = ['Conclave', ...flags].join(' with ');
    console.log(`\nLatency added to keyed requests at 2,000 a second, median of ${options.rounds} rounds`);
    report(`${own}, at the median`, addedBy('node', 0), { unit: ' ms' });
    report(`${own}, at the 99th percentile`, addedBy('node', 1), { unit: ' ms' });
    report('nginx with Lua, at the median', addedBy('peer', 0), { unit: ' ms' });
    report('nginx with Lua, at the 99th percentile', addedBy('peer', 1), { unit: ' ms' });
    report("The first's 99th percentile, over the second's", addedBy('node', 1) / addedBy('peer', 1), { atMost: 2 });
  });
}

export async function benchLatency(options) {
  await benchWith([], options);
  await benchWith(['--v8-pool-size=1'], options);
}
