import type { Socket } from 'node:net';
import type { Dispatcher } from '../exchange/dispatcher.ts';
import type { Peer } from '../exchange/peer.ts';
import { FastConnection, type FastConnectionOwner, type Loan } from './server-connection.ts';
import { WriteBatcher } from './write-batcher.ts';

type Fallback = (socket: Socket, peer: Peer, loan: Loan) => void;

/**
 * The fast server: serves ordinary HTTP/1.1 requests without `node:http`. At the first other request, or one that has
 * not arrived whole and alone, the connection moves to `node:http`, and comes back between two requests. So the fast
 * server rejects nothing itself, and never waits for the rest of a message.
 */
export class FastServer implements FastConnectionOwner {
  draining = false;
  readonly dispatcher: Dispatcher;
  readonly batcher = new WriteBatcher();
  readonly #fallback: Fallback;
  readonly #connections = new Set<FastConnection>();
  readonly #sweepTimer: NodeJS.Timeout;
  #respondedLately = true;

  constructor(dispatcher: Dispatcher, fallback: Fallback) {
    const { idleTimeoutMs, sendTimeoutMs } = dispatcher.limits;
    const intervalMs = Math.ceil(Math.min(1000, idleTimeoutMs / 4, sendTimeoutMs / 4));
    this.dispatcher = dispatcher;
    this.#fallback = fallback;
    this.#sweepTimer = setInterval(() => {
      for (const connection of this.#connections) connection.sweep(intervalMs);
    }, intervalMs).unref();
  }

  accept(socket: Socket, peer: Peer): void {
    this.#connections.add(new FastConnection(socket, peer, this));
  }

  responded(): void {
    this.#respondedLately = true;
  }

  closed(connection: FastConnection): void {
    this.#connections.delete(connection);
  }

  handOver(connection: FastConnection, socket: Socket, peer: Peer, loan: Loan): void {
    this.#connections.delete(connection);
    this.#fallback(socket, peer, loan);
  }

  returned(connection: FastConnection): void {
    this.#connections.add(connection);
    this.responded();
  }

  /** Called at intervals while draining. A client that just got a response may have its next request in flight. */
  closeQuietConnections(): void {
    if (!this.#respondedLately) this.closeIdleConnections();
    this.#respondedLately = false;
  }

  closeIdleConnections(): void {
    for (const connection of this.#connections) connection.closeIfIdle();
  }

  close(): void {
    clearInterval(this.#sweepTimer);
  }
}
