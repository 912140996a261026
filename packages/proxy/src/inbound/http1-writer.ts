import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { TLSSocket } from 'node:tls';
import type { ResponseWriter, WriterListener } from '../exchange/protocol.ts';
import { rawHead, reasonFor, statusLine } from '../fast/head.ts';
import { HeaderList, pairsOf } from '../message/header-list.ts';
import type { Release } from '../message/release.ts';
import { startSendTimer } from '../message/send-timer.ts';

const NO_BYTES = Buffer.alloc(0);

/** What a response needs from its server. */
export interface Http1Policy {
  readonly draining: boolean;
  readonly sendTimeoutMs: number;
  /** Called as each response ends. */
  responded(request: IncomingMessage): void;
  /** Called as a connection leaves HTTP. */
  upgraded(socket: Socket): void;
}

export class Http1Writer implements ResponseWriter {
  readonly #request: IncomingMessage;
  readonly #response: ServerResponse;
  readonly #policy: Http1Policy;
  #listener: WriterListener | undefined;
  #stopSendTimer: (() => void) | undefined;
  #unwritten = Number.POSITIVE_INFINITY;
  #lastChunk: Uint8Array | undefined;
  #watchesDrain = false;
  #stalled = false;
  #upgraded = false;

  constructor(request: IncomingMessage, response: ServerResponse, policy: Http1Policy) {
    this.#request = request;
    this.#response = response;
    this.#policy = policy;
  }

  watch(listener: WriterListener): void {
    this.#listener = listener;
    const closed = (): void => this.#closed();
    this.#response.on('close', closed);
    if (this.#response.socket) return;
    // A response that is queued in a pipeline gets no event when the connection closes.
    const { socket } = this.#request;
    socket.setMaxListeners(0).once('close', closed);
    this.#response.once('socket', () => socket.off('close', closed));
  }

  inform(status: number, rawHeaders: string[]): void {
    // https://www.rfc-editor.org/rfc/rfc9110#section-15.2
    if (this.#request.httpVersionMinor === 0) return;
    if (status === 100) this.#response.writeContinue();
    else this.#response.socket?.write(rawHead(statusLine(status), rawHeaders));
  }

  begin(
    status: number,
    reason: string | undefined,
    rawHeaders: string[],
    length: number | undefined,
    last: boolean,
  ): void {
    const response = this.#response;
    if (this.#policy.draining) response.shouldKeepAlive = false;
    // Node throws at a `Trailer` header unless the body is chunked.
    if (last || length !== undefined || this.#request.httpVersionMinor === 0)
      new HeaderList(rawHeaders).removeHeader('trailer');
    // Added last, since Node re-encodes a Content-Disposition that follows Content-Length.
    if (length !== undefined) rawHeaders.push('Content-Length', String(length));
    response.writeHead(status, reasonFor(status, reason), rawHeaders);
    this.#unwritten = length ?? Number.POSITIVE_INFINITY;
    if (last) response.end();
    // A stream's head must not wait for its first event. Unlike `flushHeaders`, this lets the two share a packet.
    else if (length === undefined) response.write(NO_BYTES);
  }

  write(chunk: Uint8Array, release?: Release): boolean {
    this.#unwritten -= chunk.length;
    // Passing the last chunk to `end`, which is about to follow, is cheaper than a write of its own.
    if (this.#unwritten === 0) this.#lastChunk ??= chunk;
    if (this.#unwritten === 0 || this.#response.write(chunk, release)) return true;
    this.#awaitClient();
    return false;
  }

  end(trailers: string[] | undefined): void {
    if (trailers) this.#response.addTrailers(pairsOf(trailers));
    this.#response.end(this.#lastChunk);
    if (!this.#response.writableFinished) this.#awaitClient();
  }

  cut(): void {
    const { socket } = this.#response;
    // If the body is delimited by the end of the connection, only a reset shows that it is incomplete.
    if (socket && this.#request.httpVersionMinor === 0 && !(socket instanceof TLSSocket)) socket.resetAndDestroy();
    else {
      socket?.uncork();
      this.#response.destroy();
    }
  }

  switchProtocols(rawHeaders: string[]): Duplex {
    const socket: Socket = this.#request.socket;
    this.#upgraded = true;
    this.#policy.upgraded(socket);
    socket.write(rawHead(statusLine(101), rawHeaders));
    return socket;
  }

  #awaitClient(): void {
    const response = this.#response;
    if (response.socket) {
      this.#stopSendTimer ??= startSendTimer(response.socket, this.#policy.sendTimeoutMs, () => {
        this.#stalled = true;
        this.cut();
      });
    }
    if (this.#watchesDrain) return;
    this.#watchesDrain = true;
    response.on('drain', () => {
      this.#caughtUp();
      this.#listener?.drained();
    });
    // Before Node's own listener, which sets the timeout for an idle connection.
    response.prependListener('finish', () => this.#caughtUp());
  }

  #caughtUp(): void {
    this.#stopSendTimer?.();
    this.#stopSendTimer = undefined;
  }

  #closed(): void {
    const listener = this.#listener;
    this.#listener = undefined;
    if (!listener) return;
    listener.closed(this.#upgraded || (this.#response.writableFinished && !this.#stalled));
    this.#policy.responded(this.#request);
  }
}
