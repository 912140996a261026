import type { Socket } from 'node:net';

/** Equal to the listener's backlog. The main process serves further connections itself. */
const MAX_QUEUED = 4096;

export interface Recipient {
  /** The worker accepts new connections. */
  readonly isOpen: boolean;
  /** The worker did not accept its last connection in time, and has sent nothing since. */
  readonly isStalled: boolean;
  /** A connection would have to wait behind a long message. */
  readonly isReceiving: boolean;
  /** False if the worker has not accepted the socket, which is then still unread. */
  handOver(socket: Socket): Promise<boolean>;
}

interface Connection {
  readonly socket: Socket;
  serveHere(): void;
}

/**
 * Hands new connections to the workers round robin, one at a time to each, so that none queues behind a frozen worker.
 */
export class Dispatcher {
  readonly #workers: () => Recipient[];
  readonly #queue: Connection[] = [];
  readonly #handing = new Map<Recipient, Promise<void>>();
  #turn = 0;

  constructor(workers: () => Recipient[]) {
    this.#workers = workers;
  }

  /** Calls `serveHere` if no worker can take the socket. */
  take(socket: Socket, serveHere: () => void): void {
    if (this.#queue.length >= MAX_QUEUED) serveHere();
    else this.#queue.push({ socket, serveHere });
    this.#dispatch();
  }

  /** Resolves once every connection has found its process. */
  async settled(): Promise<void> {
    while (this.#handing.size > 0) await Promise.all(this.#handing.values());
  }

  #dispatch(): void {
    const fit = this.#workers().filter(({ isOpen, isStalled, isReceiving }) => isOpen && !isStalled && !isReceiving);
    if (fit.length === 0) for (const { serveHere } of this.#queue.splice(0)) serveHere();
    for (let tried = 0; tried < fit.length && this.#queue.length > 0; tried++) {
      const worker = fit[this.#turn++ % fit.length] as Recipient;
      if (!this.#handing.has(worker))
        this.#handing.set(worker, this.#handOver(worker, this.#queue.shift() as Connection));
    }
  }

  async #handOver(worker: Recipient, connection: Connection): Promise<void> {
    // This closes our descriptor only.
    if (await worker.handOver(connection.socket)) connection.socket.destroy();
    else this.#queue.unshift(connection);
    this.#handing.delete(worker);
    this.#dispatch();
  }
}
