import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { writeFieldLines } from '../../message/field-lines.ts';
import { HeaderList } from '../../message/header-list.ts';
import type { Outbox, Sender } from '../../outbox.ts';
import { statusLine } from '../http1-wire.ts';
import { startSendTimer } from '../send-timer.ts';
import type { Wire, WireListener } from '../wire.ts';

/** Up to here, copying a chunk into the head's text is cheaper than a second buffer in the write. */
const MAX_JOINED_BYTES = 8192;

export interface PlainWireOwner {
  /** The answer that begins now is the last on this connection. */
  isLastAnswer(): boolean;
  answered(): void;
}

/** Writes the answers of one connection, one after another, each in as few writes as it can. */
export class PlainWire implements Wire, Sender {
  readonly #socket: Socket;
  readonly #owner: PlainWireOwner;
  readonly #outbox: Outbox;
  #listener: WireListener | undefined;
  #unsent = '';
  /** -1 where the body is chunked. */
  #unwritten = 0;
  #isPosted = false;
  #isWhole = false;
  #stopSendTimer: (() => void) | undefined;

  constructor(socket: Socket, owner: PlainWireOwner, outbox: Outbox) {
    this.#outbox = outbox;
    this.#socket = socket;
    this.#owner = owner;
  }

  watch(listener: WireListener): void {
    this.#listener = listener;
  }

  inform(status: number, lines: string[]): void {
    this.#socket.write(`${statusLine(status)}\r\n${writeFieldLines(lines)}\r\n`, 'latin1');
  }

  begin(status: number, reason: string | undefined, lines: string[], length: number | undefined, last: boolean): void {
    const fields = new HeaderList(lines);
    const isChunked = length === undefined && !last;
    if (!isChunked && fields.header('trailer') !== undefined) fields.removeHeader('trailer');
    let head = `${statusLine(status, reason)}\r\n${writeFieldLines(lines)}`;
    if (length !== undefined) head += `Content-Length: ${length}\r\n`;
    if (fields.header('date') === undefined) head += `Date: ${new Date().toUTCString()}\r\n`;
    if (this.#owner.isLastAnswer()) head += 'Connection: close\r\n';
    this.#unsent = head + (isChunked ? 'Transfer-Encoding: chunked\r\n\r\n' : '\r\n');
    this.#unwritten = last ? 0 : (length ?? -1);
    if (last) this.end(undefined);
    // A stream's head must not wait for its first event.
    else if (isChunked) this.#post();
  }

  write(chunk: Uint8Array): boolean {
    const { length } = chunk;
    const isChunked = this.#unwritten < 0;
    if (length === 0) return true;
    if (isChunked) this.#unsent += `${length.toString(16)}\r\n`;
    else if (length <= this.#unwritten) this.#unwritten -= length;
    else throw new Error('An answer is longer than its Content-Length');
    if (this.#unsent.length + length <= MAX_JOINED_BYTES && chunk instanceof Buffer) {
      this.#unsent += isChunked ? `${chunk.toString('latin1')}\r\n` : chunk.toString('latin1');
      if (this.#unwritten !== 0) this.#post();
    } else this.#writeLarge(chunk, isChunked);
    return !this.#socket.writableNeedDrain;
  }

  end(trailers: string[] | undefined): void {
    if (this.#unwritten > 0) {
      this.cut();
      return;
    }
    const ending = this.#unwritten < 0 ? `0\r\n${trailers ? writeFieldLines(trailers) : ''}\r\n` : '';
    this.#unsent += ending;
    this.#isWhole = true;
    this.#post();
  }

  send(): void {
    this.#isPosted = false;
    if (this.#isWhole) this.#socket.write(this.#unsent, 'latin1', this.#delivered);
    else this.#flush();
    this.#isWhole = false;
    this.#unsent = '';
  }

  cut(): void {
    this.#flush();
    this.#socket.destroy();
  }

  switchProtocols(): Duplex {
    throw new Error('A plain request asks for no upgrade');
  }

  /** The socket has taken all that was written. */
  drained(): void {
    this.#caughtUp();
    this.#listener?.drained();
  }

  /** Called at intervals, so that an answer which goes out at once costs no timer. */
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
    this.#owner.answered();
  };

  #writeLarge(chunk: Uint8Array, isChunked: boolean): void {
    const socket = this.#socket;
    socket.cork();
    this.#flush();
    socket.write(chunk);
    if (isChunked) socket.write('\r\n', 'latin1');
    socket.uncork();
  }

  #post(): void {
    if (this.#isPosted) return;
    this.#isPosted = true;
    this.#outbox.post(this);
  }

  #flush(): void {
    if (this.#unsent !== '') this.#socket.write(this.#unsent, 'latin1');
    this.#unsent = '';
  }

  #caughtUp(): void {
    this.#stopSendTimer?.();
    this.#stopSendTimer = undefined;
  }
}
