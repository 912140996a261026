import type { Socket } from 'node:net';
import type { Dispatcher } from '../exchange/dispatcher.ts';
import type { Peer } from '../exchange/peer.ts';
import { readRequestLine } from '../exchange/request-line.ts';
import { HeaderList } from '../message/header-list.ts';
import { watchHalfClosed } from './half-close.ts';
import { readFastRequest } from './request-parser.ts';
import { FastWriter, type FastWriterOwner } from './response-writer.ts';
import { pushRead, READ_BUFFER, shareReads } from './shared-reads.ts';
import type { WriteBatcher } from './write-batcher.ts';

/** Reading stops while this much is buffered behind the current request. */
const MAX_UNREAD_BYTES = 64 * 1024;
/** Moving a connection has a cost, so one that keeps coming straight back to `node:http` stays there longer each time. */
const LONGEST_LOAN = 16;

/** The terms on which `node:http` gets a connection. */
export interface Loan {
  /** It serves at least so many. */
  readonly requests: number;
  /** Takes the socket back, between two requests. */
  end(): void;
}

export interface FastConnectionOwner {
  readonly dispatcher: Dispatcher;
  readonly batcher: WriteBatcher;
  readonly draining: boolean;
  responded(): void;
  closed(connection: FastConnection): void;
  /** Takes a paused socket, into which its unread bytes have been put back. */
  handOver(connection: FastConnection, socket: Socket, peer: Peer, loan: Loan): void;
  returned(connection: FastConnection): void;
}

/** A client's connection in the fast server. Its requests are served one at a time. */
export class FastConnection implements FastWriterOwner {
  readonly #socket: Socket;
  readonly #peer: Peer;
  readonly #owner: FastConnectionOwner;
  readonly #writer: FastWriter;
  #unread = '';
  /** A request is being served. Stays true while the connection is handed over. */
  #isBusy = false;
  #closes = false;
  #quietMs = 0;
  #nextLoan = 1;

  constructor(socket: Socket, peer: Peer, host: FastConnectionOwner) {
    this.#socket = socket;
    this.#peer = peer;
    this.#owner = host;
    this.#writer = new FastWriter(socket, this, host.batcher);
    shareReads(socket, this.#read);
    this.#listen();
  }

  isLastResponse(): boolean {
    this.#closes ||= this.#owner.draining;
    return this.#closes;
  }

  responded(): void {
    this.#owner.responded();
    if (this.#closes || (this.#unread === '' && this.#socket.readableEnded)) this.#socket.destroySoon();
    else if (this.#unread === '') this.#isBusy = false;
    else {
      this.#socket.resume();
      this.#serveUnread();
    }
  }

  /** Called every `elapsedMs`. */
  sweep(elapsedMs: number): void {
    const { idleTimeoutMs, sendTimeoutMs } = this.#owner.dispatcher.limits;
    if (this.#isBusy) this.#writer.watchForStall(sendTimeoutMs);
    else if (this.#quietMs >= idleTimeoutMs) this.#socket.destroy();
    else this.#quietMs += elapsedMs;
  }

  closeIfIdle(): void {
    if (!this.#isBusy) this.#socket.destroy();
  }

  #listen(): void {
    const socket = this.#socket;
    socket.on('data', this.#take).on('drain', this.#drained).on('end', this.#ended).on('close', this.#closed).resume();
  }

  #takeBack(): void {
    this.#isBusy = false;
    this.#quietMs = 0;
    this.#owner.returned(this);
    this.#listen();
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

  readonly #drained = (): void => this.#writer.drained();

  readonly #ended = (): void => {
    if (this.#isBusy) watchHalfClosed(this.#socket, this.#writer.hasBegun);
    else this.#socket.destroy();
  };

  readonly #closed = (): void => {
    this.#owner.closed(this);
    this.#writer.close(false);
  };

  #serveUnread(): void {
    const bytes = Buffer.from(this.#unread, 'latin1');
    this.#unread = '';
    this.#serve(bytes, bytes.length);
  }

  #serve(bytes: Buffer, end: number): void {
    this.#owner.dispatcher.guard(this.#socket, () => this.#parseAndServe(bytes, end));
  }

  #parseAndServe(bytes: Buffer, end: number): void {
    const { dispatcher } = this.#owner;
    this.#isBusy = true;
    const request = readFastRequest(bytes, end, dispatcher.limits.maxHeaderBytes);
    const line = request && readRequestLine(request, dispatcher.limits);
    const peer = this.#peer;
    if (!request || !line || line.error || dispatcher.internalHandler?.(line.path, line.host, peer.chain)) {
      this.#handOver(Buffer.from(bytes.subarray(0, end)));
      return;
    }
    const { method, target, host, rawHeaders, closes, bodyStart } = request;
    this.#closes = closes;
    this.#nextLoan = 1;
    this.#quietMs = 0;
    const body = end > bodyStart ? Buffer.from(bytes.subarray(bodyStart, end)) : undefined;
    const incoming = {
      method,
      target,
      host,
      headers: new HeaderList(rawHeaders),
      peer,
      body,
      upgrade: undefined,
      grpc: false,
    };
    dispatcher.receive(incoming, line, this.#writer, undefined, 'fast');
  }

  #handOver(unread: Buffer): void {
    const socket = this.#socket;
    socket.off('data', this.#take).off('drain', this.#drained).off('end', this.#ended).off('close', this.#closed);
    const hasEnded = socket.readableEnded;
    if (!hasEnded) socket.pause().unshift(unread);
    this.#owner.handOver(this, socket, this.#peer, { requests: this.#nextLoan, end: () => this.#takeBack() });
    this.#nextLoan = Math.min(LONGEST_LOAN, 2 * this.#nextLoan);
    if (!hasEnded) return;
    // `unshift` does not work on a stream that has ended.
    socket.emit('data', unread);
    socket.emit('end');
  }
}
