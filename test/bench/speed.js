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

export function benchSpeed(options) {
  return Stand.with(options, async (stand) => {
    const { cluster, upstream } = stand;
    const node = await stand.addNode();
    const keys = await stand.nativeKeys(node, KEYS);
    const results = await race(
      {
        nginx: stand.keyless(await startBareProxy(cluster, PROXY_CORE, upstream)),
        'Conclave, keyless': stand.keyless(node),
        'nginx with Lua': stand.keyed(await startLuaProxy(cluster, PROXY_CORE, upstream, keys), keys),
        'Conclave, native keys': stand.keyed(node, keys),
        'Conclave, Tyk keys': stand.keyed(node, await stand.tykKeys(node, KEYS)),
      },
      stand,
      options,
    );
    reportCosts(results, options);
    const [nginx, keyless, lua, native, tyk] = Object.values(results);
    report("Keyless, as a share of nginx's speed", speedOver(keyless, nginx), { atLeast: 0.6 });
    report('Native keys, as a multiple of nginx with Lua', speedOver(native, lua), { atLeast: 1 });
    report('Tyk keys, as a multiple of nginx with Lua', speedOver(tyk, lua), { atLeast: 1 });
    report("nginx with Lua, as a share of nginx's speed", speedOver(lua, nginx));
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
