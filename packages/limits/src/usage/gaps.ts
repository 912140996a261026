import { setTimeout as sleep } from 'node:timers/promises';
import { parseVersioned, type Store } from '@conclave/store';
import { GAPS, type Gap, gapName, startOf } from './layout.ts';
import { gapWrites } from './log.ts';

const PAGE = 500;
/** A process that has unwritten use restates its gap each second. */
const SILENT_MS = 5000;
const LONGEST_WAIT_MS = 1500;
const POLL_MS = 50;

export const GAP_CAUSES = ['running', 'node_lost', 'store_lost'] as const;

export interface StoredGap extends Gap {
  readonly id: string;
  readonly cause: (typeof GAP_CAUSES)[number];
}

export async function readGaps(store: Store): Promise<StoredGap[]> {
  const gaps: StoredGap[] = [];
  let after: string | undefined;
  do {
    const ids = await store.page(GAPS, { after, limit: PAGE });
    const entries = ids.length > 0 ? await store.read(ids.map(gapName)) : [];
    for (const [at, id] of ids.entries()) {
      const entry = entries[at];
      if (!entry) {
        await store.commit({ checks: [{ key: gapName(id), value: undefined }], writes: gapWrites(id, undefined) });
        continue;
      }
      const gap = parseVersioned<Gap>(entry.value, 1, gapName(id));
      const cause = gap.isLost ? 'store_lost' : gap.to + SILENT_MS < store.now() ? 'node_lost' : 'running';
      gaps.push({ ...gap, id, cause });
    }
    after = ids[PAGE - 1];
  } while (after);
  return gaps;
}

/** Waits a moment for running processes to write what has ended by now. Read the use itself afterwards. */
export async function gapsIn(store: Store, month: string): Promise<StoredGap[]> {
  const [askedAt, deadline] = [store.now(), performance.now() + LONGEST_WAIT_MS];
  for (;;) {
    const gaps = (await readGaps(store)).filter(
      ({ from, to }) => from < startOf(month, 1) && to + SILENT_MS >= startOf(month),
    );
    const isBehind = gaps.some(({ cause, from }) => cause === 'running' && from <= askedAt);
    if (!isBehind || performance.now() >= deadline) return gaps;
    await sleep(POLL_MS);
  }
}
