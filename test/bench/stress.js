import { setTimeout as sleep } from 'node:timers/promises';
import { withPaths } from '../support/definitions.js';
import { LOAD_CORE, median, onLoadCore, percentile, report, residentMiB } from './measure.js';
import { rawRequest, steadyLoad } from './steady-load.js';
import { Testbed } from './testbed.js';
import { load, WARM_UP_SECONDS } from './wrk.js';

const KEYS = 1000;
const CAPACITY_SECONDS = 10;
const CROWD = 10_000;
const MAX_CONNECTIONS = 15_000;

export function benchSoak(options) {
  return Testbed.with(options, async (testbed) => {
    const node = await testbed.addNode();
    const contender = testbed.keyed(node, await testbed.nativeKeys(node, KEYS));
    const seconds = Math.round(options.soakMinutes * 60);
    const samples = [];
    let isRunning = true;
    const loading = load(contender, testbed, seconds).finally(() => {
      isRunning = false;
    });
    while (isRunning) {
      await node.must(
        'POST /tyk/apis',
        testbed.api('locked', { name: `${samples.length}`, 'x-conclave': { shared: true } }),
      );
      await node.must('GET /tyk/reload');
      samples.push(residentMiB(node.process.child.pid));
      await Promise.race([sleep(1000), loading]);
    }
    const fifth = (nth) => median(samples.slice(((nth - 1) * samples.length) / 5, (nth * samples.length) / 5));
    console.log(
      `\nResident memory over ${options.soakMinutes} minutes of full keyed load: ${(await loading).requests} requests, ${samples.length} reloads`,
    );
    report('At its highest', Math.max(...samples), { atMost: 150, unit: ' MiB' });
    report('In the last fifth, over that in the second', fifth(5) / fifth(2), { atMost: 1.05 });
  });
}

export async function benchOverload(options) {
  await benchTwiceTheCapacity(options);
  await benchCrowd(options);
}

/** Each client asks again as soon as it has any response, and a request is as cheap as can be. */
function benchCrowd(options) {
  return Testbed.with(options, async (testbed) => {
    const node = await testbed.addNode();
    const contender = testbed.keyed(node, await testbed.nativeKeys(node, KEYS));
    await load(contender, testbed, WARM_UP_SECONDS);
    const usual = await load(contender, testbed, CAPACITY_SECONDS);
    const crowded = await load({ ...contender, connections: CROWD, mayReject: true }, testbed, CAPACITY_SECONDS);
    console.log(`\n${CROWD} clients that never pause, on a plain API, for ${CAPACITY_SECONDS} s`);
    report('Served, as a share of what 64 clients get', crowded.requests / usual.requests);
    report('Rejected, likewise', crowded.rejected / usual.requests);
  });
}

/** Two cores cannot offer twice what one can proxy, so the API has rules that make each request costly. */
function benchTwiceTheCapacity(options) {
  return Testbed.with(options, async (testbed) => {
    const node = await testbed.addNode();
    const follower = await (await testbed.makeNode({ core: LOAD_CORE })).start();
    const black_list = Array.from({ length: 150 }, (_, at) => ({
      path: `/(?:\\w+/)*[a-z]+\\d{${1 + (at % 9)}}[a-z]{${1 + Math.floor(at / 9)}}`,
      method: 'GET',
    }));
    await node.must(
      'POST /tyk/apis',
      testbed.api('locked', { 'x-conclave': { shared: true }, ...withPaths({ black_list }) }),
    );
    const keys = await testbed.nativeKeys(node, KEYS);
    const path = '/locked/some/long/path/to/an/item';
    const contender = testbed.contender(
      node,
      keys.map((key) => [path, key]),
    );
    await load(contender, testbed, WARM_UP_SECONDS);
    const capacity = Math.round((await load(contender, testbed, CAPACITY_SECONDS)).requests / CAPACITY_SECONDS);
    const { term } = await follower.must('GET /tyk/master');
    const seconds = 20;
    const requests = keys.map((key) => rawRequest(path, key));
    // The node lets a queue last for a second before it sheds, and each request in it holds a connection.
    const connections = Math.min(2 * capacity, MAX_CONNECTIONS);
    const { times, unsent } = await onLoadCore(() =>
      steadyLoad({ port: node.port, requests, seconds, rate: 2 * capacity, connections }),
    );
    const { 200: served = [], 503: shed = [], ...others } = times;
    console.log(`\nThe master at twice its capacity of ${capacity} requests a second, for ${seconds} s`);
    report('Served, as a share of its capacity', served.length / seconds / capacity, { atLeast: 0.85 });
    report('Their median time', median(served), { unit: ' ms' });
    report('Median time of a 503', median(shed), { atMost: 100, unit: ' ms' });
    report('Their 99th percentile', percentile(shed, 0.99), { unit: ' ms' });
    report('Requests with another response', Object.values(others).flat().length, { atMost: 0 });
    report('Requests with no response, or no free connection to go on', unsent, { atMost: 0 });
    report('Changes of master', (await follower.must('GET /tyk/master')).term - term, { atMost: 0 });
  });
}
