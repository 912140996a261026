import { costOver, median, PROXY_CORE, report, speedOver } from './measure.js';
import { startBareProxy, startLuaProxy } from './nginx.js';
import { Testbed } from './testbed.js';
import { load, race, WARM_UP_SECONDS } from './wrk.js';

const KEYS = 1000;

export function reportCosts(results, { rounds, seconds }) {
  console.log(`\nCPU time for each request, median of ${rounds} interleaved rounds of ${seconds} s`);
  for (const [name, some] of Object.entries(results)) {
    const redis = median(some.map((round) => round.redis));
    report(`${name}${redis > 0.5 ? ` (Redis: ${redis.toFixed(1)} µs)` : ''}`, median(some.map(({ own }) => own)), {
      unit: ' µs',
    });
  }
}

const KINDS = ['keyless', 'native keys', 'Tyk keys'];

/** A node's contenders, in the order of `KINDS`, and its native keys. */
export async function contendersOn(testbed, node) {
  const keys = await testbed.nativeKeys(node, KEYS);
  return [
    [testbed.keyless(node), testbed.keyed(node, keys), testbed.keyed(node, await testbed.tykKeys(node, KEYS))],
    keys,
  ];
}

/** Both are under load at once, on one core, so that a slow second of the machine is slow for both. */
export async function compare(testbed, own, other, title, { rounds, seconds, atLeast = 0.95 }) {
  const results = KINDS.map(() => []);
  for (let round = -1; round < rounds; round++) {
    for (const [at, name] of KINDS.entries()) {
      const loads = [own, other].map((all) =>
        load({ name, ...all[at] }, testbed, round < 0 ? WARM_UP_SECONDS : seconds),
      );
      const [ours, theirs] = await Promise.all(loads);
      if (round >= 0) results[at].push(theirs.own / ours.own);
    }
  }
  console.log(`\n${title}, median of ${rounds} rounds of ${seconds} s`);
  for (const [at, ratios] of results.entries()) {
    const range = [Math.min(...ratios), Math.max(...ratios)].map((ratio) => ratio.toFixed(2)).join(' to ');
    report(`${KINDS[at]} (${range})`, median(ratios), { atLeast, digits: 3 });
  }
}

/** Plain APIs in our format, beside twins in Tyk's that do the same. */
export function benchFormat(options) {
  return Testbed.with(options, async (testbed) => {
    const [ours, tyks] = [await testbed.addNode(), await testbed.addNode({ database: 1 })];
    await ours.must('PUT /tyk/v1/apis/open', testbed.ownApi('open', { auth: 'none' }));
    await ours.must('PUT /tyk/v1/apis/locked', testbed.ownApi('locked', { shared: true }));
    const twin = testbed.api('locked', { strip_auth_data: true, 'x-conclave': { shared: true } });
    await tyks.must('PUT /tyk/apis/locked', twin);
    const [[own], [other]] = [await contendersOn(testbed, ours), await contendersOn(testbed, tyks)];
    await compare(testbed, own, other, "Speed in our format, as a multiple of that in Tyk's", options);
  });
}

export function benchRecentRequests(options) {
  return Testbed.with(options, async (testbed) => {
    const [keeping] = await contendersOn(testbed, await testbed.addNode());
    const [other] = await contendersOn(
      testbed,
      await testbed.addNode({ database: 1, conf: { recent_requests: { keep: 'none' } } }),
    );
    await compare(testbed, keeping, other, 'Speed with recent requests kept, as a multiple of that without', options);
  });
}

export function benchSpeed(options) {
  return Testbed.with(options, async (testbed) => {
    const { cluster, upstream } = testbed;
    const [own, keys] = await contendersOn(testbed, await testbed.addNode());
    if (options.against) {
      const node = await testbed.addNode({ database: 1, program: options.against });
      const [other] = await contendersOn(testbed, node);
      await compare(testbed, own, other, "Speed as a multiple of the other checkout's", options);
      await node.stop();
    }
    const results = await race(
      {
        nginx: testbed.keyless(await startBareProxy(cluster, PROXY_CORE, upstream)),
        'Conclave, keyless': own[0],
        'nginx with Lua': testbed.keyed(await startLuaProxy(cluster, PROXY_CORE, upstream, keys), keys),
        'Conclave, native keys': own[1],
        'Conclave, Tyk keys': own[2],
      },
      testbed,
      options,
    );
    reportCosts(results, options);
    const { nginx, 'nginx with Lua': lua } = results;
    const [keyless, native, tyk] = KINDS.map((kind) => results[`Conclave, ${kind}`]);
    report("Keyless, as a share of nginx's speed", speedOver(keyless, nginx), { atLeast: 0.6 });
    report('Native keys, as a multiple of nginx with Lua', speedOver(native, lua), { atLeast: 1 });
    report('Tyk keys, as a multiple of nginx with Lua', speedOver(tyk, lua), { atLeast: 1 });
    report("Redis's time for a native key, over that for the peer's script", costOver(native, lua, 'redis'), {
      atMost: 0.5,
    });
    report("nginx with Lua, as a share of nginx's speed", speedOver(lua, nginx));
  });
}

/** The fast HTTP/1 client and server must each be worth their code. */
export function benchFastHttp(options) {
  return Testbed.with(options, async (testbed) => {
    const contenders = {};
    const setups = {
      'node:http alone': [false, false],
      'The fast client': [true, false],
      'The fast client and server': [true, true],
    };
    for (const [database, [name, [socket_lane, front_lane]]] of Object.entries(setups).entries()) {
      const node = await testbed.addNode({
        database,
        conf: { upstreams: { socket_lane }, http_server_options: { front_lane } },
      });
      contenders[name] = testbed.keyed(node, await testbed.nativeKeys(node, KEYS));
    }
    const results = await race(contenders, testbed, options);
    reportCosts(results, options);
    const [neither, one, both] = Object.values(results);
    report('Keyed speed with the fast client, over that without', speedOver(one, neither), { atLeast: 1.15 });
    report('With the fast server too, over that without', speedOver(both, one), { atLeast: 1.15 });
  });
}
