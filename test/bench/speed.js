import { median, PROXY_CORE, report, speedOver } from './measure.js';
import { startBareProxy, startLuaProxy } from './nginx.js';
import { Stand } from './stand.js';
import { race } from './wrk.js';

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
async function contendersOn(stand, node) {
  const keys = await stand.nativeKeys(node, KEYS);
  return [[stand.keyless(node), stand.keyed(node, keys), stand.keyed(node, await stand.tykKeys(node, KEYS))], keys];
}

export function benchSpeed(options) {
  return Stand.with(options, async (stand) => {
    const { cluster, upstream } = stand;
    const [own, keys] = await contendersOn(stand, await stand.addNode());
    const [other] = options.against
      ? await contendersOn(stand, await stand.addNode({ database: 1, program: options.against }))
      : [];
    // The two checkouts run each kind back to back, so that they meet the machine in the same state.
    const pair = (at) => ({
      [`Conclave, ${KINDS[at]}`]: own[at],
      ...(other && { [`The other checkout, ${KINDS[at]}`]: other[at] }),
    });
    const results = await race(
      {
        nginx: stand.keyless(await startBareProxy(cluster, PROXY_CORE, upstream)),
        ...pair(0),
        'nginx with Lua': stand.keyed(await startLuaProxy(cluster, PROXY_CORE, upstream, keys), keys),
        ...pair(1),
        ...pair(2),
      },
      stand,
      options,
    );
    reportCosts(results, options);
    const { nginx, 'nginx with Lua': lua } = results;
    const [keyless, native, tyk] = KINDS.map((kind) => results[`Conclave, ${kind}`]);
    report("Keyless, as a share of nginx's speed", speedOver(keyless, nginx), { atLeast: 0.6 });
    report('Native keys, as a multiple of nginx with Lua', speedOver(native, lua), { atLeast: 1 });
    report('Tyk keys, as a multiple of nginx with Lua', speedOver(tyk, lua), { atLeast: 1 });
    report("nginx with Lua, as a share of nginx's speed", speedOver(lua, nginx));
    for (const kind of other ? KINDS : []) {
      const ratio = speedOver(results[`Conclave, ${kind}`], results[`The other checkout, ${kind}`]);
      report(`Speed as a multiple of the other checkout's, ${kind}`, ratio, { atLeast: 0.95, digits: 3 });
    }
  });
}

/** Each hand-written lane has to earn its place. */
export function benchLanes(options) {
  return Stand.with(options, async (stand) => {
    const contenders = {};
    const setups = { 'Neither lane': [false, false], 'The socket lane': [true, false], 'Both lanes': [true, true] };
    for (const [database, [name, [socket_lane, front_lane]]] of Object.entries(setups).entries()) {
      const node = await stand.addNode({
        database,
        conf: { upstreams: { socket_lane }, http_server_options: { front_lane } },
      });
      contenders[name] = stand.keyed(node, await stand.nativeKeys(node, KEYS));
    }
    const results = await race(contenders, stand, options);
    reportCosts(results, options);
    const [neither, one, both] = Object.values(results);
    report('Keyed speed with the socket lane, over that without', speedOver(one, neither), { atLeast: 1.15 });
    report('With the front lane too, over that without', speedOver(both, one), { atLeast: 1.15 });
  });
}
