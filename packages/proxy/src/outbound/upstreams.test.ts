import { ManualClock } from '@conclave/core';
import { describe, expect, test } from 'vitest';
import { gateway, rawUpstream, reservePort, until, upstream } from '../rig.fixture.ts';

const named = (name, where = {}) =>
  upstream((request, response) => request.resume().on('end', () => response.end(name)), where);

async function texts({ call }, count, sent = {}) {
  let all = '';
  for (let nth = 0; nth < count; nth++) all += (await call('/', sent)).text;
  return all;
}

describe('balancing', () => {
  test('follows the weights, evenly spread', async () => {
    const [a, b, c] = await Promise.all(['a', 'b', 'c'].map((name) => named(name)));
    const rig = await gateway({ targets: [{ url: a.url, weight: 3 }, { url: b.url }, { url: c.url, weight: 0 }] });
    expect(await texts(rig, 8)).toBe('aabaaaba');
  });

  test('lets each target place the path, and escapes what a request line cannot hold', async () => {
    const { url } = await upstream();
    const { call } = await gateway({
      targets: ['/v1', '/café 2'].map((base) => ({ url, rewritePath: (path) => base + path })),
    });
    expect([(await call('/x?y')).json.url, (await call('/x')).json.url]).toEqual(['/v1/x?y', '/caf%C3%A9%202/x']);
  });

  test.each([{}, { 'transfer-encoding': 'chunked' }])(
    'sends a POST that never left to another target (%#)',
    async (headers) => {
      const targets = [{ url: `http://127.0.0.1:${await reservePort()}` }, { url: (await upstream()).url }];
      const { call } = await gateway({ targets });
      const body = 'x'.repeat(300_000);
      expect((await call('/', { method: 'POST', body, headers })).json.body === body).toBe(true);
    },
  );

  test('ejects a failing target for a while, across a reload', async () => {
    const clock = new ManualClock();
    let broken = true;
    const flaky = await rawUpstream((socket) => socket.end(broken ? '' : 'HTTP/1.0 200 OK\r\n\r\nf'));
    const spec = {
      targets: [{ url: flaky.url }, { url: (await named('s')).url }],
      ejection: { afterFailures: 2, forMs: 1000 },
    };
    const rig = await gateway(spec, { pool: { clock } });
    await texts(rig, 4);
    broken = false;
    rig.define(spec);
    expect(rig.upstreams.status('api').map(({ state }) => state)).toEqual(['ejected', 'up']);
    expect(await texts(rig, 4)).toBe('ssss');
    clock.advance(1000);
    expect(await texts(rig, 4)).toBe('fsfs');
  });

  test('logs an ejection, at most once a second for a target, and fires no event', async () => {
    const clock = new ManualClock();
    const { url } = await upstream((_request, response) => response.writeHead(503).end());
    const spec = { targets: [{ url, name: 'a' }], ejection: { afterFailures: 1, forMs: 400, statuses: [503] } };
    const rig = await gateway(spec, { pool: { clock } });
    for (let nth = 0; nth < 3; nth++) {
      await rig.call();
      clock.advance(500);
    }
    const line = { message: 'A target is ejected', api: 'api', target: 'a', for_ms: 400 };
    expect([rig.logs, rig.events]).toEqual([
      [
        { ...line, count: 1 },
        { ...line, count: 2 },
      ],
      [],
    ]);
  });

  test('still tries an only target that is ejected', async () => {
    const port = await reservePort();
    const rig = await gateway({ url: `http://127.0.0.1:${port}` });
    await texts(rig, 5);
    await named('back', { port });
    expect(await texts(rig, 1)).toBe('back');
  });
});

describe('active checks', () => {
  test('that are too many to start at once all start', async () => {
    const asked = new Set();
    const { url } = await upstream((request, response) => response.end(String(asked.add(request.url).size)));
    const checks = Array.from({ length: 50 }, (_, at) => ({ url: `/${at}` }));
    await gateway({ targets: [{ url, checks }] });
    await until('every check is made', () => asked.size === checks.length);
    expect(asked).toEqual(new Set(checks.map((check) => check.url)));
  });

  async function checked(name) {
    const state = { well: true, asked: 0 };
    const { url } = await upstream((request, response) => {
      if (request.url === '/health' && request.headers['x-probe']) state.asked++;
      response.writeHead(request.url === '/health' && !state.well ? 500 : 200).end(name);
    });
    return Object.assign(state, {
      url,
      checks: [{ url: '/health', headers: { 'x-probe': '1' }, intervalMs: 10, downAfter: 2 }],
    });
  }

  test('take a target out and bring it back, saying so once, across a reload', async () => {
    const [a, b] = [await checked('a'), await checked('b')];
    const rig = await gateway({ targets: [a, b] });
    a.well = false;
    await until('a is down', () => rig.events.length === 1);
    rig.define({ targets: [a, b] });
    expect(await texts(rig, 3)).toBe('bbb');
    b.well = false;
    await until('b is down', () => rig.events.length === 2);
    expect((await rig.call('/')).json.code).toBe('no_healthy_upstream');
    a.well = true;
    await until('a is up', () => rig.events.length === 3);
    expect(await texts(rig, 2)).toBe('aa');
    expect(rig.events.map(({ type, target }) => [type, target])).toEqual([
      ['HostDown', a.url],
      ['HostDown', b.url],
      ['HostUp', a.url],
    ]);
  });

  test('count silence as a failure', async () => {
    const { url } = await upstream(() => {});
    const rig = await gateway({ targets: [{ url, checks: [{ url: '/health', intervalMs: 10, timeoutMs: 10 }] }] });
    await until('it is down', () => rig.upstreams.status('api')[0].state === 'down');
  });

  test('stop for a target that is no longer named', async () => {
    const [a, b] = [await checked('a'), await checked('b')];
    const rig = await gateway({ targets: [a, b] });
    await until('a is checked', () => a.asked > 0);
    rig.define({ targets: [b] });
    const [ofA, ofB] = [a.asked, b.asked];
    await until('b is checked on', () => b.asked > ofB + 10);
    expect(a.asked).toBeLessThanOrEqual(ofA + 1);
  });
});

test('a breaker opens for its endpoint alone, outlives a reload, and closes in time', async () => {
  const clock = new ManualClock();
  const { url } = await upstream((_request, response) => response.writeHead(500).end());
  const spec = { targets: [{ url }], breakers: { '/flaky': { threshold: 0.5, samples: 3, openMs: 60_000 } } };
  const rig = await gateway(spec, {
    pool: { clock },
    options: ({ path }, defined) => ({ breaker: defined.breaker(path) }),
  });
  const statuses = [];
  for (const path of ['/flaky', '/flaky', '/flaky', '/flaky', '/other']) {
    statuses.push((await rig.call(path)).status);
    rig.define(spec);
  }
  clock.advance(60_000);
  expect([...statuses, (await rig.call('/flaky')).status]).toEqual([500, 500, 500, 503, 500, 500]);
  expect(rig.events).toEqual(
    ['BreakerTripped', 'BreakerReset'].map((type) => ({ type, api: 'api', breaker: '/flaky' })),
  );
});

test('requests queue for a busy origin, up to a bound, and one that leaves frees its place', async () => {
  const waiting = [];
  let arrived = 0;
  const server = await upstream((_request, response) => waiting.push(response));
  const rig = await gateway(server, { pool: { limits: { maxActive: 1, maxQueued: 1 } }, stage: () => arrived++ });
  const running = rig.call('/');
  await until('one runs', () => waiting.length === 1);
  const leaving = rig
    .open('/')
    .on('error', () => {})
    .end();
  await until('one waits', () => arrived === 2);
  expect(await rig.call('/')).toMatchObject({ status: 503, json: { code: 'upstream_busy' } });
  leaving.destroy();
  await rig.outcome(1);
  const queued = rig.call('/');
  await until('another waits', () => arrived === 4);
  waiting[0].end('first');
  (await until('it runs', () => waiting[1])).end('second');
  expect([(await running).text, (await queued).text]).toEqual(['first', 'second']);
});

describe('a name', () => {
  const at = (...addresses) => addresses.map((address) => ({ address, family: 4 }));

  test('that moves is followed though the old address still responds, and a failing resolver changes nothing', async () => {
    const port = await reservePort();
    const old = await named('old', { port });
    await named('new', { port, host: '127.0.0.2' });
    let addresses = at('127.0.0.1');
    let failures = 0;
    const resolve = async () => addresses ?? Promise.reject(new Error(`failure ${++failures}`));
    const rig = await gateway(
      { url: `http://service.test:${port}` },
      { pool: { resolve, limits: { dnsRefreshMs: 20, poolIdleTimeoutMs: 600_000 } } },
    );
    expect(await texts(rig, 1)).toBe('old');
    addresses = at('127.0.0.2');
    await until('traffic moves', async () => (await texts(rig, 1)) === 'new');
    await until('the old connection is closed', () => old.sockets.size === 0);
    addresses = undefined;
    await until('the resolver has failed', () => failures > 1);
    expect(await texts(rig, 1)).toBe('new');
  });

  test('with a dead address among its own is reached at another', async () => {
    const port = await reservePort();
    await named('live', { port });
    const rig = await gateway(
      { url: `http://service.test:${port}` },
      { pool: { resolve: async () => at('127.0.0.2', '127.0.0.1') } },
    );
    expect(await texts(rig, 1)).toBe('live');
  });
});

test.each(['ftp://h', 'h:80', 'http://', 'http://h:99999', 'constructor://h'])(
  'the target %j is refused, and changes nothing',
  async (url) => {
    const server = await named('a');
    const rig = await gateway(server);
    expect(() => rig.define({ url })).toThrow('a target must be an http, https, h2c, ws or wss URL');
    expect(rig.upstreams.status('api')).toEqual([
      { target: server.url, weight: 1, state: 'up', check: 'none', last_request: null },
    ]);
  },
);
