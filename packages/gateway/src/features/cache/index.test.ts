import { describe, expect, test } from 'vitest';
import { BY_KEY } from '../../harness.fixture.ts';
import { caching, controlled } from './cache.fixture.ts';

const FRESH = controlled('max-age=60');

describe('freshness', () => {
  test('a response lasts as long as it says, and Cache-Status tells', async () => {
    const { send, clock } = await caching();
    const statuses = [];
    for (const ms of [0, 59_000, 1000]) {
      clock.advance(ms);
      const { body, headers } = await send(FRESH);
      statuses.push([body, headers.age, headers['cache-status']]);
    }
    expect(statuses).toEqual([
      ['1', undefined, 'conclave; fwd=miss; fwd-status=200; stored'],
      ['1', '59', 'conclave; hit; ttl=1'],
      ['2', undefined, 'conclave; fwd=stale; fwd-status=200; stored'],
    ]);
  });

  test.each([
    [{ ttl: '10s' }, 'x=1', 10],
    [{ ttl: '10s' }, 'cache-control=max-age=30', 30],
    [{ max_ttl: '10s' }, 'cache-control=max-age=30', 10],
    [{ force_ttl: '10s' }, 'cache-control=no-store', 10],
    [{ ttl: '10s', statuses: [403] }, 'status=403', 10],
    [{ upstream_control: { keep_header: 'X-Keep', ttl_header: 'X-Ttl' } }, 'status=500&x-keep=1&x-ttl=7', 7],
    [true, 'cache-control=max-age=30,must-revalidate', 30],
    [true, 'cache-control=Max-Age="30",proxy-revalidate', 30],
    [true, 'cache-control=max-age=30&age=20', 10],
    [true, 'date=Sun, 06 Nov 1994 08:49:37 GMT&expires=Sun Nov  6 08:49:57 1994', 20],
  ])('with %j, a response with %s lasts %i s', async (cache, query, seconds) => {
    const { ask, clock } = await caching(cache);
    const line = `GET /shop/?${query.replaceAll(' ', '+')}`;
    await ask(line);
    clock.advance(seconds * 1000 - 1);
    const before = await ask(line);
    clock.advance(1);
    expect([before, await ask(line)]).toEqual([1, 2]);
  });

  test.each([
    ...['cache-control=no-store', 'cache-control=private', 'set-cookie=a&cache-control=public', 'vary=*'],
    ...['size=2000', 'status=202', 'status=500', 'status=431&cache-control=max-age=9', 'expires=2050'],
  ])('a response with %s is not kept', async (query) => {
    const { ask } = await caching({ ttl: '1m' });
    expect([await ask(`GET /shop/?${query}`), await ask(`GET /shop/?${query}`)]).toEqual([1, 2]);
  });

  test('without a ttl, a response that states no lifetime is not kept', async () => {
    const { ask } = await caching();
    expect([await ask('GET /shop/'), await ask('GET /shop/')]).toEqual([1, 2]);
  });

  test.each([
    [{ 'cache-control': 'No-Cache' }, 2],
    [{ pragma: 'no-cache' }, 2],
    [{ 'cache-control': 'max-age=5' }, 2],
    [{ 'cache-control': 'min-fresh=55' }, 2],
    [{ 'cache-control': 'max-age=20' }, 1],
  ])('a request with %j gets response %i, unless clients are ignored', async (headers, expected) => {
    const answers = [];
    for (const ignore_client of [false, true]) {
      const { ask, clock } = await caching({ ignore_client });
      await ask(FRESH);
      clock.advance(10_000);
      answers.push(await ask(FRESH, { headers }));
    }
    expect(answers).toEqual([expected, 1]);
  });

  test('max-stale takes an expired response unless that forbids it, and only-if-cached never goes upstream', async () => {
    const { ask, send, clock } = await caching();
    const lines = [controlled('max-age=1'), controlled('max-age=1,must-revalidate')];
    const asking = (control) => ({ headers: { 'cache-control': control } });
    expect((await send(FRESH, asking('only-if-cached'))).code).toBe('not_cached');
    for (const line of lines) await ask(line);
    clock.advance(5000);
    expect([await ask(lines[0], asking('max-stale')), await ask(lines[1], asking('max-stale'))]).toEqual([1, 3]);
  });
});

describe('callers', () => {
  async function keyed(cache) {
    const rig = await caching(cache, { auth: { ...BY_KEY, strip: true } });
    for (const name of ['ada', 'bob']) await rig.putKey(name);
    return rig;
  }

  test.each([
    [true, 'max-age=60', [1, 1, 2]],
    [true, 'max-age=60,must-revalidate', [1, 1, 2]],
    [true, 'max-age=60,public', [1, 1, 1]],
    [true, 's-maxage=60', [1, 1, 1]],
    [true, 's-maxage=60&vary=Authorization', [1, 1, 2]],
    [{ vary: ['Authorization'] }, 's-maxage=60', [1, 1, 2]],
    [{ force_ttl: '1m' }, 'max-age=60', [1, 1, 2]],
    [{ per_caller: true }, 'max-age=60,public', [1, 1, 2]],
  ])('with %j and stripped keys, %s gives Ada, Ada and Bob %j', async (cache, control, expected) => {
    const { ask, seen } = await keyed(cache);
    const answers = [];
    for (const key of ['ada', 'ada', 'bob']) answers.push(await ask(controlled(control), { key }));
    expect([answers, seen[0].headers.authorization]).toEqual([expected, undefined]);
  });

  test('anonymous callers share, but not with one who shows the upstream a credential', async () => {
    const { ask } = await caching();
    const senders = [{ headers: { cookie: 'a' } }, {}, { from: '10.0.0.2' }, { headers: { 'x-api-key': 'b' } }];
    const answers = [];
    for (const sent of senders) answers.push(await ask(FRESH, sent));
    expect(answers).toEqual([1, 2, 2, 3]);
  });

  test('an encoded body goes only to those who ask alike, even without Vary', async () => {
    const { ask } = await caching();
    const line = controlled('max-age=60', '&content-encoding=gzip');
    const zipped = { headers: { 'accept-encoding': 'gzip' } };
    expect([await ask(line, zipped), await ask(line), await ask(line, zipped)]).toEqual([1, 2, 1]);
  });
});

describe('writes', () => {
  test.each([
    ['PUT /shop/a', 3],
    ['PUT /shop/a?status=409', 1],
    ['POST /shop/b', 1],
    ['POST /shop/b?location=/a', 3],
    ['POST /shop/b?location=/shop/a', 3],
    ['POST /shop/b?content-location=a', 3],
    ['POST /shop/b?location=http://elsewhere.test/a', 1],
  ])('after %s a read gets response %i', async (write, expected) => {
    const { ask } = await caching();
    await ask(FRESH);
    await ask(write);
    expect(await ask(FRESH)).toBe(expected);
  });

  test('routes have their own entries, and a write through one ends those of another', async () => {
    const { ask, gateway, api } = await caching();
    const through = (routeName, cache, line) => {
      gateway.apply(new Map([['shop', api({ routeName, features: { cache } })]]));
      return ask(line);
    };
    const before = [await through('a', true, FRESH), await through('b', true, FRESH), await through('a', true, FRESH)];
    await through('c', { methods: [] }, 'DELETE /shop/a');
    expect([...before, await through('a', true, FRESH)]).toEqual([1, 2, 1, 4]);
  });

  test('a listed POST is a query, told apart by its body', async () => {
    const { ask } = await caching({ ttl: '1m', methods: ['POST'], body_pattern: 'q=\\w+' });
    const answers = [];
    for (const body of ['q=tea&at=1', 'q=tea&at=2', 'q=milk']) answers.push(await ask('POST /shop/', { body }));
    expect(answers).toEqual([1, 1, 2]);
  });
});
