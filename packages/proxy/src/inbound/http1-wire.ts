import { type IncomingMessage, type ServerResponse, STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { TLSSocket } from 'node:tls';
import { HeaderList, pairsOf } from '../message/header-list.ts';
import { startSendTimer } from './send-timer.ts';
import type { Wire, WireListener } from './wire.ts';

const NO_BYTES = Buffer.alloc(0);
const NOT_A_REASON = /[^\t\x20-\x7e\x80-\xff]/;

/** The state of the server that an answer has to respect. */
export interface Http1Policy {
  readonly draining: boolean;
  readonly sendTimeoutMs: number;
  /** Called as each answer ends. */
  answered(request: IncomingMessage): void;
  /** Called as a connection leaves HTTP. */
  switched(socket: Socket): void;
}

export function rawHead(firstLine: string, lines: readonly string[]): Buffer {
  const fields = pairsOf(lines).map(([name, value]) => `${name}: ${value}\r\n`);
  return Buffer.from(`${firstLine}\r\n${fields.join('')}\r\n`, 'latin1');
}

function reasonFor(status: number, given: string | undefined): string {
  return given && !NOT_A_REASON.test(given) ? given : (STATUS_CODES[status] ?? '');
}

export function statusLine(status: number, reason?: string): string {
  return status === 200 && reason === 'OK' ? 'HTTP/1.1 200 OK' : `HTTP/1.1 ${status} ${reasonFor(status, reason)}`;
}

export class Http1Wire implements Wire {
  readonly #request: IncomingMessage;
  readonly #response: ServerResponse;
  readonly #policy: Http1Policy;
  #listener: WireListener | undefined;
  #stopSendTimer: (() => void) | undefined;
  #unwritten = Number.POSITIVE_INFINITY;
  #lastChunk: Uint8Array | undefined;
  #watchesDrain = false;
  #stalled = false;
  #switched = false;

  constructor(request: IncomingMessage, response: ServerResponse, policy: Http1Policy) {
    this.#request = request;
    this.#response = response;
    this.#policy = policy;
  }

  watch(listener: WireListener): void {
    this.#listener = listener;
    const closed = (): void => this.#closed();
    this.#response.on('close', closed);
    if (this.#response.socket) return;
    // An answer that waits its turn in a pipeline is not told when the connection goes.
    const { socket } = this.#request;
    socket.setMaxListeners(0).once('close', closed);
    this.#response.once('socket', () => socket.off('close', closed));
  }

  inform(status: number, lines: string[]): void {
    // https://www.rfc-editor.org/rfc/rfc9110#section-15.2
    if (this.#request.httpVersionMinor === 0) return;
    if (status === 100) this.#response.writeContinue();
    else this.#response.socket?.write(rawHead(statusLine(status), lines));
  }

  begin(status: number, reason: string | undefined, lines: string[], length: number | undefined, last: boolean): void {
    const response = this.#response;
    if (this.#policy.draining) response.shouldKeepAlive = false;
    // Node throws at a promise of trailers that the framing cannot keep.
    if (last || length !== undefined || this.#request.httpVersionMinor === 0)
      new HeaderList(lines).removeHeader('trailer');
    // Last, since Node re-encodes a Content-Disposition that follows it.
    if (length !== undefined) lines.push('Content-Length', String(length));
    response.writeHead(status, reasonFor(status, reason), lines);
    this.#unwritten = length ?? Number.POSITIVE_INFINITY;
    if (last) response.end();
    // A stream's head must not wait for its first event. Unlike `flushHeaders`, this shares a packet with it.
    else if (length === undefined) response.write(NO_BYTES);
  }

  write(chunk: Uint8Array): boolean {
    this.#unwritten -= chunk.length;
    // Node takes a last chunk more cheaply along with the end, which is about to follow.
    if (this.#unwritten === 0) this.#lastChunk ??= chunk;
    if (this.#unwritten === 0 || this.#response.write(chunk)) return true;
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
    // Where the end of the connection is the end of the body, only a reset shows that something is missing.
    if (socket && this.#request.httpVersionMinor === 0 && !(socket instanceof TLSSocket)) socket.resetAndDestroy();
    else {
      socket?.uncork();
      this.#response.destroy();
    }
  }

  switchProtocols(lines: string[]): Duplex {
    const socket: Socket = this.#request.socket;
    this.#switched = true;
    this.#policy.switched(socket);
    socket.write(rawHead(statusLine(101), lines));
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
    listener.closed(this.#switched || (this.#response.writableFinished && !this.#stalled));
    this.#policy.answered(this.#request);
  }
}
