import type { Socket } from 'node:net';
import { Outbox } from '../../outbox.ts';
import type { Peer } from '../peer.ts';
import type { Reception } from '../reception.ts';
import { PlainConnection, type PlainHost } from './connection.ts';

/**
 * The front lane: it serves plain HTTP/1.1 requests without `node:http`. At the first request that is anything else,
 * or that has not arrived whole and alone, the connection goes to `node:http` for good. So this lane refuses nothing itself, and
 * never waits for the rest of a message.
 */
export class PlainServer implements PlainHost {
  draining = false;
  readonly reception: Reception;
  readonly outbox = new Outbox();
  readonly #fallback: (socket: Socket, peer: Peer) => void;
  readonly #connections = new Set<PlainConnection>();
  readonly #upkeep: NodeJS.Timeout;
  #answeredLately = true;

  constructor(reception: Reception, fallback: (socket: Socket, peer: Peer) => void) {
    const { idleTimeoutMs, sendTimeoutMs } = reception.limits;
    const intervalMs = Math.ceil(Math.min(1000, idleTimeoutMs / 4, sendTimeoutMs / 4));
    this.reception = reception;
    this.#fallback = fallback;
    this.#upkeep = setInterval(() => {
      for (const connection of this.#connections) connection.tend(intervalMs);
    }, intervalMs).unref();
  }

  accept(socket: Socket, peer: Peer): void {
    this.#connections.add(new PlainConnection(socket, peer, this));
  }

  answered(): void {
    this.#answeredLately = true;
  }

  closed(connection: PlainConnection): void {
    this.#connections.delete(connection);
  }

  handOver(connection: PlainConnection, socket: Socket, peer: Peer): void {
    this.#connections.delete(connection);
    this.#fallback(socket, peer);
  }

  /** Called at intervals while draining. A client that has just been answered may have its next request on the way. */
  closeQuietConnections(): void {
    if (!this.#answeredLately) for (const connection of this.#connections) connection.closeIfIdle();
    this.#answeredLately = false;
  }

  close(): void {
    clearInterval(this.#upkeep);
  }
}
