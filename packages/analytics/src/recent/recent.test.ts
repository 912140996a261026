import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { requestLike } from '../analytics.fixture.ts';
import { FIRST_SERIAL, newRunId, parseRequestId, requestIdOf } from '../records/request-id.ts';
import { stores } from '../stores.fixture.ts';
import { findRequest } from './find.ts';
import { BY_ID, bytesKey, CLASSES } from './layout.ts';
import { RecentRequests } from './reader.ts';
import { RecentWriter } from './writer.ts';

const MIB = 1024 * 1024;

describe.each(Object.keys(stores))('on the %s store', (kind) => {
  async function start(options) {
    const store = await stores[kind]();
    await store.connected();
    onTestFinished(() => store.close());
    const rig = { store, dropped: 0, reader: new RecentRequests(store, 10) };
    const metrics = { series: () => ({ add: (count) => (rig.dropped += count) }) };
    rig.process = () => {
      const run = newRunId();
      const bounds = { maxBytes: MIB, successMs: 3_600_000, failureMs: 3_600_000, flushMs: 60_000, ...options };
      const writer = new RecentWriter({
        store,
        metrics,
        run,
        node: () => 'node',
        ignoredAddresses: [],
        recordsSuccesses: true,
        ...bounds,
      });
      onTestFinished(() => writer.close());
      let last = FIRST_SERIAL;
      return {
        flush: () => writer.flush(),
        begin: () => ++last,
        end({ serial = ++last, ...fields } = {}) {
          const [request, path, outcome] = requestLike({ serial, ...fields });
          writer.record({ ...request, host: 'shop.test' }, path, outcome);
          return requestIdOf(run, serial);
        },
      };
    };
    rig.find = (id) => findRequest(store, parseRequestId(id), {});
    rig.all = async (filter, limit) => {
      const found = [];
      for (let page = {}; found.length === 0 || page.next; ) {
        page = await rig.reader.list(filter, limit, page.next);
        found.push(page.items);
      }
      return found.flat();
    };
    return rig;
  }

  test('pages give each match once, the newest first, across processes and classes', async () => {
    const { process, all } = await start();
    const processes = [process(), process(), process()];
    const fields = fc.record({
      by: fc.nat(2),
      status: fc.constantFrom(200, 204, 401, 429, 502),
      apiId: fc.constantFrom('shop', 'sh', 'a"b'),
      flushes: fc.integer({ min: 0, max: 9 }).map((digit) => digit === 0),
    });
    const base = performance.now();
    const sent = [];
    for (const [at, { by, flushes, ...request }] of fc.sample(fields, { seed: 20, numRuns: 400 }).entries()) {
      sent.push({ ...request, id: processes[by].end({ ...request, endedAt: base + Math.floor(at / 7) }) });
      if (flushes) await processes[by].flush();
    }
    await Promise.all(processes.map(({ flush }) => flush()));
    const cases = [
      [{}, () => true],
      [{ status: 'failed' }, ({ status }) => status >= 400],
      [{ status: '4xx', api: 'sh' }, ({ status, apiId }) => apiId === 'sh' && [401, 429].includes(status)],
      [{ status: '204', api: 'a"b' }, ({ status, apiId }) => apiId === 'a"b' && status === 204],
      [{ tenant: 'other' }, () => false],
    ];
    for (const [filter, isWanted] of cases) {
      const whole = await all(filter, 1000);
      expect(whole.map(({ request_id }) => request_id).sort()).toEqual(
        sent
          .filter(isWanted)
          .map(({ id }) => id)
          .sort(),
      );
      expect(whole.map(({ time }) => time)).toEqual(
        whole
          .map(({ time }) => time)
          .sort()
          .reverse(),
      );
      expect(await all(filter, 13)).toEqual(whole);
    }
    const whole = await all({}, 1000);
    const [from, to] = [whole[300].time, whole[100].time];
    expect(await all({ from: Date.parse(from), to: Date.parse(to) }, 50)).toEqual(
      whole.filter(({ time }) => time >= from && time < to),
    );
  });

  test("one process's requests keep their order across classes and flushes, while the store's time wavers", async () => {
    const { store, process, all } = await start();
    const { end, flush } = process();
    const [base, ids] = [performance.now(), []];
    for (let at = 0; at < 60; at++) {
      store.now = () => 1.9e12 + performance.now() + (at % 7);
      ids.unshift(end({ status: [200, 429, 502][at % 3], endedAt: base + at * 0.3 }));
      if (at % 4 === 0) await flush();
    }
    await flush();
    expect((await all({}, 100)).map(({ request_id }) => request_id)).toEqual(ids);
  });

  test('a request that ran through many batches is found, and its neighbour that never ended is not', async () => {
    const { process, find } = await start();
    const { begin, end, flush } = process();
    const [slow, endless] = [begin(), begin()];
    for (let batch = 0; batch < 30; batch++) await Promise.all([end(), flush()]);
    const id = end({ serial: slow, status: 504, error: 'upstream_timeout' });
    await flush();
    expect(await find(id)).toMatchObject({ request_id: id, reason: 'upstream_timeout', host: 'shop.test' });
    expect(await find(id.replace(slow, endless))).toBeUndefined();
  });

  test('a look-up waits for a request that has ended but is not stored yet', async () => {
    const { store, process } = await start();
    const { end, flush } = process();
    const id = end();
    const page = store.page.bind(store);
    store.page = async (...words) => {
      store.page = page;
      const before = await page(...words);
      await flush();
      return before;
    };
    expect((await new RecentRequests(store, 10).get(id, {}))?.request_id).toBe(id);
  });

  test('successes and rejections stay within the bound, and push no other class out', async () => {
    const { store, process, find, all } = await start();
    const processes = [process(), process()];
    const path = `/${'p'.repeat(500)}`;
    const [failed, served] = [processes[0].end({ status: 502 }), processes[0].end()];
    for (let round = 0; round < 60; round++) {
      for (const { end } of processes) for (let at = 0; at < 40; at++) end({ path, status: at % 2 ? 200 : 429 });
      await Promise.all(processes.map(({ flush }) => flush()));
    }
    expect([(await find(failed))?.status, await find(served)]).toEqual([502, undefined]);
    const batches = [];
    for await (const names of store.scan('conclave.{requests}.1.batch.')) batches.push(...names);
    const stored = (await store.read([...new Set(batches)])).map(({ value }) => value.length + 600);
    const counted = (await store.read(CLASSES.map(bytesKey))).map(({ value }) => Number(value));
    const sum = (numbers) => numbers.reduce((a, b) => a + b);
    expect([sum(counted), (await store.page(BY_ID, { limit: 1000 })).length]).toEqual([sum(stored), stored.length]);
    expect(sum(stored)).toBeLessThan(MIB);
    expect((await all({ status: '2xx' }, 1000)).length).toBeGreaterThan(500);
  });

  test('a batch whose reply was lost is kept once, and an outage drops successes first', async () => {
    const rig = await start({ maxBytes: 64 * MIB });
    const { end, flush } = rig.process();
    const commit = rig.store.commit.bind(rig.store);
    rig.store.commit = (writes) => commit(writes).then(() => Promise.reject(new Error('lost')));
    end({ status: 500 });
    await flush();
    rig.store.commit = () => Promise.reject(new Error('away'));
    end({ status: 401 });
    for (let at = 0; at < 5000; at++) end({ path: `/${'p'.repeat(1000)}` });
    await flush();
    rig.store.commit = commit;
    await flush();
    expect((await rig.all({ status: 'failed' }, 10)).map(({ status }) => status).sort()).toEqual([401, 500]);
    expect(rig.dropped).toBeGreaterThan(0);
    expect((await rig.all({ status: '200' }, 1000)).length + rig.dropped).toBe(5000);
  });
});
