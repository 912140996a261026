import { setTimeout as sleep } from 'node:timers/promises';
import { coalesce, type Logger, messageOf, type ObservedRequest, type Outcome } from '@conclave/core';
import type { Store } from '@conclave/store';
import type { Drops } from '../metrics/snapshot.ts';
import { type BatchSpan, BatchWriter } from '../records/batch-writer.ts';
import { clockOffsetOf } from '../records/clock-offset.ts';
import { recordFilter } from '../records/is-recorded.ts';
import { appendBatch, largestBatch, type SealedBatch } from './append.ts';
import { DropReport } from './drop-report.ts';

export interface RecorderOptions {
  readonly store: Store;
  readonly logger: Logger;
  /** From `newRunId`. */
  readonly run: string;
  readonly flushMs: number;
  /** The cap on the log in the store. */
  readonly maxLogBytes: number;
  /** The cap on batches that wait in this process for the store. */
  readonly maxBufferBytes: number;
  readonly ignoredAddresses: readonly string[];
  /** Counts what is lost. */
  readonly drops: Drops;
  node(): string;
  onBatch?(batch: SealedBatch, span: BatchSpan): void;
}

const RETRY_MS = 100;

/** Writes one process's records to the log in the store. No request ever waits for a write. */
export class Recorder {
  readonly #options: RecorderOptions;
  readonly #writer: BatchWriter;
  readonly #isRecorded: (request: ObservedRequest) => boolean;
  readonly #report: DropReport;
  readonly #timer: NodeJS.Timeout;
  readonly #waiting: SealedBatch[] = [];
  readonly #ship = coalesce(() => this.#shipAll());
  #waitingBytes = 0;
  #sequence = 0;
  #lastError: unknown;

  constructor(options: RecorderOptions) {
    this.#options = options;
    this.#writer = new BatchWriter(largestBatch(options.maxLogBytes));
    this.#isRecorded = recordFilter(options.ignoredAddresses);
    this.#report = new DropReport(options.drops, options.logger);
    this.#timer = setInterval(() => void this.flush(), options.flushMs).unref();
  }

  record(request: ObservedRequest, path: string, outcome: Outcome): void {
    if (!this.#isRecorded(request)) return;
    this.#writer.add(request, path, outcome);
    if (this.#writer.isFull) void this.flush();
  }

  /** Resolves after one attempt to store all that has been recorded. Never rejects. */
  flush(): Promise<void> {
    if (this.#writer.count > 0) this.#seal();
    this.#report.logIfDue();
    return this.#ship();
  }

  /** Waits up to `timeoutMs` for a store that is unavailable. */
  async close(timeoutMs: number): Promise<void> {
    clearInterval(this.#timer);
    const deadline = performance.now() + timeoutMs;
    await this.flush();
    while (this.#waiting.length > 0 && performance.now() < deadline) await sleep(RETRY_MS).then(this.#ship);
    const lost = this.#waiting.splice(0).reduce((sum, { count }) => sum + count, 0);
    if (lost > 0)
      this.#options.logger.error(
        { records: lost, cause: messageOf(this.#lastError) },
        `${lost} analytics records are lost: the store did not accept them before this node stopped`,
      );
    this.#report.log();
  }

  #seal(): void {
    const { run, node, store, maxBufferBytes, drops } = this.#options;
    const { count } = this.#writer;
    const sequence = ++this.#sequence;
    const clockOffset = clockOffsetOf(store);
    const span = this.#writer.span(clockOffset);
    const text = this.#writer.take({ run, sequence, node: node() }, clockOffset);
    const batch = { run, sequence, count, text };
    this.#waiting.push(batch);
    this.#options.onBatch?.(batch, span);
    this.#waitingBytes += text.length;
    // The first batch is never dropped: its write may be in flight, or have succeeded.
    while (this.#waitingBytes > maxBufferBytes && this.#waiting.length > 1) drops.buffer += this.#remove(1).count;
  }

  #remove(index: number): SealedBatch {
    const [batch] = this.#waiting.splice(index, 1) as [SealedBatch];
    this.#waitingBytes -= batch.text.length;
    return batch;
  }

  async #shipAll(): Promise<void> {
    const { store, maxLogBytes, drops } = this.#options;
    try {
      for (let batch = this.#waiting[0]; batch; batch = this.#waiting[0]) {
        await appendBatch(store, batch, maxLogBytes, drops);
        this.#remove(0);
      }
    } catch (error) {
      // The next flush tries again.
      this.#lastError = error;
    }
  }
}
