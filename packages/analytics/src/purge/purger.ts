import { setTimeout as sleep } from 'node:timers/promises';
import { coalesce, hasCode, type Logger, messageOf } from '@conclave/core';
import type { Store } from '@conclave/store';
import { readBacklog, removePassed } from '../log/backlog.ts';
import type { Sink } from '../sinks/sink.ts';
import type { Retention } from '../totals/periods.ts';
import { Claim, type MasterTerm } from './claim.ts';
import { type Reader, sinkReader, totalsReader } from './readers.ts';

export interface PurgerOptions {
  readonly store: Store;
  readonly logger: Logger;
  readonly sinks: readonly Sink[];
  readonly retention: Retention;
  readonly intervalMs: number;
}

export interface PurgeReport {
  readonly bytes: number;
  /** The totals, and each sink. `failures`, and the records that a sink `rejected`, are this node's. */
  readonly readers: readonly {
    readonly name: string;
    readonly records: number;
    readonly failures: number;
    readonly rejected: number;
  }[];
}

interface Lane {
  readonly reader: Reader;
  failures: number;
  failuresInRow: number;
  rejected: number;
  /** A pass of a term that has ended may still be writing. */
  busy: Promise<void>;
}

interface Term {
  readonly reign: MasterTerm;
  hold(): Promise<boolean>;
  removePassed(): Promise<void>;
  readonly claim: Claim;
}

const LONGEST_DELAY_MS = 15_000;

/** The master's side: takes the log to the totals and to each sink, each at its own pace. */
export class Purger {
  readonly #options: PurgerOptions;
  readonly #lanes: readonly Lane[];
  readonly #cursors: readonly string[];
  #last: Term | undefined;

  constructor(options: PurgerOptions) {
    const { store, sinks, retention } = options;
    const readers = [totalsReader(store, retention), ...sinks.map((sink) => sinkReader(store, sink))];
    this.#options = options;
    this.#lanes = readers.map((reader) => ({
      reader,
      failures: 0,
      failuresInRow: 0,
      rejected: 0,
      busy: Promise.resolve(),
    }));
    this.#cursors = readers.map(({ cursor }) => cursor);
  }

  /** Purges until the term ends. */
  async run(reign: MasterTerm): Promise<void> {
    const { store, intervalMs } = this.#options;
    const { signal } = reign;
    const claim = new Claim(store, reign);
    const term: Term = {
      reign,
      claim,
      hold: coalesce(() => claim.hold()),
      removePassed: coalesce(() => removePassed(store, this.#cursors, claim.fence)),
    };
    this.#last = term;
    const keepUp = async (lane: Lane): Promise<void> => {
      while (!signal.aborted) {
        const startedAt = performance.now();
        await this.#pass(lane, term, signal);
        const delayMs = Math.max(intervalMs, Math.min(LONGEST_DELAY_MS, intervalMs * 2 ** (lane.failuresInRow - 1)));
        await sleep(Math.max(1, startedAt + delayMs - performance.now()), undefined, { signal }).catch(() => {});
      }
    };
    await Promise.all(this.#lanes.map(keepUp));
  }

  /** Where no other master has taken the purge over, as when the last node stops, it makes one more pass. */
  async close(patienceMs: number): Promise<void> {
    const term = this.#last;
    const signal = AbortSignal.timeout(patienceMs);
    const passes = term ? this.#lanes.map((lane) => this.#pass(lane, term, signal)) : [];
    await Promise.race([Promise.all(passes), sleep(patienceMs, undefined, { ref: false })]);
    await Promise.allSettled(this.#options.sinks.map((sink) => sink.close?.()));
  }

  /** Any node can ask. */
  async report(): Promise<PurgeReport> {
    const { bytes, records } = await readBacklog(this.#options.store, this.#cursors);
    const readers = this.#lanes.map(({ reader, failures, rejected }, at) => ({
      name: reader.name,
      records: records[at] ?? 0,
      failures,
      rejected,
    }));
    return { bytes, readers };
  }

  #pass(lane: Lane, term: Term, signal: AbortSignal): Promise<void> {
    const { logger } = this.#options;
    const { name } = lane.reader;
    lane.busy = lane.busy.then(async () => {
      const rejectedBefore = lane.rejected;
      let cause = '';
      const dropped = (records: number, why: string): void => {
        lane.rejected += records;
        cause = why;
      };
      try {
        if (!(await term.hold())) return;
        await lane.reader.catchUp({
          term: term.reign.term,
          node: term.reign.node,
          fence: term.claim.fence,
          signal,
          dropped,
        });
        await term.removePassed();
        if (lane.failuresInRow > 0) logger.info({ sink: name }, `Analytics reach ${name} again`);
        lane.failuresInRow = 0;
      } catch (error) {
        // An outage of the store is reported elsewhere.
        if (signal.aborted || hasCode(error, 'store_unavailable')) return;
        lane.failures++;
        lane.failuresInRow++;
        logger.warn(
          { sink: name, attempt: lane.failuresInRow },
          `Analytics did not reach ${name}: ${messageOf(error)}`,
        );
      } finally {
        const records = lane.rejected - rejectedBefore;
        if (records > 0) logger.error({ sink: name, records }, `Records that ${name} rejects were dropped: ${cause}`);
      }
    });
    return lane.busy;
  }
}
