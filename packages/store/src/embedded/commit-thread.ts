// A large commit takes up to a second, so it runs in a thread. Reads go on meanwhile; writes wait for the lock.
import { once } from 'node:events';
import { type MessagePort, Worker } from 'node:worker_threads';
import { inSlices, type Steps } from '@conclave/core';
import type { Check, Commit, CommitResult, Write } from '../port.ts';
import { applyCommit } from './commit.ts';
import { Tables } from './tables.ts';

const WRITES_PER_MESSAGE = 200;
const PIECE_LENGTH = 256 * 1024;

/**
 * First the writes, in parts; a string is appended to the last write's value. The third form runs the commit, and the
 * thread replies with the index of the failed check.
 */
type Message = readonly Write[] | string | { readonly checks: readonly Check[]; readonly now: number };

export interface ThreadOptions {
  /** A module that calls `serveCommit`. */
  readonly entry: URL;
  readonly path: string;
  now(): number;
  /** Runs `work` under the write lock. */
  locked<Result>(work: () => Promise<Result>): Promise<Result>;
}

export async function commitInThread({ checks = [], writes }: Commit, options: ThreadOptions): Promise<CommitResult> {
  const thread = new Worker(options.entry, { workerData: options.path });
  const ended = once(thread, 'exit').then(
    () => new Error('the thread of a commit has ended'),
    (error: Error) => error,
  );
  const reply = async (): Promise<number> =>
    (await Promise.race([once(thread, 'message'), ended.then((error) => Promise.reject(error))]))[0];
  try {
    await Promise.all([reply(), inSlices(send(thread, writes))]);
    const failedAt = await options.locked(() => {
      thread.postMessage({ checks, now: options.now() } satisfies Message);
      return reply();
    });
    const failed = checks[failedAt];
    return failed ? { ok: false, failed } : { ok: true, unreplicated: false };
  } finally {
    thread.postMessage(null);
    await ended;
  }
}

function* send(thread: Worker, writes: readonly Write[]): Steps<void> {
  let part: Write[] = [];
  for (const write of writes) {
    const long = 'value' in write && write.value.length > PIECE_LENGTH ? write.value : '';
    if (part.push(long ? ({ ...write, value: '' } as Write) : write) < WRITES_PER_MESSAGE && !long) continue;
    thread.postMessage(part satisfies Message);
    part = [];
    yield;
    for (let at = 0; at < long.length; at += PIECE_LENGTH) {
      thread.postMessage(long.slice(at, at + PIECE_LENGTH) satisfies Message);
      yield;
    }
  }
  thread.postMessage(part satisfies Message);
}

/** The thread's side of a commit. Ends on a `null` message. */
export function serveCommit(port: MessagePort, path: string): void {
  const tables = new Tables(path);
  const writes: Write[] = [];
  port.on('message', (message: Message | null) => {
    if (message === null) void tables.root.close().then(() => port.close());
    else if (typeof message === 'string') (writes.at(-1) as { value: string }).value += message;
    else if (!('checks' in message)) writes.push(...message);
    else {
      const { checks, now } = message;
      const result = tables.root.transactionSync(() => applyCommit(tables, { checks, writes }, now));
      port.postMessage(result.ok ? -1 : checks.indexOf(result.failed));
    }
  });
  port.postMessage(0);
}
