import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Cost, coalesce, hasCode, type Logger, NO_COST } from '@conclave/core';
import type { Store } from '@conclave/store';
import { compactIfDue } from './compact.ts';
import { addFigures, MEASURES, type Measure, monthOf, type Names, OTHER, startOf } from './layout.ts';
import { UsageLog } from './log.ts';
import { Unwritten } from './unwritten.ts';

const FLUSH_MS = 1000;
const RETRY_MS = 100;
const NEAR_MONTH_END_MS = 600_000;
/** With more rows in use than these batches hold, each row is written less often. */
const ROWS_PER_BATCH = 1000;
const BATCHES_PER_FLUSH = 5;
/** Further rows lose their key and their model until the next flush. */
const MAX_DETAILED_ROWS = 100_000;
/** In flushes: how often the log is compacted, and how often an idle process looks whether the store has lost data. */
const UPKEEP_EVERY = 10;

export interface UsageWriterOptions {
  readonly store: Store;
  readonly logger: Logger;
  node(): string;
}

/** Counts the requests of one caller on one API. Whoever keeps it pays for no look-up. */
export class UsageCounter {
  requests = 0;
  /** Every measure, for a row that has more than requests. */
  figures: number[] | undefined;
  // Fields take less memory than a list, and there is one counter for each key in use.
  readonly tenant: Names[0];
  readonly #generation: Names[1];
  readonly api: Names[2];
  readonly #key: Names[3];
  readonly #model: Names[4];

  constructor(names: Names) {
    [this.tenant, this.#generation, this.api, this.#key, this.#model] = names;
  }

  get names(): Names {
    return [this.tenant, this.#generation, this.api, this.#key, this.#model];
  }

  /** As a `Row` in JSON. */
  get row(): string {
    return `[${JSON.stringify(JSON.stringify(this.names))},${this.figures ?? this.requests}]`;
  }
}

/** Adds up what one process admits, and writes it to the store each second. No request waits for it. */
export class UsageWriter {
  /** Never rejects. */
  readonly flush = coalesce(() => this.#flush().catch((error: unknown) => this.#report(error)));
  readonly #options: UsageWriterOptions;
  readonly #log: UsageLog;
  readonly #unwritten: Unwritten;
  readonly #timer: NodeJS.Timeout;
  readonly #detailed = new Map<string, UsageCounter>();
  /** The counters with something unwritten, the longest waiting first. */
  readonly #due: UsageCounter[] = [];
  #month = '';
  #monthEndsAt = 0;
  /** Reading the clock for each request is worth it only near the end of a month. */
  #watchesMonth = true;
  #rounds = 0;
  #compaction: Promise<void> | undefined;

  constructor(options: UsageWriterOptions) {
    const { store, node } = options;
    const run = randomUUID();
    this.#options = options;
    this.#log = new UsageLog(store, run, node);
    this.#unwritten = new Unwritten(store, run, node);
    this.#timer = setInterval(() => this.#tick(), FLUSH_MS).unref();
  }

  count(counter: UsageCounter, requests: number): void {
    if (requests === 0) return;
    if (this.#watchesMonth || this.#due.length === 0) this.#followMonth();
    if (counter.requests === 0) this.#due.push(counter);
    counter.requests += requests;
    this.#unwritten.addRequests(requests);
  }

  /** A request has been admitted whose cost is not known yet. `end` must follow, with the same `most`. */
  begin(most: Cost): void {
    this.#unwritten.add(most);
  }

  end(most: Cost, names: Names, figures: Partial<Record<Measure, number>>): void {
    this.#unwritten.add(most, -1);
    this.add(names, figures);
  }

  add(names: Names, figures: Partial<Record<Measure, number>>): void {
    const values = MEASURES.map((measure) => figures[measure] ?? 0);
    if (values.every((value) => value === 0)) return;
    this.#followMonth();
    const counter = this.#detailedCounter(names);
    counter.figures = addFigures(counter.figures ?? [], values);
    this.#unwritten.add({ ...NO_COST, ...figures });
  }

  /** Call once no request runs. Waits up to `timeoutMs` for a store that is unavailable. */
  async close(timeoutMs: number): Promise<void> {
    clearInterval(this.#timer);
    const deadline = performance.now() + timeoutMs;
    const isDone = (): boolean => this.#due.length === 0 && !this.#log.hasUnsent;
    this.#seal(Infinity);
    await this.flush();
    while (!isDone() && performance.now() < deadline) await sleep(RETRY_MS).then(this.flush);
    await this.#compaction;
    const { requests, tokens, usd } = this.#unwritten.amount;
    if (!isDone())
      this.#options.logger.error(
        { requests, tokens, usd_millionths: usd },
        'Use is missing from the usage report: the store did not accept it before this node stopped',
      );
  }

  #detailedCounter(names: Names): UsageCounter {
    const [tenant, generation, api] = names;
    const isFull = this.#detailed.size >= MAX_DETAILED_ROWS && !this.#detailed.has(JSON.stringify(names));
    const kept: Names = isFull ? [tenant, generation, api, OTHER, OTHER] : names;
    const name = JSON.stringify(kept);
    const known = this.#detailed.get(name);
    if (known) return known;
    const counter = new UsageCounter(kept);
    this.#detailed.set(name, counter);
    this.#due.push(counter);
    return counter;
  }

  #followMonth(): void {
    const now = this.#options.store.now();
    if (now >= this.#monthEndsAt) {
      this.#seal(Infinity);
      this.#month = monthOf(now);
      this.#monthEndsAt = startOf(this.#month, 1);
    }
    this.#watchesMonth = this.#monthEndsAt - now < NEAR_MONTH_END_MS;
  }

  #seal(batches: number): void {
    for (let made = 0; made < batches && this.#due.length > 0; made++) {
      const sum = { ...NO_COST };
      const rows = this.#due.splice(0, ROWS_PER_BATCH).map((counter) => {
        const { row, requests, figures } = counter;
        sum.requests += figures?.[0] ?? requests;
        sum.tokens += figures?.[1] ?? 0;
        sum.usd += figures?.[2] ?? 0;
        if (figures) this.#detailed.delete(JSON.stringify(counter.names));
        counter.requests = 0;
        return row;
      });
      this.#log.add(`{"format":1,"month":"${this.#month}","rows":[${rows.join()}]}`, sum);
    }
  }

  #tick(): void {
    this.#followMonth();
    const isUpkeep = ++this.#rounds % UPKEEP_EVERY === 0;
    if (this.#due.length > 0 || this.#unwritten.isStated || (isUpkeep && this.#log.isUsed)) void this.flush();
    if (!isUpkeep || !this.#log.hasRecent) return;
    this.#compaction ??= compactIfDue(this.#options.store)
      .catch((error: unknown) => this.#report(error))
      .finally(() => (this.#compaction = undefined));
  }

  async #flush(): Promise<void> {
    const send = (): Promise<void> => this.#log.send((sum) => this.#unwritten.add(sum, -1));
    // During an outage the counters add up in place, and no batches pile up.
    if (this.#log.hasUnsent) await send();
    const startedAt = this.#options.store.now();
    this.#seal(BATCHES_PER_FLUSH);
    const isWhole = this.#due.length === 0;
    if (this.#log.isUsed) await send();
    if (this.#unwritten.isStated) await this.#unwritten.restate(isWhole ? startedAt : undefined);
  }

  #report(error: unknown): void {
    if (!hasCode(error, 'store_unavailable'))
      this.#options.logger.error({ err: error }, 'Cannot write the usage report');
  }
}
