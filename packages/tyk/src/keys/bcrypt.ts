import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { ConclaveError } from '@conclave/core';

const COST = 10;
/** A password takes about 70 ms, so the last in a full queue waits some seconds. */
const MAX_WAITING = 128;

// As text, so that the bundle needs no second file.
const WORKER = `
import('node:worker_threads').then(async ({ parentPort, workerData }) => {
  const bcrypt = (await import('node:module')).createRequire(workerData)(workerData);
  parentPort.on('message', ([method, ...values]) => {
    try {
      parentPort.postMessage(bcrypt[method](...values));
    } catch {
      parentPort.postMessage(false);
    }
  });
});`;

interface Job {
  resolve(result: string | boolean): void;
  reject(error: unknown): void;
}

/** bcrypt on a thread of its own, which starts with the first password. */
export class Bcrypt {
  #worker: Worker | undefined;
  readonly #jobs: Job[] = [];

  async hash(password: string): Promise<string> {
    return (await this.#run('hashSync', password, COST)) as string;
  }

  async compare(password: string, hash: string): Promise<boolean> {
    return (await this.#run('compareSync', password, hash)) === true;
  }

  #run(...message: unknown[]): Promise<string | boolean> {
    if (this.#jobs.length >= MAX_WAITING) throw new ConclaveError('passwords_busy');
    this.#worker ??= this.#start();
    this.#worker.ref();
    this.#worker.postMessage(message);
    return new Promise((resolve, reject) => this.#jobs.push({ resolve, reject }));
  }

  #start(): Worker {
    const worker = new Worker(WORKER, { eval: true, workerData: createRequire(import.meta.url).resolve('bcryptjs') });
    worker.on('message', (result: string | boolean) => {
      this.#jobs.shift()?.resolve(result);
      if (this.#jobs.length === 0) worker.unref();
    });
    worker.on('error', (error) => {
      this.#worker = undefined;
      for (const job of this.#jobs.splice(0)) job.reject(error);
    });
    return worker;
  }
}
