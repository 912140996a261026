import type { Socket } from 'node:net';
import { HeaderList } from '../../message/header-list.ts';
import type { Outbox } from '../../outbox.ts';
import { watchHalfClosed } from '../half-close.ts';
import type { Peer } from '../peer.ts';
import type { Reception } from '../reception.ts';
import { readRequestLine } from '../request-line.ts';
import { readPlainRequest } from './request.ts';
import { pushRead, READ_BUFFER, shareReads } from './shared-reads.ts';
import { PlainWire, type PlainWireOwner } from './wire.ts';

/** Reading stops while so much waits behind the request that is being answered. */
const MAX_UNREAD_BYTES = 64 * 1024;

export interface PlainHost {
  readonly reception: Reception;
  readonly outbox: Outbox;
  readonly draining: boolean;
  answered(): void;
  closed(connection: PlainConnection): void;
  /** Takes a paused socket, into which its unread bytes have been put back. */
  handOver(connection: PlainConnection, socket: Socket, peer: Peer): void;
}

/** A client's connection, for as long as all of its requests are plain. They are answered one at a time. */
export class PlainConnection implements PlainWireOwner {
  readonly #socket: Socket;
  readonly #peer: Peer;
  readonly #host: PlainHost;
  readonly #wire: PlainWire;
  #unread = '';
  /** Also for good, once the connection has been handed over. */
  #isBusy = false;
  #closes = false;
  #quietMs = 0;

  constructor(socket: Socket, peer: Peer, host: PlainHost) {
    this.#socket = socket;
    this.#peer = peer;
    this.#host = host;
    this.#wire = new PlainWire(socket, this, host.outbox);
    shareReads(socket, this.#read);
    socket.on('data', this.#take).on('drain', this.#drained).on('end', this.#ended).on('close', this.#closed).resume();
  }

  isLastAnswer(): boolean {
    this.#closes ||= this.#host.draining;
    return this.#closes;
  }

  answered(): void {
    this.#host.answered();
    if (this.#closes || (this.#unread === '' && this.#socket.readableEnded)) this.#socket.destroySoon();
    else if (this.#unread === '') this.#isBusy = false;
    else {
      this.#socket.resume();
      this.#serveUnread();
    }
  }

  /** Called every `elapsedMs`. */
  tend(elapsedMs: number): void {
    const { idleTimeoutMs, sendTimeoutMs } = this.#host.reception.limits;
    if (this.#isBusy) this.#wire.watchForStall(sendTimeoutMs);
    else if (this.#quietMs >= idleTimeoutMs) this.#socket.destroy();
    else this.#quietMs += elapsedMs;
  }

  closeIfIdle(): void {
    if (!this.#isBusy) this.#socket.destroy();
  }

  readonly #read = (length: number): boolean => {
    const socket = this.#socket;
    if (this.#isBusy || socket.readableLength > 0) return pushRead(socket, length);
    this.#serve(READ_BUFFER, length);
    return true;
  };

  readonly #take = (chunk: Buffer): void => {
    this.#unread += chunk.toString('latin1');
    if (!this.#isBusy) this.#serveUnread();
    else if (this.#unread.length > MAX_UNREAD_BYTES) this.#socket.pause();
  };

  readonly #drained = (): void => this.#wire.drained();

  readonly #ended = (): void => {
    if (this.#isBusy) watchHalfClosed(this.#socket, this.#wire.hasBegun);
    else this.#socket.destroy();
  };

  readonly #closed = (): void => {
    this.#host.closed(this);
    this.#wire.close(false);
  };

  #serveUnread(): void {
    const bytes = Buffer.from(this.#unread, 'latin1');
    this.#unread = '';
    this.#serve(bytes, bytes.length);
  }

  #serve(bytes: Buffer, end: number): void {
    this.#host.reception.guard(this.#socket, () => this.#parseAndServe(bytes, end));
  }

  #parseAndServe(bytes: Buffer, end: number): void {
    const { reception } = this.#host;
    this.#isBusy = true;
    const request = readPlainRequest(bytes, end, reception.limits.maxHeaderBytes);
    const line = request && readRequestLine(request, reception.limits);
    const peer = this.#peer;
    if (!request || !line || line.fault || reception.divert?.(line.path, line.host, peer.chain)) {
      this.#handOver(Buffer.from(bytes.subarray(0, end)));
      return;
    }
    const { method, target, host, lines, closes, bodyStart } = request;
    this.#closes = closes;
    this.#quietMs = 0;
    const body = end > bodyStart ? Buffer.from(bytes.subarray(bodyStart, end)) : undefined;
    const arrival = {
      method,
      target,
      host,
      headers: new HeaderList(lines),
      peer,
      body,
      upgrade: undefined,
      grpc: false,
    };
    reception.receive(arrival, line, this.#wire, undefined);
  }

  #handOver(unread: Buffer): void {
    const socket = this.#socket;
    socket.off('data', this.#take).off('drain', this.#drained).off('end', this.#ended).off('close', this.#closed);
    const hasEnded = socket.readableEnded;
    if (!hasEnded) socket.pause().unshift(unread);
    this.#host.handOver(this, socket, this.#peer);
    if (!hasEnded) return;
    // A stream that has ended takes nothing back.
    socket.emit('data', unread);
    socket.emit('end');
  }
}
