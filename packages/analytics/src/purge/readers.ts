import { type Pause, pace } from '@conclave/core';
import { type Check, readRecentGenerations, type Store } from '@conclave/store';
import { Cursor } from '../log/cursor.ts';
import { sinkCursor, TOTALS_CURSOR } from '../names.ts';
import { recordsOf } from '../records/batch-reader.ts';
import type { Delivery, Sink } from '../sinks/sink.ts';
import { Aggregator } from '../totals/aggregator.ts';
import { Compactor } from '../totals/compactor.ts';
import type { Retention } from '../totals/periods.ts';

export interface Pass extends Delivery {
  readonly fence: Check;
}

/** A consumer of the log. A batch is removed only when every reader has passed it. */
export interface Reader {
  readonly name: string;
  readonly cursor: string;
  /** Consumes what the log holds now. Stops early if the fence fails. */
  catchUp(pass: Pass): Promise<void>;
}

/** A write to a sink ends with the batch that reaches this many records. */
const RECORDS_PER_WRITE = 1000;
const RECORDS_PER_COMMIT = 100_000;
const RECORDS_PER_TAKE = 8000;

/** The cursor moves after the write, so the next master repeats at most one write. */
export function sinkReader(store: Store, sink: Sink): Reader {
  const key = sinkCursor(sink.id);
  return {
    name: sink.name,
    cursor: key,
    async catchUp(pass) {
      const cursor = await Cursor.open(store, key);
      while (!pass.signal.aborted) {
        const batches = await cursor.take(RECORDS_PER_WRITE);
        if (batches.length === 0) return;
        await sink.write(batches.flatMap(recordsOf), pass);
        if (!(await cursor.commit(pass.fence))) return;
      }
    },
  };
}

/** The cursor moves in the commit that adds to the totals, so each record counts once. */
export function totalsReader(store: Store, retention: Retention): Reader {
  const compactor = new Compactor(store, retention);
  return {
    name: 'totals',
    cursor: TOTALS_CURSOR,
    async catchUp({ fence, signal }) {
      const cursor = await Cursor.open(store, TOTALS_CURSOR);
      const pause = pace();
      while (!signal.aborted && (await countSome(store, cursor, fence, pause)))
        await compactor.compactSome(fence, pause);
    },
  };
}

/** False if there was nothing to count, or the fence failed. */
async function countSome(store: Store, cursor: Cursor, fence: Check, pause: Pause): Promise<boolean> {
  const aggregator = new Aggregator(pause);
  while (aggregator.records < RECORDS_PER_COMMIT) {
    const batches = await cursor.take(RECORDS_PER_TAKE);
    if (batches.length === 0) break;
    await aggregator.add(batches, await readRecentGenerations(store));
  }
  return aggregator.records > 0 && cursor.commit(fence, await aggregator.writes());
}
