import { type ChildProcess, fork } from 'node:child_process';
import type { Socket } from 'node:net';
import { smallHeapFlags } from '../heap.ts';
import type { Recipient } from './dispatcher.ts';
import type { FromWorker, Handover, WorkerCommands } from './protocol.ts';

/** Relative to the built bundle, not to this source file. */
const ENTRY = new URL('worker.js', import.meta.url);
const LONG_MESSAGE_BYTES = 32 * 1024;
const PING_MS = 1000;
/** Counted in pings and not in time, so that a stall of this process is not blamed on the worker. */
const MAX_MISSED_PINGS = 10;
/** A connection that a worker has not taken by then goes to another. */
const HANDOVER_MS = 250;
/** Extra time for a reply that was sent just before the deadline. */
const HANDOVER_MARGIN_MS = 50;

type Awaitable<Values> = { [At in keyof Values]: Values[At] | Promise<Values[At]> };

/** One worker, as the main process sees it. */
export class WorkerProcess implements Recipient {
  isOpen = false;
  isStalled = false;
  readonly startedAt = performance.now();
  /** Resolves with the cause of the worker's exit. */
  readonly ended: Promise<string>;
  readonly #child: ChildProcess;
  readonly #waiting = new Map<number, (result: unknown) => void>();
  #sendQueue = Promise.resolve();
  /** The number of long messages that are not yet wholly in the pipe. */
  #unwritten = 0;
  #lastId = 0;
  #missedPings = 0;

  constructor(env: NodeJS.ProcessEnv, onLeaving: () => void) {
    const execArgv = [...process.execArgv, ...smallHeapFlags()];
    const child = fork(ENTRY, {
      env,
      execArgv,
      serialization: 'advanced',
      stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    });
    let killedFor: string | undefined;
    const watchdog = setInterval(() => {
      if (++this.#missedPings <= MAX_MISSED_PINGS) child.send('ping', () => {});
      else {
        killedFor = `it was killed after ${MAX_MISSED_PINGS} s of silence`;
        child.kill('SIGKILL');
      }
    }, PING_MS);
    this.#child = child.on('message', (message: FromWorker) => {
      this.#missedPings = 0;
      this.isStalled = false;
      if (message === 'leaving') onLeaving();
      else if (message !== 'pong') this.#settle(message.id, message.result);
    });
    this.ended = new Promise<string>((resolve) => {
      // Unlike `exit`, `close` comes after the worker's last message, which may say that it has accepted a connection.
      child
        .on('close', (code, signal) => resolve(killedFor ?? signal ?? `exit code ${code}`))
        .on('error', ({ message }) => resolve(message));
    }).finally(() => {
      clearInterval(watchdog);
      this.isOpen = false;
      for (const id of this.#waiting.keys()) this.#settle(id, undefined);
    });
  }

  /**
   * A socket that is queued behind a long message may close before its turn. Node would then never send a later
   * message.
   */
  get isReceiving(): boolean {
    return this.#unwritten > 0;
  }

  get pid(): number | undefined {
    return this.#child.pid;
  }

  /** Resolves with undefined if the worker exits first. Commands keep their order while one awaits an argument. */
  send<Name extends keyof WorkerCommands>(
    name: Name,
    ...args: Awaitable<Parameters<WorkerCommands[Name]>>
  ): Promise<ReturnType<WorkerCommands[Name]> | undefined> {
    const id = ++this.#lastId;
    return new Promise((resolve) => {
      this.#waiting.set(id, resolve as (result: unknown) => void);
      this.#sendQueue = this.#sendQueue
        .then(async () => {
          const message = { id, name, args: await Promise.all(args) };
          const long = Number(message.args.some((arg) => arg instanceof Uint8Array && arg.length > LONG_MESSAGE_BYTES));
          this.#unwritten += long;
          this.#child.send(message, (error) => {
            this.#unwritten -= long;
            // A worker that has missed a command must not go on serving.
            if (error) this.#abandon(id);
          });
        })
        .catch(() => this.#abandon(id));
    });
  }

  async handOver(socket: Socket): Promise<boolean> {
    const id = ++this.#lastId;
    const handover: Handover = {
      id,
      name: 'connection',
      deadline: process.hrtime.bigint() + BigInt(HANDOVER_MS * 1e6),
    };
    const reply = new Promise((resolve) => this.#waiting.set(id, resolve));
    // After the next poll, so that a reply which came during a stall of this process still counts.
    const timer = setTimeout(() => setImmediate(() => this.#settle(id, false)), HANDOVER_MS + HANDOVER_MARGIN_MS);
    this.#child.send(handover, socket, { keepOpen: true }, () => {});
    const isTaken = (await reply) === true;
    clearTimeout(timer);
    if (!isTaken) this.isStalled = true;
    return isTaken;
  }

  kill(): Promise<string> {
    this.#child.kill('SIGKILL');
    return this.ended;
  }

  #abandon(id: number): void {
    void this.kill().then(() => this.#settle(id, undefined));
  }

  #settle(id: number, result: unknown): void {
    this.#waiting.get(id)?.(result);
    this.#waiting.delete(id);
  }
}
