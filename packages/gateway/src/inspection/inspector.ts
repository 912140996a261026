import { ConclaveError } from '@conclave/core';
import type { RequestContext } from '../pipeline/index.ts';
import type { Results, Task } from './tasks.ts';
import { InspectionThread } from './thread.ts';

const MIB = 1024 * 1024;
const IDLE_MS = 30_000;

export interface InspectorBounds {
  readonly deadlineMs: number;
  readonly moreMsPerMib: number;
  /** For each API. */
  readonly maxWaiting: number;
  readonly maxWaitingBytes: number;
  readonly maxWaitMs: number;
}

const BOUNDS: InspectorBounds = {
  deadlineMs: 5000,
  moreMsPerMib: 2000,
  maxWaiting: 1024,
  maxWaitingBytes: 256 * MIB,
  maxWaitMs: 60_000,
};

export interface InspectorDeps {
  readonly inspector: Inspector;
}

interface Job {
  readonly bytes: number;
  run(): Promise<void>;
}

/**
 * Inspects the request bodies that would block the event loop, one at a time in a thread. The thread starts when it is
 * first needed, and ends when it is idle. APIs take turns, so that the clients of one API cannot starve another API.
 */
export class Inspector {
  readonly #entry: URL;
  readonly #bounds: InspectorBounds;
  /** A queue for each API, in the order in which the APIs take turns. */
  readonly #queues = new Map<string, Set<Job>>();
  #thread: InspectionThread | undefined;
  #idle: NodeJS.Timeout | undefined;
  #isWorking = false;

  /** `entry` is a module that calls `serveInspections`. */
  constructor(entry: URL, bounds: Partial<InspectorBounds> = {}) {
    this.#entry = entry;
    this.#bounds = { ...BOUNDS, ...bounds };
  }

  /** Throws `checks_busy` or `check_too_costly`. The thread caches the compiled `subject`, which must not change. */
  run<Given extends Task>(
    ctx: RequestContext,
    subject: object,
    task: Given,
    body: Buffer,
  ): Promise<Results[Given['kind']]> {
    const { deadlineMs, moreMsPerMib, maxWaiting, maxWaitingBytes, maxWaitMs } = this.#bounds;
    const queue = this.#queues.get(ctx.request.apiId) ?? new Set();
    let waitingBytes = 0;
    for (const { bytes } of queue) waitingBytes += bytes;
    if (queue.size >= maxWaiting || waitingBytes >= maxWaitingBytes)
      return Promise.reject(new ConclaveError('checks_busy'));
    return new Promise((resolve, reject) => {
      const giveUp = (): void => {
        queue.delete(job);
        reject(new ConclaveError('checks_busy'));
      };
      const timer = setTimeout(giveUp, maxWaitMs).unref();
      const job: Job = {
        bytes: body.length,
        run: async () => {
          clearTimeout(timer);
          if (ctx.exchange.abandoned) return giveUp();
          try {
            if (!this.#thread || this.#thread.isEnded) this.#thread = new InspectionThread(this.#entry);
            const allowedMs = Math.round(deadlineMs + (moreMsPerMib * body.length) / MIB);
            const result = await this.#thread.run(subject, { task, body, bounds: ctx.request.bounds }, allowedMs);
            resolve(result as Results[Given['kind']]);
          } catch (error) {
            reject(error);
          }
        },
      };
      this.#queues.set(ctx.request.apiId, queue.add(job));
      if (!this.#isWorking) void this.#work();
    });
  }

  close(): void {
    this.#thread?.end();
  }

  async #work(): Promise<void> {
    this.#isWorking = true;
    clearTimeout(this.#idle);
    // A map's iterator also visits what is added meanwhile.
    for (const [apiId, queue] of this.#queues) {
      const [job] = queue;
      if (job) queue.delete(job);
      await job?.run();
      this.#queues.delete(apiId);
      if (queue.size > 0) this.#queues.set(apiId, queue);
    }
    this.#isWorking = false;
    this.#idle = setTimeout(() => this.close(), IDLE_MS).unref();
  }
}
