import { expect, onTestFinished, test } from 'vitest';
import { reservePort } from '../support/ports.js';
import { sharedProxy, until, upstream, withPaths } from './support.js';

const proxy = sharedProxy({
  conf: {
    uptime_tests: { config: { time_wait: 0.02, failure_trigger_sample_size: 2 } },
    upstreams: { eject_for_ms: 600_000 },
  },
});

const balanced = (target_list, rest) => ({ proxy: { enable_load_balancing: true, target_list, ...rest } });
const stateOf = async ({ id }) => (await proxy.node.must('GET /tyk/v1/upstreams')).items.find((item) => item.id === id);
const targetStates = async (api) => (await stateOf(api)).targets.map(({ state }) => state).join();
const reload = (api) => proxy.node.must(`PUT /tyk/apis/${api.id}`, { ...api.definition, name: 'edited' });

async function inTurn(api, count, line) {
  const responses = [];
  while (responses.length < count) responses.push(await api.send(line));
  return responses.map(({ json, text }) => json?.code ?? text);
}

/** Responds with its name, and fails `/health` and `/flaky` while it is not `well`. */
async function named(name) {
  const server = await upstream(async (sent, response) => {
    if (sent.url === '/health')
      server.probe = `${sent.method} ${sent.headers['x-probe']} ${await sent.toArray().catch(String)}`;
    response.writeHead(server.well || !/health|flaky/.test(sent.url) ? 200 : 500).end(name);
  });
  return Object.assign(server, { well: true });
}

test('targets are taken in turn, by weight, each under its own path', async () => {
  const { url, port } = await upstream((sent, response) => response.end(sent.url));
  const api = await proxy.define(undefined, balanced([`${url}/a`, `${url}/a`, `127.0.0.1:${port}/b/?own=1`, url]));
  expect((await inTurn(api, 4, 'GET /x?n=1')).sort()).toEqual(['/a/x?n=1', '/a/x?n=1', '/b/x?own=1&n=1', '/x?n=1']);
});

test('a dead target costs no request, is ejected, and stays so over a reload', async () => {
  const api = await proxy.define(
    undefined,
    balanced([`http://127.0.0.1:${await reservePort()}`, (await named('b')).url]),
  );
  expect((await inTurn(api, 10, 'POST /')).join('')).toBe('b'.repeat(10));
  await reload(api);
  expect(await targetStates(api)).toBe('ejected,up');
});

test('active checks take targets out and bring them back', async () => {
  const [a, b] = [await named('a'), await named('b')];
  const own = { url: `${a.url}/health`, method: 'POST', headers: { 'X-Probe': 'yes' }, body: btoa('ping') };
  const api = await proxy.define(undefined, {
    ...balanced([a.url, b.url], { check_host_against_uptime_tests: true }),
    uptime_tests: { check_list: [own, { url: '/flaky' }] },
  });
  a.well = false;
  await until('a is down', async () => (await targetStates(api)) === 'down,up');
  await reload(api);
  expect(await inTurn(api, 2)).toEqual(['b', 'b']);
  await until('a has had its own check', () => a.probe === 'POST yes ping');
  b.well = false;
  await proxy.node.respondsWith(`GET ${api.path}/`, 503);
  a.well = true;
  await proxy.node.logged(/HostUp/, ({ target }) => target === a.url);
  expect(await inTurn(api, 2)).toEqual(['a', 'a']);
  await proxy.node.must(`DELETE /tyk/apis/${api.id}`);
  expect(await stateOf(api)).toBeUndefined();
});

test('a check that is not to be heeded is only reported', async () => {
  const a = Object.assign(await named('a'), { well: false });
  const api = await proxy.define(a, { uptime_tests: { check_list: [{ url: `${a.url}/health` }] } });
  // Its checks must not go on to whatever takes the port next.
  onTestFinished(() => proxy.node.must(`DELETE /tyk/apis/${api.id}`));
  await proxy.node.logged(/HostDown/, ({ target }) => target === a.url);
  expect(await inTurn(api, 1)).toEqual(['a']);
});

test.each([true, false])('a breaker opens for its endpoint and outlives a reload; probing: %s', async (probes) => {
  const server = Object.assign(await named('a'), { well: false });
  const rule = { method: 'GET', path: '/flaky', threshold_percent: 0.5, samples: 3, return_to_service_after: 600 };
  const api = await proxy.define(
    server,
    withPaths({ circuit_breakers: [{ ...rule, disable_half_open_state: !probes }] }),
  );
  expect(await inTurn(api, 3, 'GET /flaky')).toEqual(['a', 'a', 'a']);
  await reload(api);
  expect((await stateOf(api)).breakers).toEqual([{ name: 'GET /flaky', state: 'open' }]);
  expect(await inTurn(api, 1, 'GET /other')).toEqual(['a']);
  server.well = true;
  if (probes) await proxy.node.respondsWith(`GET ${api.path}/flaky`, 200);
  else expect(await inTurn(api, 1, 'GET /fl%61ky')).toEqual(['circuit_open']);
});

test("an endpoint's timeout goes before the API's", async () => {
  const held = [];
  const server = await upstream((_sent, response) => held.push(response));
  const hard_timeouts = [
    { method: 'GET', path: '/patient', timeout: 600 },
    { method: 'GET', path: '/hasty', timeout: 600, duration: '50ms' },
  ];
  const api = await proxy.define(server, withPaths({ hard_timeouts }, { global_enforce_timeout: '0.1s' }));
  const patient = api.send('GET /patient');
  await until('it has arrived', () => held[0]);
  for (const line of ['GET /hasty', 'GET /other']) {
    expect(await api.send(line)).toMatchObject({ status: 504, json: { code: 'upstream_timeout' } });
  }
  await proxy.node.logged(/./, ({ cause }) => cause === 'after 50 ms');
  held[0].end('late');
  expect((await patient).text).toBe('late');
});

test.each([
  [balanced([]), 'proxy.target_list: '],
  [balanced(['ftp://h']), 'proxy.target_list[0]: '],
  [{ uptime_tests: { check_list: [{ url: '/health', timeout: 5 }] } }, 'timeout: is in nanoseconds'],
  [{ uptime_tests: { check_list: [{ url: 'h:1', protocol: 'tcp' }] } }, 'uptime_tests.check_list[0].protocol'],
  [{ proxy: { transport: { proxy_url: 'http://127.0.0.1:1' } } }, 'proxy.transport.proxy_url'],
  [{ proxy: { transport: { ssl_min_version: 12 } } }, 'ssl_min_version: expected 771'],
  [withPaths({ hard_timeouts: [{ path: '/', duration: '5 seconds' }] }), 'duration: must be a duration'],
  [withPaths({ circuit_breakers: [{ path: '/', threshold_percent: 50 }] }), 'threshold_percent: is a share'],
])('a definition that cannot work is rejected by its field (%#)', async (patch, cause) => {
  await expect(proxy.define(undefined, patch)).rejects.toThrow(cause);
});
