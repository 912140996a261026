import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import type { ResponseWriter, WriterListener } from '../exchange/protocol.ts';
import { HeaderList } from '../message/header-list.ts';
import type { Release } from '../message/release.ts';
import { startSendTimer } from '../message/send-timer.ts';
import { rawHead, statusLine } from './head.ts';
import type { BatchedWriter, WriteBatcher } from './write-batcher.ts';
import type { WriteBuffer } from './write-buffer.ts';

/** Up to this size, copying a chunk behind the head is cheaper than writing a second buffer. */
const MAX_JOINED_BYTES = 8192;

export interface FastWriterOwner {
  /** The response that begins now is the last on this connection. */
  isLastResponse(): boolean;
  responded(): void;
}

/** Writes the responses of one connection, one after another, each in as few writes as it can. */
export class FastWriter implements ResponseWriter, BatchedWriter {
  readonly #socket: Socket;
  readonly #owner: FastWriterOwner;
  readonly #batcher: WriteBatcher;
  #listener: WriterListener | undefined;
  #statusLine = '';
  #unsentHead: string[] | undefined;
  #unsentBody: (string | Uint8Array)[] | undefined;
  #unsentBytes = 0;
  /** Body bytes still due; -1 if the body is chunked. */
  #unwritten = 0;
  #hasBegun = false;
  #isPosted = false;
  #isWhole = false;
  #isDelivered = false;
  #stopSendTimer: (() => void) | undefined;

  constructor(socket: Socket, owner: FastWriterOwner, batcher: WriteBatcher) {
    this.#batcher = batcher;
    this.#socket = socket;
    this.#owner = owner;
  }

  /** Some of the response has been written. */
  get hasBegun(): boolean {
    return this.#hasBegun && this.#unsentHead === undefined;
  }

  watch(listener: WriterListener): void {
    this.#listener = listener;
    this.#hasBegun = false;
  }

  inform(status: number, rawHeaders: string[]): void {
    this.#socket.write(rawHead(statusLine(status), rawHeaders));
  }

  begin(
    status: number,
    reason: string | undefined,
    rawHeaders: string[],
    length: number | undefined,
    last: boolean,
  ): void {
    const fields = new HeaderList(rawHeaders);
    const isChunked = length === undefined && !last;
    if (!isChunked && fields.header('trailer') !== undefined) fields.removeHeader('trailer');
    if (length !== undefined) rawHeaders.push('Content-Length', `${length}`);
    if (fields.header('date') === undefined) rawHeaders.push('Date', new Date().toUTCString());
    if (this.#owner.isLastResponse()) rawHeaders.push('Connection', 'close');
    if (isChunked) rawHeaders.push('Transfer-Encoding', 'chunked');
    this.#statusLine = statusLine(status, reason);
    this.#unsentHead = rawHeaders;
    this.#hasBegun = true;
    this.#unwritten = last ? 0 : (length ?? -1);
    if (last) this.end(undefined);
    // A stream's head must not wait for its first event.
    else if (isChunked) this.#post();
  }

  write(chunk: Uint8Array, release?: Release): boolean {
    const { length } = chunk;
    const isChunked = this.#unwritten < 0;
    if (length === 0) return true;
    if (isChunked) this.#hold(`${length.toString(16)}\r\n`);
    else if (length <= this.#unwritten) this.#unwritten -= length;
    else throw new Error('A response is longer than its Content-Length');
    if (this.#unsentBytes + length <= MAX_JOINED_BYTES) {
      this.#hold(chunk);
      if (isChunked) this.#hold('\r\n');
      if (this.#unwritten !== 0) this.#post();
    } else this.#writeLarge(chunk, isChunked, release);
    return !this.#socket.writableNeedDrain;
  }

  end(trailers: string[] | undefined): void {
    if (this.#unwritten > 0) {
      this.cut();
      return;
    }
    if (this.#unwritten < 0) this.#hold(rawHead('0', trailers ?? []));
    this.#isWhole = true;
    this.#post();
  }

  send(): void {
    const isWhole = this.#isWhole;
    this.#isPosted = this.#isWhole = false;
    if (isWhole) this.#isDelivered = this.#buffered().sendTo(this.#socket, this.#delivered);
    else this.#flush();
  }

  sent(): void {
    if (!this.#isDelivered) return;
    this.#isDelivered = false;
    this.#delivered();
  }

  cut(): void {
    this.#flush();
    this.#socket.destroy();
  }

  switchProtocols(): Duplex {
    throw new Error('The fast server takes no upgrade requests');
  }

  /** The socket has taken all that was written. */
  drained(): void {
    this.#caughtUp();
    this.#listener?.drained();
  }

  /** Called at intervals, so that a response which goes out at once costs no timer. */
  watchForStall(timeoutMs: number): void {
    if (this.#socket.writableLength === 0) this.#caughtUp();
    else this.#stopSendTimer ??= startSendTimer(this.#socket, timeoutMs, () => this.#socket.destroy());
  }

  close(delivered: boolean): void {
    const listener = this.#listener;
    this.#listener = undefined;
    this.#caughtUp();
    listener?.closed(delivered);
  }

  readonly #delivered = (error?: Error | null): void => {
    if (error || this.#socket.destroyed) return;
    this.close(true);
    this.#owner.responded();
  };

  #writeLarge(chunk: Uint8Array, isChunked: boolean, release: Release | undefined): void {
    const socket = this.#socket;
    socket.cork();
    this.#flush();
    socket.write(chunk, release);
    if (isChunked) socket.write('\r\n', 'latin1');
    socket.uncork();
  }

  #post(): void {
    if (this.#isPosted) return;
    this.#isPosted = true;
    this.#batcher.post(this);
  }

  #hold(piece: string | Uint8Array): void {
    this.#unsentBytes += piece.length;
    if (this.#unsentBody) this.#unsentBody.push(piece);
    else this.#unsentBody = [piece];
  }

  #buffered(): WriteBuffer {
    const { buffer } = this.#batcher;
    if (this.#unsentHead) buffer.addHead(this.#statusLine, this.#unsentHead);
    if (this.#unsentBody) for (const piece of this.#unsentBody) buffer.add(piece);
    this.#unsentHead = this.#unsentBody = undefined;
    this.#unsentBytes = 0;
    return buffer;
  }

  #flush(): void {
    if (this.#unsentHead || this.#unsentBody) this.#buffered().sendTo(this.#socket);
  }

  #caughtUp(): void {
    this.#stopSendTimer?.();
    this.#stopSendTimer = undefined;
  }
}
