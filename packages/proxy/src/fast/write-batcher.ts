import { WriteBuffer } from './write-buffer.ts';

export interface BatchedWriter {
  send(): void;
  /** Called after every writer in the batch has sent. */
  sent?(): void;
}

/**
 * Holds the writes of one turn of the event loop until its end. Back-to-back writes wake the receiving process once,
 * whereas scattered writes would each wake it.
 */
export class WriteBatcher {
  /** Shared by the writers, so each must send what it has added before it returns. */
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
