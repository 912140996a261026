// The event loop's handle on the inspection thread.
import { Worker } from 'node:worker_threads';
import { ConclaveError, inSlices, streamJson } from '@conclave/core';
import type { ResultMessage, TaskMessage } from './tasks.ts';

const MAX_HEAP_MB = 1024;
/** Schemas and descriptions that the thread keeps compiled. */
const MAX_SUBJECTS = 64;
/** To start, and to read a subject. */
const START_MS = 60_000;

export class InspectionThread {
  isEnded = false;
  readonly #worker: Worker;
  /** In order of last use. */
  readonly #subjects = new Map<WeakRef<object>, number>();
  readonly #references = new WeakMap<object, WeakRef<object>>();
  #lastSubject = 0;
  #hear: ((report: ResultMessage | Error) => void) | undefined;

  constructor(entry: URL) {
    this.#worker = new Worker(entry, { resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB } });
    this.#worker.on('message', (report: ResultMessage) => this.#hear?.(report));
    this.#worker.on('error', (error: NodeJS.ErrnoException) => {
      const isFull = error.code === 'ERR_WORKER_OUT_OF_MEMORY';
      this.end(isFull ? new ConclaveError('check_too_costly', `it needs more than ${MAX_HEAP_MB} MiB`) : error);
    });
    this.#worker.on('exit', () => this.end());
    this.#worker.unref();
  }

  /** Only one task may run at a time. */
  run(subject: object, message: Omit<TaskMessage, 'subject' | 'forget'>, deadlineMs: number): Promise<unknown> {
    const endAfter = (ms: number): NodeJS.Timeout =>
      setTimeout(() => this.end(new ConclaveError('check_too_costly', `it took more than ${ms} ms`)), ms).unref();
    let timer = endAfter(START_MS);
    return new Promise((resolve, reject) => {
      this.#hear = (report) => {
        clearTimeout(timer);
        if (report === 'begun') timer = endAfter(deadlineMs);
        else if (report instanceof Error) reject(report);
        else if ('code' in report) reject(new ConclaveError(report.code, report.detail));
        else resolve(report.result);
      };
      this.#send(subject, message).catch((error: Error) => this.end(error));
    });
  }

  end(cause = new Error('The inspection thread has ended')): void {
    if (this.isEnded) return;
    this.isEnded = true;
    this.#hear?.(cause);
    this.#hear = undefined;
    void this.#worker.terminate();
  }

  async #send(subject: object, message: Omit<TaskMessage, 'subject' | 'forget'>): Promise<void> {
    const reference = this.#references.get(subject) ?? new WeakRef(subject);
    this.#references.set(subject, reference);
    const known = this.#subjects.get(reference);
    const id = known ?? ++this.#lastSubject;
    this.#subjects.delete(reference);
    this.#subjects.set(reference, id);
    const [oldest] = this.#subjects.size > MAX_SUBJECTS ? this.#subjects : [];
    if (oldest) this.#subjects.delete(oldest[0]);
    if (known === undefined) await inSlices(streamJson(subject, (part) => this.#worker.postMessage(part)));
    // The request still needs its body, and a small buffer shares its memory with other data.
    const body = new Uint8Array(message.body);
    this.#worker.postMessage({ ...message, body, subject: id, forget: oldest?.[1] } satisfies TaskMessage, [
      body.buffer,
    ]);
  }
}
