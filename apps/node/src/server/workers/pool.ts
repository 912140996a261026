import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { type MetricsSnapshot, type RequestCounts, sumOf } from '@conclave/analytics';
import { GENESIS, type Logger, type Position, type UpstreamStatus } from '@conclave/core';
import type { DefinitionRecord } from '@conclave/definitions';
import type { Config } from '../../config/load.ts';
import type { AdminRelayAddress } from './admin-relay.ts';
import { Dispatcher } from './dispatcher.ts';
import type { Records, WorkerReport, WorkerState } from './protocol.ts';
import { encodeRecords } from './records.ts';
import { WorkerProcess } from './worker-process.ts';

/** A worker that exits this soon after its start is replaced only after this delay, which bounds a crash loop. */
const SHORT_LIFE_MS = 1000;

export interface WorkerPoolOptions {
  readonly config: Config;
  readonly env: NodeJS.ProcessEnv;
  readonly logger: Logger;
  readonly relay: AdminRelayAddress;
  readonly drainMs: number;
  state(): WorkerState;
}

/** Keeps a node's workers running and up to date, and distributes connections to them. */
export class WorkerPool {
  readonly #options: WorkerPoolOptions;
  /** Each worker with its latest report. */
  readonly #workers = new Map<WorkerProcess, WorkerReport | undefined>();
  readonly #retiring = new WeakSet<WorkerProcess>();
  readonly #records = new Map<string, DefinitionRecord>();
  readonly #dispatcher = new Dispatcher(() => [...this.#workers.keys()]);
  #position: Position = GENESIS;
  /** Keeps the node's counters from falling when a worker exits. */
  #endedWorkerMetrics: MetricsSnapshot = sumOf([]);
  #isStopping = false;

  constructor(options: WorkerPoolOptions) {
    this.#options = options;
  }

  async start(count: number): Promise<void> {
    await Promise.all(Array.from({ length: count }, () => this.#spawn()));
  }

  take(socket: Socket, serveHere: () => void): void {
    this.#dispatcher.take(socket, serveHere);
  }

  /** Resolves once every worker serves by these definitions, or has ended. */
  async apply(position: Position, records: Records): Promise<void> {
    this.#position = position;
    for (const [name, record] of records) {
      if (record) this.#records.set(name, record);
      else this.#records.delete(name);
    }
    const encoded = encodeRecords(records);
    await Promise.all([...this.#workers.keys()].map((worker) => worker.send('apply', position, encoded)));
  }

  async sendState(): Promise<void> {
    const state = this.#options.state();
    await Promise.all([...this.#workers.keys()].map((worker) => worker.send('follow', state)));
  }

  async reports(): Promise<WorkerReport[]> {
    await Promise.all(this.#responsive.map(async (worker) => this.#note(worker, await worker.send('report'))));
    return [
      { metrics: this.#endedWorkerMetrics, upstreams: [] },
      ...[...this.#workers.values()].flatMap((report) => report ?? []),
    ];
  }

  async upstreams(ids: readonly string[] | undefined): Promise<UpstreamStatus[]> {
    if (!ids) return (await this.reports()).flatMap(({ upstreams }) => upstreams);
    const lists = await Promise.all(this.#responsive.map((worker) => worker.send('upstreams', ids)));
    return lists.flatMap((list) => list ?? []);
  }

  /** Waits for a stalled worker too, which may hold requests. */
  async requests(): Promise<RequestCounts[]> {
    const counts = await Promise.all([...this.#workers.keys()].map((worker) => worker.send('requests')));
    return counts.flatMap((each) => each ?? []);
  }

  async stop(): Promise<void> {
    this.#isStopping = true;
    await this.#dispatcher.settled();
    await Promise.all([...this.#workers.keys()].map((worker) => this.#retire(worker)));
  }

  get #responsive(): WorkerProcess[] {
    return [...this.#workers.keys()].filter(({ isOpen, isStalled }) => isOpen && !isStalled);
  }

  async #spawn(): Promise<void> {
    if (this.#isStopping) return;
    const { config, env, logger, relay, state } = this.#options;
    // A service manager may signal every process at once. The node then drains in its own order.
    const worker = new WorkerProcess(env, () => void this.#replace(worker));
    this.#workers.set(worker, undefined);
    void worker.ended.then((cause) => this.#ended(worker, cause));
    void worker.send('start', config.source, { port: relay.port, token: relay.token });
    void worker.send('apply', this.#position, encodeRecords(this.#records));
    void worker.send('follow', state());
    const report = await worker.send('report');
    if (!report || this.#retiring.has(worker)) return;
    worker.isOpen = true;
    logger.info({ worker: worker.pid }, 'A worker has started');
  }

  #note(worker: WorkerProcess, report: WorkerReport | undefined): void {
    if (report && this.#workers.has(worker)) this.#workers.set(worker, report);
  }

  async #replace(worker: WorkerProcess): Promise<void> {
    if (this.#isStopping || this.#retiring.has(worker)) return;
    await Promise.all([this.#spawn(), this.#retire(worker)]);
  }

  async #retire(worker: WorkerProcess): Promise<void> {
    worker.isOpen = false;
    if (this.#retiring.has(worker)) return void (await worker.ended);
    this.#retiring.add(worker);
    this.#note(worker, await worker.send('stop', this.#options.drainMs));
    await worker.kill();
  }

  async #ended(worker: WorkerProcess, cause: string): Promise<void> {
    const last = this.#workers.get(worker)?.metrics;
    this.#workers.delete(worker);
    if (last) this.#endedWorkerMetrics = { ...sumOf([this.#endedWorkerMetrics, last]), inFlight: 0, residentBytes: 0 };
    if (this.#retiring.has(worker)) return;
    this.#options.logger.error({ worker: worker.pid, cause }, 'A worker has ended, and is being replaced');
    if (performance.now() - worker.startedAt < SHORT_LIFE_MS) await sleep(SHORT_LIFE_MS);
    await this.#spawn();
  }
}
