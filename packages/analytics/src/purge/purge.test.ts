import { ConclaveError, silentLogger } from '@conclave/core';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { until } from '../../../../test/support/wait.js';
import { batchOf, requestLike } from '../analytics.fixture.ts';
import { appendBatch } from '../log/append.ts';
import { Recorder } from '../log/recorder.ts';
import { emptySnapshot } from '../metrics/snapshot.ts';
import { timedStore } from '../metrics/timed-store.ts';
import { LOG } from '../names.ts';
import { stores } from '../stores.fixture.ts';
import { queryTotals } from '../totals/query.ts';
import { PurgeLock } from './lock.ts';
import { Purger } from './purger.ts';
import { totalsReader } from './readers.ts';

const RETENTION = { minute: 180, hour: 48, day: 30 };
const CAP = 1024 * 1024;
const { signal } = new AbortController();
const many = (length, make = () => ({})) => Array.from({ length }, (_, at) => make(at));

describe.each(Object.keys(stores))('on the %s store', (kind) => {
  async function start() {
    const metrics = emptySnapshot();
    const store = timedStore(await stores[kind](), 'traffic', metrics);
    await store.connected();
    onTestFinished(() => store.close());
    const logger = { ...silentLogger, warn: vi.fn(), error: vi.fn() };
    let sequence = 0;
    const rig = { store, logger, drops: metrics.drops, sound: store.commit };
    return Object.assign(rig, {
      append: (requests, time) => appendBatch(store, batchOf(requests, { time, sequence: ++sequence }), CAP, rig.drops),
      totals: (query) => queryTotals(store, RETENTION, { filter: {}, groupBy: [], limit: 10, ...query }),
      purger: (sinks = []) => new Purger({ store, logger, sinks, retention: RETENTION, intervalMs: 5 }),
      recorder: (options) =>
        new Recorder({
          ...{ store, logger, run: 'own', flushMs: 60_000, maxLogBytes: CAP, maxBufferBytes: 16 * CAP },
          ...{ ignoredAddresses: [], drops: rig.drops, node: () => 'node', ...options },
        }),
      async master(term = 1) {
        const claim = new PurgeLock(store, { term, signal, isCurrent: async () => true });
        const reader = totalsReader(store, RETENTION);
        await claim.hold();
        return () => reader.catchUp({ fence: claim.fence, signal });
      },
      masterTerm(purger) {
        const end = new AbortController();
        const running = purger.run({ term: 1, node: 'node', signal: end.signal, isCurrent: async () => true });
        onTestFinished(() => end.abort());
        return () => Promise.all([end.abort(), running]);
      },
      /** The next commit is made, and its answer is lost. */
      loseAnswer() {
        store.commit = async (commit) => {
          store.commit = rig.sound;
          await store.commit(commit);
          throw new ConclaveError('store_unavailable');
        };
      },
    });
  }

  test('totals are ranked and filtered by target, before and after compaction, and count a request once', async () => {
    const { append, master, totals } = await start();
    const purge = await master();
    const requests = [
      { target: 'stable', keyId: 'k' },
      { target: 'stable', tenant: 'other' },
      { target: 'canary', status: 503 },
      { status: 401 },
    ];
    for (let round = 1; round <= 24; round++) {
      await append(requests);
      await purge();
      const { total, groups } = await totals({ groupBy: ['target', 'key'] });
      expect(total.requests).toBe(4 * round);
      expect(groups).toMatchObject({
        key: [{ value: 'k', requests: round }],
        target: [
          { value: 'stable', requests: 2 * round, server_errors: 0 },
          { value: 'canary', requests: round, server_errors: round },
        ],
      });
    }
    const stable = await totals({ filter: { target: 'stable', tenant: 'other' }, groupBy: ['api'] });
    expect(stable).toMatchObject({ total: { requests: 24 }, groups: { api: [{ value: 'shop', requests: 24 }] } });
    await expect(totals({ filter: { target: 'stable' }, groupBy: ['key'] })).rejects.toThrow('not by both');
    await expect(totals({ filter: { key: 'k' }, groupBy: ['target'] })).rejects.toThrow('not by both');
  });

  test('a lost response counts no record twice, from a node or from the master', async () => {
    const { recorder, master, totals, loseAnswer } = await start();
    const [node, tally] = [recorder({ ignoredAddresses: ['192.0.2.9'] }), await master()];
    for (const address of ['192.0.2.1', '192.0.2.9', '192.0.2.1']) node.record(...requestLike({ address }));
    loseAnswer();
    await node.close(10_000);
    loseAnswer();
    await expect(tally()).rejects.toThrow();
    await tally();
    expect((await totals()).total.requests).toBe(2);
  });

  test('a deposed master changes nothing and cannot claim again, even with a higher number', async () => {
    const { store, append, master, totals } = await start();
    const deposed = await master(7);
    const current = await master(1);
    await append(many(3));
    await deposed();
    expect(await new PurgeLock(store, { term: 7, signal, isCurrent: async () => false }).hold()).toBe(false);
    expect((await totals()).total.requests).toBe(0);
    await current();
    expect((await totals()).total.requests).toBe(3);
  });

  test('a hanging sink holds up no other, and a batch stays until it has it too', async () => {
    const { store, append, purger, masterTerm, totals } = await start();
    const got = { quick: 0, slow: 0 };
    let release;
    const gate = new Promise((resolve) => {
      release = resolve;
    });
    const sink = (name, before) => ({
      id: name,
      name,
      async write(records) {
        await before;
        got[name] += records.length;
      },
    });
    const purge = purger([sink('slow', gate), sink('quick')]);
    const end = masterTerm(purge);
    for (let count = 0; count < 20; count++) await append(many(300));
    const backlog = async () => (await purge.report()).readers.map(({ records }) => records).join();
    await until('the others have all', async () => (await backlog()) === '0,6000,0');
    expect(await store.readLog(LOG, { limit: 99 })).toHaveLength(20);
    release();
    await until('the log is empty', async () => (await purge.report()).bytes === 0);
    await end();
    expect([got, (await totals()).total.requests]).toEqual([{ quick: 6000, slow: 6000 }, 6000]);
    expect(await store.readLog(LOG, { limit: 99 })).toEqual([]);
  });

  test('with no master the cap holds, the oldest go, and each is counted', async () => {
    const { store, recorder, master, totals, drops, logger } = await start();
    const node = recorder();
    for (let at = 0; at < 10_000; at++) node.record(...requestLike({ path: `/${at}/${'x'.repeat(200)}` }));
    await node.close(10_000);
    const kept = (await store.readLog(LOG, { limit: 999 })).map(({ value }) => value).join('');
    expect(kept.length).toBeLessThan(CAP);
    expect([drops.log - 1, drops.log, 9999].map((at) => kept.includes(`"/${at}/`))).toEqual([false, true, true]);
    await (await master())();
    expect((await totals()).total.requests).toBe(10_000 - drops.log);
    expect(drops.uncounted).toBe(drops.log);
    expect(logger.warn.mock.calls.reduce((sum, [{ dropped }]) => sum + dropped, 0)).toBe(drops.log);
  });

  test('while the store is away a node holds a bounded number of records, and stores those afterwards', async () => {
    const { store, sound, recorder, master, totals, drops } = await start();
    const node = recorder({ maxBufferBytes: 100_000 });
    store.commit = () => Promise.reject(new ConclaveError('store_unavailable'));
    for (let at = 0; at < 10_000; at++) node.record(...requestLike());
    await node.flush();
    store.commit = sound;
    await node.close(10_000);
    await (await master())();
    expect(drops.buffer).toBeGreaterThan(0);
    expect((await totals()).total.requests).toBe(10_000 - drops.buffer);
  });

  test('totals are exact in every period, before, during and after compaction', async () => {
    const { append, master, totals } = await start();
    const tally = await master();
    const now = Date.now();
    const from = now - 2 * 3_600_000;
    for (let round = 1; round <= 25; round++) {
      const request = (at) => ({
        keyId: `k${at % 20}`,
        tenant: `t\t${at % 2}`,
        totalMs: at + 1,
        status: at < 10 ? 503 : 200,
      });
      await append(many(100, request), now - (round % 3) * 3_500_000);
      const [, during] = await Promise.all([tally(), totals({ from, resolution: 'hour' })]);
      expect(during.total.requests).toBeLessThanOrEqual(round * 100);
      expect(during.total.requests).toBeGreaterThanOrEqual((round - 1) * 100);
    }
    for (const resolution of ['minute', 'hour', 'day']) {
      const { total, groups, series } = await totals({ from, resolution, groupBy: ['key', 'tenant'], limit: 99 });
      expect(total).toMatchObject({ requests: 2500, server_errors: 250, bytes_out: 25_000, upstream_mean_ms: 1.5 });
      expect(total.latency_ms.mean).toBe(50.5);
      for (const rank of [50, 90, 99]) expect(Math.abs(total.latency_ms[`p${rank}`] / rank - 1)).toBeLessThan(0.19);
      expect(groups.key.map(({ requests }) => requests)).toEqual(Array(20).fill(125));
      expect(groups.tenant.map(({ value }) => value)).toEqual(['t\t0', 't\t1']);
      if (resolution === 'minute') expect(series.flatMap(({ requests }) => requests || [])).toEqual([800, 900, 800]);
    }
    expect((await totals({ from, filter: { key: 'k3', status: '5xx' } })).total.requests).toBe(25);
    expect((await totals({ from: now - 86_400_000 })).resolution).toBe('hour');
  });

  test('a purge makes few writes however many keys are in use, and every rollup expires', async () => {
    const { store, sound, append, master, totals } = await start();
    const tally = await master();
    for (let batch = 0; batch < 10; batch++) await append(many(1000, (at) => ({ keyId: `${batch}-${at}` })));
    const writes = [];
    store.commit = (commit) => writes.push(...commit.writes) && sound(commit);
    await tally();
    expect(writes.length).toBeLessThan(60);
    expect((await totals({ groupBy: ['key'], limit: 10_000 })).groups.key).toHaveLength(10_000);
    for (let round = 0; round < 5; round++) await append(many(200, (at) => ({ keyId: `${at}` }))).then(tally);
    const minutes = writes.filter(({ key }) => key.includes('.minute.')).map(({ ttlMs }) => Math.floor(ttlMs / 60_000));
    expect(minutes.length).toBeGreaterThan(0);
    for (const left of minutes) expect([178, 179, 180]).toContain(left);
  });
});
