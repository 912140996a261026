import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { until } from '../../../test/support/wait.js';
import { digestOf, isAfter, MAX_NAME_BYTES, verifyFormat } from './index.ts';
import { backends } from './stores.fixture.ts';

const HOUR = 3_600_000;

describe.each(Object.keys(backends))('the %s store', (name) => {
  let backend;
  let store;
  let other;
  beforeAll(async () => {
    backend = await backends[name]();
    [store, other] = [backend.open(), backend.open()];
    await Promise.all([store.connected(), other.connected()]);
  });
  afterAll(async () => {
    await Promise.all([store.close(), other.close()]);
    await backend.stop();
  });

  const write = (...writes) => store.commit({ writes });
  const set = (key, value, ttlMs) => write({ op: 'set', key, value, ttlMs });
  const valuesOf = async (...keys) => (await other.read(keys)).map((entry) => entry?.value);
  const rate = (key, max, periodMs = HOUR) => ({ kind: 'rate', key, max, periodMs });
  const quota = (key, max, periodMs = HOUR) => ({ kind: 'quota', key, max, periodMs });
  const admit = async (count, limits, preconditions = []) => (await store.admit([{ preconditions, limits, count }]))[0];

  test('a large commit is stored as written, wherever its characters are cut', async () => {
    const long = `a${'😀'.repeat(600_000)}é`;
    const many = Array.from({ length: 3000 }, (_, at) => ({ op: 'set', key: `{large}.${at}`, value: `€${at}` }));
    await write({ op: 'set', key: '{large}.long', value: long }, ...many);
    const values = await valuesOf('{large}.long', '{large}.0', '{large}.2999');
    expect(values[0] === long).toBe(true);
    expect(values.slice(1)).toEqual(['€0', '€2999']);
  });

  test('says which keys it has, and counts none that has expired', async () => {
    await Promise.all([set('has.kept', ''), set('has.brief', 'x', 1)]);
    await until('it has expired', async () => (await valuesOf('has.brief'))[0] === undefined);
    expect(await other.has(['has.none', 'has.kept', 'has.brief'])).toEqual([false, true, false]);
  });

  test('a monthly quota lasts until the first of the next month', async () => {
    const { balances } = await admit(1, [{ ...quota('monthly', 5), monthly: true }]);
    const renewal = new Date(Math.round((store.now() + balances[0].resetMs) / HOUR) * HOUR);
    expect(renewal.toISOString()).toMatch(/-01T00:00:00/);
    expect(balances[0].resetMs).toBeLessThanOrEqual(31 * 24 * HOUR);
    expect(balances[0].resetMs).toBeGreaterThan(0);
  });

  test('reads what another client wrote, and tells absent from empty', async () => {
    await write({ op: 'set', key: 'a', value: 'Zoë 🙂' }, { op: 'set', key: 'b', value: '' });
    expect(await other.read(['a', 'nothing', 'b'])).toEqual([{ value: 'Zoë 🙂' }, undefined, { value: '' }]);
    await write({ op: 'delete', key: 'a' });
    expect(await valuesOf('a')).toEqual([undefined]);
    expect(await other.read([])).toEqual([]);
  });

  test('expires a key, and a plain set takes the expiry away', async () => {
    await set('long', '1', HOUR);
    expect((await store.read(['long']))[0].ttlMs).toBeGreaterThan(HOUR - 60_000);
    await set('long', '2');
    expect((await store.read(['long']))[0].ttlMs).toBeUndefined();
    await set('brief', '1', 30);
    await until('the key expires', async () => (await valuesOf('brief'))[0] === undefined);
    expect((await store.commit({ checks: [{ key: 'brief', value: undefined }], writes: [] })).ok).toBe(true);
  });

  test('makes no write when a check fails, and names the check', async () => {
    await set('{c}held', '');
    const checks = [
      { key: '{c}free', value: undefined },
      { key: '{c}held', value: undefined },
    ];
    const writes = [{ op: 'set', key: 'unwritten', value: 'x' }];
    expect(await store.commit({ checks, writes })).toEqual({ ok: false, failed: checks[1] });
    expect(await valuesOf('unwritten')).toEqual([undefined]);
    const result = await store.commit({ checks: [{ key: '{c}held', value: '' }], writes, durable: true });
    expect(result).toEqual({ ok: true, unreplicated: false });
    expect(await valuesOf('unwritten')).toEqual(['x']);
  });

  test('lets one of many racing commits win', async () => {
    const race = (at) =>
      [store, other][at % 2].commit({
        checks: [{ key: 'prize', value: undefined }],
        writes: [{ op: 'set', key: 'prize', value: `${at}` }],
      });
    const results = await Promise.all(Array.from({ length: 20 }, (_, at) => race(at)));
    expect(results.filter(({ ok }) => ok)).toHaveLength(1);
    expect(await valuesOf('prize')).toEqual([`${results.findIndex(({ ok }) => ok)}`]);
  });

  test('adds to a counter and keeps its first expiry', async () => {
    await write(
      { op: 'add', key: 'sum', amount: 5, ttlMs: HOUR },
      { op: 'add', key: 'sum', amount: -2, ttlMs: 9 * HOUR },
    );
    const [{ value, ttlMs }] = await store.read(['sum']);
    expect(value).toBe('3');
    expect(ttlMs).toBeLessThanOrEqual(HOUR);
  });

  test('rejects a name that is too long, and finds none', async () => {
    const key = 'é'.repeat(MAX_NAME_BYTES * 2);
    await expect(set(key, 'x')).rejects.toMatchObject({ code: 'invalid_request' });
    expect(await valuesOf(key)).toEqual([undefined]);
  });

  test('pages an index in byte order, from any point, either way', async () => {
    const word = fc.string({ unit: fc.constantFrom('a', 'b', 'é', '🙂', '\uffee', '('), maxLength: 3 });
    const bytewise = (a, b) => Buffer.from(a).compare(Buffer.from(b));
    const range = fc.record({
      prefix: word,
      after: fc.option(word, { nil: undefined }),
      limit: fc.integer({ min: 1, max: 9 }),
      reverse: fc.boolean(),
    });
    const members = [...new Set(fc.sample(word, { seed: 1, numRuns: 200 }))].filter(Boolean).sort(bytewise);
    await write(...[...members, 'gone'].map((member) => ({ op: 'index', key: 'words', member })));
    await write({ op: 'unindex', key: 'words', member: 'gone' }, { op: 'index', key: 'words2', member: 'a0' });
    await fc.assert(
      fc.asyncProperty(range, async (asked) => {
        const follows = (member) =>
          asked.after === undefined || bytewise(member, asked.after) * (asked.reverse ? -1 : 1) > 0;
        const expected = (asked.reverse ? members.toReversed() : members).filter(
          (member) => member.startsWith(asked.prefix) && follows(member),
        );
        expect(await other.page('words', asked)).toEqual(expected.slice(0, asked.limit));
      }),
      { seed: 2, numRuns: 300 },
    );
  });

  test('scans by a prefix that is taken literally', async () => {
    const keys = Array.from({ length: 2100 }, (_, at) => `s[*]-${at}`);
    await write(...[...keys, 's*-other'].map((key) => ({ op: 'set', key, value: '1' })));
    const found = new Set();
    for await (const batch of other.scan('s[*]-')) for (const key of batch) found.add(key);
    expect([...found].sort()).toEqual(keys.sort());
  });

  test('keeps the newest entries of a log, and resumes after a trimmed one', async () => {
    const append = (value) => ({ op: 'append', key: 'log', value, keep: 3 });
    const texts = async (range) => (await other.readLog('log', range)).map(({ value }) => value);
    await write(append('1'));
    const [first] = await other.readLog('log', { limit: 1 });
    await write(append('2'), append('3'), append('4'), append('5'));
    expect(await texts({ after: first.position, limit: 9 })).toEqual(['3', '4', '5']);
    const [last] = await other.readLog('log', { limit: 1, reverse: true });
    expect(await texts({ after: last.position, limit: 9, reverse: true })).toEqual(['4', '3']);
    expect(await texts({ after: last.position, limit: 9 })).toEqual([]);
    await write({ op: 'delete', key: 'log' });
    expect(await texts({ limit: 9 })).toEqual([]);
  });

  test('trims a log through a position, and counts on once it is empty', async () => {
    const append = (value) => ({ op: 'append', key: 'queue', value, keep: 99 });
    const trim = ({ position }) => write({ op: 'trim', key: 'queue', through: position });
    const entries = () => other.readLog('queue', { limit: 99 });
    await write(...'abcdefghijkl'.split('').map(append));
    const all = await entries();
    expect(all.every(({ position }, at) => isAfter(position, all[at - 1]?.position))).toBe(true);
    await trim(all[9]);
    expect(await entries()).toEqual(all.slice(10));
    await trim(all[11]);
    expect(await entries()).toEqual([]);
    await write(append('m'));
    expect(await other.readLog('queue', { after: all[11].position, limit: 9 })).toMatchObject([{ value: 'm' }]);
  });

  test('tells a subscriber that it is listening, and then its own channel only', async () => {
    const heard = [];
    other.subscribe('news', (message) => heard.push(message));
    await until('the subscription stands', () => heard.length > 0);
    await store.publish('gossip', 'no');
    await store.publish('news', 'yes');
    await until('the message comes', () => heard.length > 1);
    expect(heard).toEqual([undefined, 'yes']);
  });

  test('grants a rate its burst exactly, and says when to come back', async () => {
    const limits = [rate('r1', 50)];
    const verdicts = await Promise.all(
      Array.from({ length: 20 }, (_, at) => [store, other][at % 2].admit([{ preconditions: [], limits, count: 3 }])),
    );
    expect(verdicts.reduce((sum, [{ granted }]) => sum + granted, 0)).toBe(50);
    const { granted, balances } = await admit(1, limits);
    expect([granted, balances[0].remaining]).toEqual([0, 0]);
    expect(balances[0].retryMs).toBeGreaterThan(0);
    expect(balances[0].retryMs).toBeLessThanOrEqual(HOUR / 50);
    expect(balances[0].resetMs).toBeGreaterThan(HOUR - HOUR / 50);
  });

  test('refills a rate and renews a quota', async () => {
    for (const limits of [[rate('r2', 2, 100)], [quota('q2', 2, 100)]]) {
      expect((await admit(9, limits)).granted).toBe(2);
      await until('one more passes', async () => (await admit(1, limits)).granted === 1);
    }
  });

  test('lets a rate below one pass one, and follows an edited rate at once', async () => {
    expect((await admit(5, [rate('r3', 0.5)])).granted).toBe(1);
    expect((await admit(500, [rate('r3', 100)])).granted).toBe(99);
  });

  const fixed = (...terms) => ({ ...rate(...terms), fixed: true });

  test('a fixed window admits its count exactly, and says when it ends', async () => {
    const limits = [fixed('w1', 50)];
    expect((await admit(0, limits)).balances).toEqual([{ remaining: 50, resetMs: 0, retryMs: 0 }]);
    const verdicts = await Promise.all(
      Array.from({ length: 20 }, (_, at) => [store, other][at % 2].admit([{ preconditions: [], limits, count: 3 }])),
    );
    expect(verdicts.reduce((sum, [{ granted }]) => sum + granted, 0)).toBe(50);
    const [{ remaining, resetMs, retryMs }] = (await admit(1, limits)).balances;
    expect([remaining, retryMs]).toEqual([0, resetMs]);
    expect(resetMs).toBeGreaterThan(HOUR - 60_000);
    expect(resetMs).toBeLessThanOrEqual(HOUR);
  });

  test('a fixed window refills nothing, is not prolonged by use, and renews whole', async () => {
    // An even rate of this size would refill one request each millisecond.
    const limits = [fixed('w2', HOUR)];
    await admit(HOUR - 1, limits);
    await until('time has passed', async () => (await admit(0, limits)).balances[0].resetMs < HOUR - 20);
    const { granted, balances } = await admit(9, limits);
    expect(granted).toBe(1);
    expect(balances[0].resetMs).toBeLessThan(HOUR - 20);

    const brief = [fixed('w3', 3, 50)];
    expect((await admit(9, brief)).granted).toBe(3);
    expect(await until('it renews', async () => (await admit(9, brief)).granted)).toBe(3);
  });

  test('a request that another limit rejects starts no window', async () => {
    await admit(1, [quota('w4.quota', 1)]);
    expect((await admit(1, [fixed('w4', 5), quota('w4.quota', 1)])).granted).toBe(0);
    expect((await admit(0, [fixed('w4', 5)])).balances).toEqual([{ remaining: 5, resetMs: 0, retryMs: 0 }]);
  });

  test('a rate keeps its count when it changes kind, and follows a shorter window at once', async () => {
    const granted = [];
    for (const kind of [rate, fixed, rate, fixed, rate]) granted.push((await admit(2, [kind('w5', 5)])).granted);
    expect(granted).toEqual([2, 2, 1, 0, 0]);
    await until('the shorter window ends', async () => (await admit(1, [fixed('w5', 5, 20)])).granted === 1);
  });

  test('keeps a quota as a plain counter that others can read and write', async () => {
    await set('q3', '3');
    expect(await admit(9, [quota('q3', 5, 0)])).toEqual({
      outcome: 'judged',
      granted: 2,
      balances: [{ remaining: 0, resetMs: -1, retryMs: -1 }],
    });
    expect(await other.read(['q3'])).toEqual([{ value: '5' }]);
    expect((await admit(1, [quota('q3', 5)])).balances).toEqual([{ remaining: 0, resetMs: HOUR, retryMs: HOUR }]);
    expect((await other.read(['q3']))[0].ttlMs).toBeGreaterThan(0);
  });

  test('takes limits of any size', async () => {
    const limits = [rate('r-huge', 1e18, 1000), quota('q-huge', 9e18, 9e21), rate('r-slow', 1, 9e21)];
    expect((await admit(2, limits)).granted).toBe(1);
  });

  test('charges nothing when a precondition is stale', async () => {
    await set('record', 'v1');
    const limits = [quota('q4', 5)];
    for (const precondition of [
      { key: 'record', digest: digestOf('v0') },
      { key: 'record' },
      { key: 'absent', digest: digestOf('') },
    ]) {
      expect(await admit(1, limits, [precondition])).toEqual({ outcome: 'stale' });
    }
    const verdict = await admit(1, limits, [{ key: 'record', digest: digestOf('v1') }, { key: 'absent' }]);
    expect(verdict).toMatchObject({ granted: 1, balances: [{ remaining: 4 }] });
  });

  test('charges every limit of a claim or none', async () => {
    let run = 0;
    const claim = fc.record({ uses: fc.subarray([0, 1, 2, 3]), count: fc.integer({ min: 1, max: 6 }) });
    const sizes = fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 4, maxLength: 4 });
    await fc.assert(
      fc.asyncProperty(sizes, fc.array(claim, { maxLength: 8 }), async (maxima, claims) => {
        run++;
        const limits = maxima.map((max, at) => (at % 2 ? rate : quota)(`p${run}.${at}`, max));
        const left = [...maxima];
        for (const { uses, count } of claims) {
          const granted = Math.min(count, ...uses.map((at) => left[at]));
          for (const at of uses) left[at] -= granted;
          const verdict = await admit(
            count,
            uses.map((at) => limits[at]),
          );
          expect(verdict).toMatchObject({ granted, balances: uses.map((at) => ({ remaining: left[at] })) });
        }
      }),
      { seed: 3, numRuns: 60 },
    );
  });

  test('judges the claims of one call each by itself', async () => {
    const claims = [
      { preconditions: [], limits: [quota('b1', 2)], count: 3 },
      { preconditions: [{ key: 'absent', digest: 'x' }], limits: [rate('b2', 9), quota('b3', 9)], count: 1 },
      { preconditions: [], limits: [rate('b2', 9)], count: 4 },
    ];
    expect(await store.admit(claims)).toMatchObject([
      { granted: 2 },
      { outcome: 'stale' },
      { granted: 4, balances: [{ remaining: 5 }] },
    ]);
  });

  test('commits under checks on keys that live beside any anchor', async () => {
    for (const anchor of ['apikey-1', 'apikey-{x}y', 'apikey-}{', 'apikey-{}a}']) {
      const checks = [anchor, store.beside(anchor, `proof-${anchor}`)].map((key) => ({ key, value: undefined }));
      expect((await store.commit({ checks, writes: [] })).ok).toBe(true);
    }
  });

  test('is stamped with its format, and rejects a later one', async () => {
    await Promise.all([verifyFormat(store), verifyFormat(other)]);
    expect(await valuesOf('conclave.format')).toEqual(['1']);
    await set('conclave.format', '2');
    await expect(verifyFormat(store)).rejects.toThrow(/has format 2, not 1/);
  });

  test('says that it is unavailable once closed', async () => {
    const spare = backend.open();
    await spare.close();
    await expect(spare.read(['a'])).rejects.toMatchObject({ code: 'store_unavailable' });
  });
});
