import { WriteBuffer } from './write-buffer.ts';

export interface BatchedWriter {
  send(): void;
  /** Called once every sender of the turn has sent. */
  sent?(): void;
}

/**
 * Holds the writes of one turn of the event loop until its end. A run of writes wakes the other side once, where
 * writes between other work would each do so.
 */
export class WriteBatcher {
  /** For its senders, each of which sends what it has drafted before it returns. */
  readonly buffer = new WriteBuffer();
  #writers: BatchedWriter[] = [];

  post(writer: BatchedWriter): void {
    if (this.#writers.push(writer) === 1) setImmediate(this.#send);
  }

  readonly #send = (): void => {
    const writers = this.#writers;
    this.#writers = [];
    for (const writer of writers) writer.send();
    for (const writer of writers) writer.sent?.();
  };
}
