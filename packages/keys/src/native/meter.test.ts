import { ConclaveError, silentLogger } from '@conclave/core';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { ownStore } from '../../../tyk/src/keys/keys.fixture.ts';
import { ofTenant } from '../storage/names.ts';
import { readDailyUses, UsageMeter } from './meter.ts';

const idsOf = (count) => Array.from({ length: count }, (_, at) => `key-${at}`);
const keys = new Map();
const grantOf = (id) => ({ id, orgId: 'acme', key: keys.get(id) ?? keys.set(id, {}).get(id) });

function metered() {
  const store = ownStore();
  const read = async (nameOf, ids) => (await store.read(ids.map((id) => nameOf('acme', id)))).map((got) => got?.value);
  return {
    store,
    meter: new UsageMeter(store, silentLogger),
    usesOf: async (ids) => (await read(ofTenant.uses, ids)).map((value) => Number(value ?? 0)),
    addressOf: async (id) => (await read(ofTenant.lastUse, [id]))[0].split(' ')[1],
    usesToday: async () => (await readDailyUses(store, 'acme')).reduce((sum, { requests }) => sum + requests, 0),
  };
}

describe('the meter', () => {
  beforeEach(() => void vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] }));
  afterEach(() => void vi.useRealTimers());

  it('adds up the uses of a key that is busy, goes quiet and comes back', async () => {
    const { meter, usesOf, addressOf } = metered();
    let total = 0;
    for (const [second, uses] of [3, 1, 0, 0, 0, 2].entries()) {
      for (let use = 0; use < uses; use++) meter.count(grantOf('one'), `192.0.2.${second}`);
      total += uses;
      vi.advanceTimersByTime(1000);
      await expect.poll(() => usesOf(['one'])).toEqual([total]);
    }
    await meter.close();
    expect(await usesOf(['one'])).toEqual([6]);
    expect(await addressOf('one')).toBe('192.0.2.5');
  });

  it('writes more keys than one second takes, at the latest when it closes', async () => {
    const { meter, usesOf, usesToday } = metered();
    const ids = idsOf(2100);
    for (const id of ids) meter.count(grantOf(id), '192.0.2.1');
    vi.advanceTimersByTime(1000);
    for (const id of ids) meter.count(grantOf(id), '192.0.2.1');
    await meter.close();
    expect(await usesOf(ids)).toEqual(ids.map(() => 2));
    expect(await usesToday()).toBe(4200);
  });

  it.each([1, 2, 3])('loses and doubles nothing when commit %i of 3 fails while requests go on', async (failing) => {
    const { store, meter, usesOf, usesToday } = metered();
    const ids = idsOf(100);
    const countAll = () => {
      for (const id of ids) meter.count(grantOf(id), '192.0.2.1');
    };
    const commit = store.commit.bind(store);
    let commits = 0;
    store.commit = async (change) => {
      if (++commits !== failing) return commit(change);
      countAll();
      throw new ConclaveError('store_unavailable');
    };
    countAll();
    vi.advanceTimersByTime(1000);
    await meter.close();
    expect(await usesOf(ids)).toEqual(ids.map(() => 2));
    expect(await usesToday()).toBe(200);
  });
});
