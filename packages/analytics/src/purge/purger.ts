import { setTimeout as sleep } from 'node:timers/promises';
import { coalesce, hasCode, type Logger, messageOf } from '@conclave/core';
import type { Store } from '@conclave/store';
import { readBacklog, removePassed } from '../log/backlog.ts';
import type { PurgeReport } from '../metrics/snapshot.ts';
import type { Sink } from '../sinks/sink.ts';
import type { Retention } from '../totals/periods.ts';
import { type MasterTerm, PurgeLock } from './lock.ts';
import { type Reader, sinkReader, totalsReader } from './readers.ts';

export interface PurgerOptions {
  readonly store: Store;
  readonly logger: Logger;
  readonly sinks: readonly Sink[];
  readonly retention: Retention;
  readonly intervalMs: number;
}

interface ReaderState {
  readonly reader: Reader;
  failures: number;
  failuresInRow: number;
  rejected: number;
  /** A pass from an earlier term may still be writing. */
  busy: Promise<void>;
}

interface PurgeTerm {
  readonly masterTerm: MasterTerm;
  hold(): Promise<boolean>;
  removePassed(): Promise<void>;
  readonly lock: PurgeLock;
}

const LONGEST_DELAY_MS = 15_000;

/** Runs on the master, and delivers the log to the totals and to each sink, each at its own pace. */
export class Purger {
  readonly #options: PurgerOptions;
  readonly #states: readonly ReaderState[];
  readonly #cursors: readonly string[];
  #last: PurgeTerm | undefined;

  constructor(options: PurgerOptions) {
    const { store, sinks, retention } = options;
    const readers = [totalsReader(store, retention), ...sinks.map((sink) => sinkReader(store, sink))];
    this.#options = options;
    this.#states = readers.map((reader) => ({
      reader,
      failures: 0,
      failuresInRow: 0,
      rejected: 0,
      busy: Promise.resolve(),
    }));
    this.#cursors = readers.map(({ cursor }) => cursor);
  }

  /** Purges until the term ends. */
  async run(masterTerm: MasterTerm): Promise<void> {
    const { store, intervalMs } = this.#options;
    const { signal } = masterTerm;
    const lock = new PurgeLock(store, masterTerm);
    const term: PurgeTerm = {
      masterTerm,
      lock,
      hold: coalesce(() => lock.hold()),
      removePassed: coalesce(() => removePassed(store, this.#cursors, lock.fence)),
    };
    this.#last = term;
    const keepUp = async (state: ReaderState): Promise<void> => {
      while (!signal.aborted) {
        const startedAt = performance.now();
        await this.#pass(state, term, signal);
        const delayMs = Math.max(intervalMs, Math.min(LONGEST_DELAY_MS, intervalMs * 2 ** (state.failuresInRow - 1)));
        await sleep(Math.max(1, startedAt + delayMs - performance.now()), undefined, { signal }).catch(() => {});
      }
    };
    await Promise.all(this.#states.map(keepUp));
  }

  /** Makes one last pass unless another master has taken over, so that the last node to stop leaves no backlog. */
  async close(timeoutMs: number): Promise<void> {
    const term = this.#last;
    const signal = AbortSignal.timeout(timeoutMs);
    const passes = term ? this.#states.map((state) => this.#pass(state, term, signal)) : [];
    await Promise.race([Promise.all(passes), sleep(timeoutMs, undefined, { ref: false })]);
    await Promise.allSettled(this.#options.sinks.map((sink) => sink.close?.()));
  }

  /** Works on any node, not only the master. */
  async report(): Promise<PurgeReport> {
    const { bytes, records } = await readBacklog(this.#options.store, this.#cursors);
    const readers = this.#states.map(({ reader, failures, rejected }, at) => ({
      name: reader.name,
      records: records[at] ?? 0,
      failures,
      rejected,
    }));
    return { bytes, readers };
  }

  #pass(state: ReaderState, term: PurgeTerm, signal: AbortSignal): Promise<void> {
    const { logger } = this.#options;
    const { name } = state.reader;
    state.busy = state.busy.then(async () => {
      const rejectedBefore = state.rejected;
      let cause = '';
      const dropped = (records: number, why: string): void => {
        state.rejected += records;
        cause = why;
      };
      try {
        if (!(await term.hold())) return;
        await state.reader.catchUp({
          term: term.masterTerm.term,
          node: term.masterTerm.node,
          fence: term.lock.fence,
          signal,
          dropped,
        });
        await term.removePassed();
        if (state.failuresInRow > 0) logger.info({ sink: name }, `Analytics reach ${name} again`);
        state.failuresInRow = 0;
      } catch (error) {
        // An outage of the store is reported elsewhere.
        if (signal.aborted || hasCode(error, 'store_unavailable')) return;
        state.failures++;
        state.failuresInRow++;
        logger.warn(
          { sink: name, attempt: state.failuresInRow },
          `Analytics did not reach ${name}: ${messageOf(error)}`,
        );
      } finally {
        const records = state.rejected - rejectedBefore;
        if (records > 0) logger.error({ sink: name, records }, `Records that ${name} rejects were dropped: ${cause}`);
      }
    });
    return state.busy;
  }
}
