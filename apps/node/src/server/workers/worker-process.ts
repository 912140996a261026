import { type ChildProcess, fork } from 'node:child_process';
import type { Socket } from 'node:net';
import { smallHeapFlags } from '../heap.ts';
import type { Recipient } from './dispatcher.ts';
import type { FromWorker, Handover, WorkerCommands } from './protocol.ts';

/** Beside the bundle that this code is in. */
const ENTRY = new URL('worker.js', import.meta.url);
const LONG_MESSAGE_BYTES = 32 * 1024;
const PING_MS = 1000;
/** Counted in pings and not in time, so that a stall of this process is not blamed on the worker. */
const MAX_MISSED_PINGS = 10;
/** A connection that a worker has not taken by then goes to another. */
const HANDOVER_MS = 250;
/** For a reply that was sent at the last moment. */
const HANDOVER_MARGIN_MS = 50;

type Awaitable<Values> = { [At in keyof Values]: Values[At] | Promise<Values[At]> };

/** One worker, as the main process sees it. */
export class WorkerProcess implements Recipient {
  isOpen = false;
  isStalled = false;
  readonly startedAt = performance.now();
  /** Resolves with how it ended. */
  readonly ended: Promise<string>;
  readonly #child: ChildProcess;
  readonly #waiting = new Map<number, (result: unknown) => void>();
  #sendQueue = Promise.resolve();
  /** Long orders that are not yet wholly in the pipe. */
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
      // Unlike `exit`, this comes after its last message, which may say that it has begun to read a connection.
      child
        .on('close', (code, signal) => resolve(killedFor ?? signal ?? `exit code ${code}`))
        .on('error', ({ message }) => resolve(message));
    }).finally(() => {
      clearInterval(watchdog);
      this.isOpen = false;
      for (const id of this.#waiting.keys()) this.#settle(id, undefined);
    });
  }

  /** Behind a long order, a socket may be closed before its turn. Node would then hold every later message for good. */
  get isReceiving(): boolean {
    return this.#unwritten > 0;
  }

  get pid(): number | undefined {
    return this.#child.pid;
  }

  /** Gives undefined if the worker ends first. Orders keep their order while one waits for an argument. */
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
            // A worker that has missed an order must not go on serving.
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
