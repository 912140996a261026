import { openEmbeddedStore } from '@conclave/store';
import { expect, onTestFinished, test } from 'vitest';
import { removeDir, scratchDir } from '../../../../test/support/processes.js';
import { WriteQueue } from './write-queue.ts';

test('a write that is late by its own size does not blame others, and one that waited for it does', async () => {
  let now = 1_000_000;
  const path = scratchDir();
  const store = openEmbeddedStore({ path, clock: { now: () => now } });
  onTestFinished(() => store.close().then(() => removeDir(path)));
  const takes = async (ms) => {
    now += ms;
    return { checks: [], writes: [{ op: 'set', key: 'made', value: '1' }], events: [], result: null };
  };
  const writeQueue = new WriteQueue({ store, planners: { takes }, authority: () => ({ term: 1, fence: [] }) });
  const write = (id, body) => writeQueue.write({ id, body, name: 'takes', author: {}, expires_at: now + 5000 });

  const outcomes = await Promise.allSettled([write('large', 6000), write('small', 1)]);
  expect(outcomes.map(({ reason }) => reason.code)).toEqual(['write_too_slow', 'master_busy']);
  expect(await store.has(['made'])).toEqual([false]);
});
