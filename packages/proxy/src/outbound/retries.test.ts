import { ManualClock } from '@conclave/core';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { answerTo, echo, gateway, rawUpstream, reservePort, until, upstream } from '../rig.fixture.ts';

const RETRY = { statuses: [502, 503], attempts: 2, backoffMs: 0, budget: 0.2, maxBodyBytes: 65_536 };
const ON_503 = { statuses: [503] };

/** A target that reads the whole request and then responds with its `status`, or never. */
async function target(name, status) {
  const state = { name, status, requests: 0 };
  const { url, sockets } = await upstream((request, response) => {
    const nth = ++state.requests;
    if (state.status === 200) return echo(request, response);
    request.resume().on('end', () => state.status && response.writeHead(state.status).end(`${name} ${nth}`));
  });
  return Object.assign(state, { url, sockets });
}

async function retrying(statuses, retry, { ejection = { afterFailures: 0 }, ...rest } = {}) {
  const clock = new ManualClock();
  const targets = await Promise.all(statuses.map((status, at) => target('abc'[at], status)));
  const spec = { targets, retry: { ...RETRY, ...retry }, ejection };
  const rig = await gateway(spec, { ...rest, pool: { clock, ...rest.pool } });
  return Object.assign(rig, { clock, spec, targets, requests: () => targets.map(({ requests }) => requests) });
}

const statusesOf = async (calls) => (await Promise.all(calls)).map(({ status }) => status);

test('a listed status is retried on another target, and counts against the one that gave it', async () => {
  const rig = await retrying([503, 200]);
  expect((await rig.call('/x?y')).json.url).toBe('/x?y');
  expect(await rig.outcome()).toMatchObject({ status: 200, target: 'b', upstream: rig.targets[1].url });
  expect(rig.counts).toEqual({ 'a 503': 1, retried: 1, 'b 200': 1 });
});

test('another status is not', async () => {
  const rig = await retrying([500, 200]);
  expect([(await rig.call()).status, rig.requests()]).toEqual([500, [1, 0]]);
});

test("the client gets the last try's own response, and an only target is tried again", async () => {
  const rig = await retrying([503], { attempts: 3 });
  expect(await rig.call()).toMatchObject({ status: 503, text: 'a 3' });
});

test('a connection that breaks after the request was sent is retried', async () => {
  const broken = await rawUpstream((socket) => socket.destroy());
  const rig = await gateway({ targets: [{ name: 'a', url: broken.url }, await target('b', 200)], retry: RETRY });
  expect((await rig.call()).status).toBe(200);
  expect(rig.counts).toEqual({ 'a none': 1, retried: 1, 'b 200': 1 });
});

test('a target that was never reached uses up no attempt', async () => {
  const dead = { name: 'dead', url: `http://127.0.0.1:${await reservePort()}` };
  const rig = await gateway({ targets: [dead, await target('a', 503), await target('b', 200)], retry: RETRY });
  expect((await rig.call()).status).toBe(200);
  expect(rig.counts).toEqual({ 'dead none': 1, 'a 503': 1, retried: 1, 'b 200': 1 });
});

test.for([
  [undefined, 'POST', 503],
  [undefined, 'PUT', 200],
  [['POST'], 'POST', 200],
  [['POST'], 'GET', 503],
])('with the methods %j, a %s ends in %i', async ([methods, method, status]) => {
  const rig = await retrying([503, 200], { methods });
  expect((await rig.call('/', { method })).status).toBe(status);
});

describe.for([{}, { 'transfer-encoding': 'chunked' }])('a body with the headers %j', (headers) => {
  test('is sent again whole, up to the bound', async () => {
    const rig = await retrying([503, 200], { maxBodyBytes: 300_000 });
    const body = '0123456789'.repeat(30_000);
    expect((await rig.call('/', { method: 'PUT', headers, body })).json.body === body).toBe(true);
  });

  test.for([10, 300_000])('is tried once beyond a bound of %i', async (maxBodyBytes) => {
    const rig = await retrying([503, 200], { maxBodyBytes });
    const { status } = await rig.call('/', { method: 'PUT', headers, body: 'x'.repeat(maxBodyBytes + 1) });
    expect([status, rig.requests()]).toEqual([503, [1, 0]]);
  });
});

test('a body that is still arriving is retried only if its length is announced', async () => {
  const hasty = await upstream((_request, response) => response.writeHead(503).end());
  const good = await target('b', 200);
  const spec = { targets: [hasty, good], retry: RETRY };
  const rig = await gateway(spec);
  const announced = rig.open('/', { method: 'PUT', headers: { 'content-length': 4 } });
  announced.write('ab');
  await until('it is retried', () => good.requests === 1);
  expect((await answerTo(announced.end('cd'))).json.body).toBe('abcd');
  rig.define(spec);
  const chunked = rig.open('/', { method: 'PUT' });
  chunked.write('ab');
  expect((await answerTo(chunked)).status).toBe(503);
  chunked.destroy();
});

describe('timeouts', () => {
  test('each try has its own, and is cut off at it', async () => {
    const rig = await retrying([undefined, undefined], { timeoutMs: 30 }, { options: { timeoutMs: 600_000 } });
    expect((await rig.call()).json.code).toBe('upstream_timeout');
    expect(rig.counts).toEqual({ 'a none': 1, retried: 1, 'b none': 1 });
    await until('both connections are closed', () => rig.targets.every(({ sockets }) => sockets.size === 0));
  });

  test('the overall one ends all tries', async () => {
    const rig = await retrying([undefined, 200], { timeoutMs: 600_000 }, { options: { timeoutMs: 30 } });
    expect((await rig.call()).json.code).toBe('upstream_timeout');
    expect(rig.counts).toEqual({ 'a none': 1 });
  });

  test('no retry is made whose wait would outlast the overall one', async () => {
    const rig = await retrying([503, 200], { backoffMs: 200_000 }, { pool: { random: () => 0.5 } });
    expect((await rig.call()).text).toBe('a 1');
  });
});

test('the wait is a random part of the backoff, which doubles up to ten times its first value', async () => {
  const rig = await retrying([503], { attempts: 7, backoffMs: 1 }, { pool: { random: () => 0.37 } });
  const timers = vi.spyOn(globalThis, 'setTimeout');
  await rig.call();
  const waits = timers.mock.calls.map(([, ms]) => ms).filter((ms) => ms % 1 !== 0);
  expect(waits).toEqual([1, 2, 4, 8, 10, 10].map((factor) => 0.37 * factor));
});

test('a client that leaves during the wait ends the retries', async () => {
  const rig = await retrying([503, 200], { backoffMs: 20_001 }, { pool: { random: () => 0.5 } });
  const [set, cleared] = [vi.spyOn(globalThis, 'setTimeout'), vi.spyOn(globalThis, 'clearTimeout')];
  const request = rig.open().on('error', () => {});
  request.end();
  await until('the retry waits', () => rig.counts.retried);
  request.socket.resetAndDestroy();
  expect(await rig.outcome()).toMatchObject({ status: 499, target: 'a' });
  const wait = set.mock.results[set.mock.calls.findIndex(([, ms]) => ms === 10_000.5)].value;
  expect(cleared.mock.calls.some(([timer]) => timer === wait)).toBe(true);
});

test('an interceptor sees only the last response, and nothing is retried after it', async () => {
  const seen = [];
  const stage = (exchange) => exchange.interceptResponse((head) => void seen.push(head.status));
  const cut = await rawUpstream((socket) => socket.end('HTTP/1.1 200 OK\r\ncontent-length: 9\r\n\r\nab'));
  const targets = [await target('a', 503), { name: 'b', url: cut.url }];
  const rig = await gateway({ targets, retry: { ...RETRY, attempts: 5 } }, { stage });
  await rig.call().catch(() => {});
  expect(await rig.outcome()).toMatchObject({ error: 'upstream_reset' });
  expect([seen, rig.counts]).toEqual([[200], { 'a 503': 1, retried: 1, 'b 200': 1 }]);
});

describe('the budget', () => {
  test('keeps an outage from being multiplied, outlives a reload, and returns in time', async () => {
    const rig = await retrying([503, 503], { attempts: 5, budget: 0.25 }, { ejection: ON_503 });
    for (let nth = 0; nth < 100; nth++) {
      await rig.call();
      rig.define(rig.spec);
    }
    expect(rig.counts.retried).toBe(10 + 25);
    expect(rig.requests()[0] + rig.requests()[1]).toBe(135);
    expect(rig.counts.retry_denied).toBeGreaterThan(90);
    rig.clock.advance(10_000);
    await rig.call();
    expect(rig.counts.retried).toBe(35 + 4);
  });

  test('lets no client fail when one of two targets fails a whole burst', async () => {
    const held = [];
    const bad = await upstream((_request, response) => held.push(response));
    const targets = [{ name: 'a', url: bad.url }, await target('b', 200)];
    const rig = await gateway({ targets, retry: RETRY, ejection: ON_503 }, { pool: { clock: new ManualClock() } });
    const calls = Array.from({ length: 200 }, () => rig.call());
    await until('half wait at the bad target', () => held.length === 100);
    for (const response of held) response.writeHead(503).end();
    expect(new Set(await statusesOf(calls))).toEqual(new Set([200]));
    expect(rig.counts).toEqual({ 'a 503': 100, 'a ejected': 1, retried: 100, 'b 200': 200 });
  });
});

describe('a target that responds with 503', () => {
  async function inTurn(rig, count) {
    const statuses = [];
    while (statuses.length < count) statuses.push((await rig.call()).status);
    return statuses.join(' ');
  }

  test('is ejected, is tried again in time, and is never the last to go', async () => {
    const [clock, a, b] = [new ManualClock(), await target('a', 503), await target('b', 200)];
    const rig = await gateway({ targets: [a, b], ejection: ON_503 }, { pool: { clock } });
    expect(await inTurn(rig, 8)).toBe('503 200 503 200 503 200 200 200');
    clock.advance(10_000);
    expect(await inTurn(rig, 4)).toBe('200 503 200 200');
    b.status = 503;
    await inTurn(rig, 3);
    expect(rig.upstreams.status('api').map(({ state }) => state)).toEqual(['ejected', 'ejected']);
    a.status = 200;
    await inTurn(rig, 2);
    expect(await inTurn(rig, 3)).toBe('200 200 200');
  });

  test("opens its own breaker and not the other's", async () => {
    const [clock, a, b] = [new ManualClock(), await target('a', 503), await target('b', 200)];
    const breakers = { all: { threshold: 0.5, samples: 2, openMs: 60_000, probeEveryMs: 1000 } };
    const options = (_exchange, defined) => ({ breaker: defined.breaker('all') });
    const rig = await gateway({ targets: [a, b], breakers }, { pool: { clock }, options });
    expect(await inTurn(rig, 7)).toBe('503 200 503 200 200 200 200');
    expect(rig.upstreams.report()[0].breakers).toEqual([{ name: 'all', state: 'open', open_targets: ['a'] }]);
    expect(rig.events).toEqual([{ type: 'BreakerTripped', api: 'api', breaker: 'all', target: 'a' }]);
    b.status = 500;
    await inTurn(rig, 5);
    expect((await rig.call()).json.code).toBe('circuit_open');
    a.status = 200;
    clock.advance(1000);
    await inTurn(rig, 2);
    expect(await inTurn(rig, 3)).toBe('200 200 200');
    expect(rig.upstreams.report()[0].breakers[0].open_targets).toEqual(['b']);
  });
});

test('least requests passes over a target that is busy, until its response ends', async () => {
  const held = [];
  const slow = await upstream((_request, response) => held.push(response));
  onTestFinished(() => held.at(-1).end());
  const rig = await gateway({ targets: [slow, await target('b', 200)], balance: 'least_requests' });
  const first = rig.call();
  await until('the first is held', () => held[0]);
  for (let nth = 0; nth < 4; nth++) await rig.call();
  held[0].end();
  await first;
  await rig.call();
  rig.call().catch(() => {});
  await until('it takes requests again', () => held[1]);
  expect(rig.counts['b 200']).toBe(5);
});
