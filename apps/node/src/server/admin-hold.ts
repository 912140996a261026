import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { ConclaveError } from '@conclave/core';

const MAX_WAIT_MS = 10_000;

/** Holds admin requests back while a starting node may yet find that its secret is wrong. */
export class AdminHold {
  #isOpen = false;
  readonly #decided = new AbortController();
  readonly #decision = once(this.#decided.signal, 'abort');

  constructor(stopping: AbortSignal) {
    stopping.addEventListener('abort', () => this.#decided.abort());
  }

  readonly open = (): void => {
    this.#isOpen = true;
    this.#decided.abort();
  };

  /** Throws `node_starting` if the node stops instead, or takes too long. */
  readonly pass = async (): Promise<void> => {
    if (!this.#decided.signal.aborted) await Promise.race([this.#decision, sleep(MAX_WAIT_MS, null, { ref: false })]);
    if (!this.#isOpen) throw new ConclaveError('node_starting');
  };
}
