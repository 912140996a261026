import { describe, expect, test } from 'vitest';
import { until } from '../../../../../test/support/wait.js';
import { BY_KEY, rule } from '../../harness.fixture.ts';
import { defineFeature } from '../../pipeline/index.ts';
import { caching, controlled } from './cache.fixture.ts';

/** A cache with response 1 to `line`, which expired a second ago. */
async function expired(line, ...settings) {
  const rig = await caching(...settings);
  await rig.ask(line);
  await rig.idle();
  rig.clock.advance(11_000);
  return rig;
}

test('each request has its outcome, for the metrics', async () => {
  const rig = await caching();
  const line = controlled('max-age=10,stale-while-revalidate=10,stale-if-error=60', '&etag="v1"');
  const outcomes = [];
  const steps = [[0], [0], [10, 304], [20, 304], [20, 503], [0, 200, { range: 'bytes=0-0' }]];
  for (const [seconds, status, headers] of steps) {
    rig.clock.advance(seconds * 1000);
    rig.respond = status && ((_request, response) => response.writeHead(status).end());
    const { record } = await rig.send(line, { headers });
    await rig.idle();
    outcomes.push(record.cacheOutcome);
  }
  expect(outcomes).toEqual(['miss', 'hit', 'stale', 'revalidated', 'stale_if_error', 'bypass']);
});

describe('revalidation', () => {
  const TAGGED = controlled('max-age=10', '&etag="v1"&x-old=1&x-both=old');

  test('a 304 renews the entry and updates its headers', async () => {
    const rig = await expired(TAGGED);
    rig.respond = (_request, response) => response.writeHead(304, { 'x-both': 'new', 'x-new': '1' }).end();
    const headers = { 'x-old': '1', 'x-both': 'new', 'x-new': '1', age: '0' };
    expect(await rig.send(TAGGED, { headers: { 'if-none-match': '"v0"' } })).toMatchObject({
      status: 200,
      body: '1',
      headers: { ...headers, 'cache-status': 'conclave; fwd=stale; fwd-status=304; ttl=10' },
    });
    expect(await rig.send(TAGGED)).toMatchObject({ body: '1', headers });
    expect(rig.seen.map((request) => request.headers['if-none-match'])).toEqual([undefined, '"v1"']);
  });

  test('a client that holds the confirmed response gets a 304', async () => {
    const rig = await expired(TAGGED);
    rig.respond = (_request, response) => response.writeHead(304).end();
    expect(await rig.send(TAGGED, { headers: { 'if-none-match': '"v1"' } })).toMatchObject({ status: 304, body: '' });
  });

  test('a cookie on a 304 reaches only its own client', async () => {
    const rig = await expired(TAGGED);
    rig.respond = (_request, response) => response.writeHead(304, { 'set-cookie': 'mine' }).end();
    expect(await rig.send(TAGGED)).toMatchObject({ body: '1', headers: { 'set-cookie': 'mine' } });
    rig.respond = undefined;
    const { body, headers } = await rig.send(TAGGED);
    expect([body, headers['set-cookie']]).toEqual(['3', undefined]);
  });

  test('a no-cache response is confirmed for every request, and a later feature rewrites it as any other', async () => {
    const filter = { mode: 'buffer', maxBytes: 9, transform: (body) => Buffer.from(`${Buffer.from(body)}0`) };
    const extra = [defineFeature({ name: 'times_ten', create: () => ({ responseBody: () => filter }) })];
    const rig = await caching(true, {}, { extra });
    const line = controlled('no-cache', '&etag="v1"');
    await rig.ask(line);
    rig.respond = (_request, response) => response.writeHead(304).end();
    expect([await rig.ask(line), await rig.ask(line), rig.seen.length]).toEqual([10, 10, 3]);
  });
});

describe('stale-while-revalidate', () => {
  const LINE = controlled('max-age=10,stale-while-revalidate=20');

  test('serves at once, and refreshes once, after the clients have gone', async () => {
    const rig = await expired(LINE);
    const held = rig.hold();
    expect([await rig.ask(LINE), await rig.ask(LINE, { headers: { 'if-none-match': '"x"' } })]).toEqual([1, 1]);
    await rig.asked(2);
    held[0].writeHead(200, { 'cache-control': 'max-age=10' }).end('2');
    await rig.idle();
    expect([await rig.ask(LINE), rig.seen.length, rig.errors]).toEqual([2, 2, []]);
    expect(rig.seen[1].headers).toEqual(rig.seen[0].headers);
  });

  test('a refresh is not charged, and no log hook sees it', async () => {
    let logged = 0;
    const extra = [defineFeature({ name: 'count', create: () => ({ log: () => logged++ }) })];
    const rig = await caching({ stale_while_revalidate: '1m' }, { auth: BY_KEY }, { extra });
    await rig.putKey('ada', { allowance: { quota: { max: 3, periodMs: 0 } } });
    const ask = () => rig.send(controlled('max-age=10'), { key: 'ada' }).then(({ code, body }) => code ?? body);
    await ask();
    await rig.idle();
    rig.clock.advance(11_000);
    const stale = await ask();
    await rig.idle();
    expect([stale, await ask(), await ask(), logged]).toEqual(['1', '2', 'quota_exceeded', 4]);
  });

  test('ends with its window', async () => {
    const rig = await expired(LINE);
    rig.clock.advance(19_000);
    expect(await rig.ask(LINE)).toBe(2);
  });

  test('a refresh that may not be kept ends the entry', async () => {
    const rig = await expired(LINE);
    rig.respond = (_request, response, count) => response.writeHead(200, { 'set-cookie': 'a' }).end(`${count}`);
    await rig.ask(LINE);
    await rig.idle();
    expect(await rig.ask(LINE)).toBe(3);
  });

  test('a refresh whose body outgrows an entry is given up', async () => {
    const rig = await expired(LINE);
    const held = rig.hold();
    await rig.ask(LINE);
    await rig.asked(2);
    held[0].writeHead(200, { 'cache-control': 'max-age=10' }).write('x'.repeat(2000));
    await until('the upstream is let go', () => held[0].destroyed);
    expect([rig.fetches.running, rig.errors]).toEqual([0, []]);
  });
});

describe('stale-if-error', () => {
  const LINE = controlled('max-age=10,stale-if-error=20');
  const FAILURES = {
    'a 503': (_request, response) => response.writeHead(503).end('down'),
    'a 500 that never ends': (_request, response) => response.writeHead(500).write('down'),
    'a reset': (request) => request.socket.destroy(),
  };

  test.each(Object.keys(FAILURES))('covers %s', async (name) => {
    const rig = await expired(LINE);
    rig.respond = FAILURES[name];
    const { status, body, headers } = await rig.send(LINE);
    expect([status, body, rig.errors]).toEqual([200, '1', []]);
    expect(headers['cache-status']).toMatch(/fwd=stale;.* detail=stale-if-error; ttl=-1$/);
  });

  test('covers an open breaker, which lets no request start', async () => {
    const breaker = rule('/a', { name: 'a', threshold: 0.1, samples: 1, openMs: 600_000, probes: false });
    const rig = await expired(LINE, true, { upstream: { breakers: [breaker] } });
    rig.respond = FAILURES['a 503'];
    await rig.send('GET /shop/a?other');
    expect([(await rig.send('GET /shop/a?other')).code, await rig.ask(LINE)]).toEqual(['circuit_open', 1]);
  });

  test('covers a timeout, until its window ends', async () => {
    const rig = await expired(LINE);
    rig.gateway.apply(new Map([['shop', rig.api({ features: { cache: true }, upstream: { timeoutMs: 20 } })]]));
    rig.hold();
    expect(await rig.ask(LINE)).toBe(1);
    rig.clock.advance(19_000);
    expect((await rig.send(LINE)).code).toBe('upstream_timeout');
  });

  test.each([
    [true, 'max-age=10', 503],
    [true, 'max-age=10,stale-if-error=20,must-revalidate', 503],
    [true, 's-maxage=10,stale-if-error=20', 200],
    [{ stale_if_error: '1m' }, 'max-age=10', 200],
    [{ stale_if_error: '1m' }, 's-maxage=10', 503],
    [{ stale_if_error: '1m' }, 'max-age=10,stale-if-error=0', 503],
  ])('with %j and %s, a 503 gives %i', async (cache, control, status) => {
    const rig = await expired(controlled(control), cache);
    rig.respond = FAILURES['a 503'];
    expect((await rig.send(controlled(control))).status).toBe(status);
  });
});
