import {
  coalesce,
  defineMetric,
  type FeatureMetrics,
  type ObservedRequest,
  type Outcome,
  type Series,
} from '@conclave/core';
import type { Store } from '@conclave/store';
import type { SealedBatch } from '../log/append.ts';
import { type BatchSpan, BatchWriter } from '../records/batch-writer.ts';
import { clockOffsetOf } from '../records/clock-offset.ts';
import { recordFilter } from '../records/is-recorded.ts';
import { safeTextOf } from '../records/safe-path.ts';
import { CLASSES, classOf, type IndexedBatch, type OutcomeClass } from './layout.ts';
import { BATCH_OVERHEAD_BYTES, RecentWindow, type WindowBounds } from './window.ts';

export interface RecentWriterOptions extends WindowBounds {
  readonly store: Store;
  readonly metrics: FeatureMetrics;
  /** From `newRunId`. */
  readonly run: string;
  readonly flushMs: number;
  readonly ignoredAddresses: readonly string[];
  /** False where successes are not kept, or come whole through `addServed`. */
  readonly recordsSuccesses: boolean;
  node(): string;
}

interface Waiting {
  readonly batch: IndexedBatch;
  readonly text: string;
  readonly count: number;
}

const MAX_BATCH_BYTES = 64 * 1024;
const MAX_WAITING_BYTES = 4 * 1024 * 1024;
const MAX_HOST_LENGTH = 255;
const MAX_RULE_LENGTH = 500;

const droppedMetric = defineMetric({
  name: 'conclave_recent_requests_dropped_total',
  type: 'counter',
  help: 'Recent requests that cannot be looked up, since the store did not take them in time',
  labels: [],
});

/** Keeps one process's recent requests in the store. No request ever waits for a write. */
export class RecentWriter {
  readonly #options: RecentWriterOptions;
  readonly #window: RecentWindow;
  readonly #isRecorded: (request: ObservedRequest) => boolean;
  readonly #writers: Partial<Record<OutcomeClass, BatchWriter>> = {};
  readonly #dropped: Series;
  readonly #timer: NodeJS.Timeout;
  readonly #waiting: Waiting[] = [];
  readonly #ship = coalesce(() => this.#shipAll());
  #waitingBytes = 0;
  #sequence = 0;

  constructor(options: RecentWriterOptions) {
    this.#options = options;
    this.#window = new RecentWindow(options.store, options);
    this.#isRecorded = recordFilter(options.ignoredAddresses);
    this.#dropped = options.metrics.series(droppedMetric, {});
    this.#timer = setInterval(() => void this.flush(), options.flushMs).unref();
  }

  /** Whether `record` has anything to do, so that a success need not have its path made safe. */
  wants({ status, error }: Outcome): boolean {
    return this.#options.recordsSuccesses || classOf(status, error !== undefined) !== 'served';
  }

  record(request: ObservedRequest, path: string, outcome: Outcome): void {
    if (!this.#isRecorded(request)) return;
    const kind = classOf(outcome.status, outcome.error !== undefined);
    this.#writers[kind] ??= new BatchWriter(MAX_BATCH_BYTES);
    const writer = this.#writers[kind];
    writer.add(request, path, outcome);
    if (kind !== 'served') {
      const { stage = '', rule = '' } = request.attribution?.ending?.(outcome.error) ?? {};
      writer.note([
        safeTextOf(request.host, request, MAX_HOST_LENGTH),
        stage,
        safeTextOf(rule, request, MAX_RULE_LENGTH),
      ]);
    }
    if (writer.isFull) void this.flush();
  }

  /** Takes a batch of the analytics log as it is, so that a success is encoded only once. */
  addServed({ text, count }: SealedBatch, span: BatchSpan): void {
    // Its failures go first, so that a look-up never finds one without its notes.
    this.#sealAll();
    this.#enqueue('served', span, text, count);
    void this.#ship();
  }

  /** Resolves after one attempt to store all that has been recorded. Never rejects. */
  flush(): Promise<void> {
    this.#sealAll();
    return this.#ship();
  }

  close(): Promise<void> {
    clearInterval(this.#timer);
    return this.flush();
  }

  #sealAll(): void {
    const { run, node, store } = this.#options;
    for (const kind of CLASSES) {
      const writer = this.#writers[kind];
      if (!writer?.count) continue;
      const clockOffset = clockOffsetOf(store);
      const [count, span] = [writer.count, writer.span(clockOffset)];
      this.#enqueue(kind, span, writer.take({ run, sequence: 0, node: node() }, clockOffset), count);
    }
  }

  #enqueue(outcome: OutcomeClass, span: BatchSpan, text: string, count: number): void {
    const bytes = Buffer.byteLength(text) + BATCH_OVERHEAD_BYTES;
    const batch = { ...span, outcome, bytes, run: this.#options.run, sequence: ++this.#sequence };
    this.#waiting.push({ batch, text, count });
    this.#waitingBytes += bytes;
    // The first may be in flight. Of the others, successes go before failures.
    while (this.#waitingBytes > MAX_WAITING_BYTES && this.#waiting.length > 1) {
      const success = this.#waiting.findIndex((each, at) => at > 0 && each.batch.outcome === 'served');
      this.#dropped.add(this.#remove(Math.max(1, success)).count);
    }
  }

  #remove(index: number): Waiting {
    const [removed] = this.#waiting.splice(index, 1) as [Waiting];
    this.#waitingBytes -= removed.batch.bytes;
    return removed;
  }

  async #shipAll(): Promise<void> {
    try {
      for (let next = this.#waiting[0]; next; next = this.#waiting[0]) {
        await this.#window.add(next.batch, next.text);
        this.#remove(0);
      }
    } catch {
      // The heartbeat reports the store's trouble, and the next flush tries again.
    }
  }
}
