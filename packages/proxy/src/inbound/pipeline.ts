import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

const SAFE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS', 'TRACE']);
/** Reading stops while this many requests wait. Node still parses what it has already read, 64 KiB at most. */
const MAX_WAITING = 32;

interface Entry {
  readonly isSafe: boolean;
  readonly response: ServerResponse;
  start(): void;
}

/**
 * Orders pipelined HTTP/1 requests, which `node:http` would start all at once. Safe methods run in parallel, up to a
 * bound, and any other runs alone: https://www.rfc-editor.org/rfc/rfc9112#section-9.3.2
 */
export class Pipeline {
  readonly #socket: Socket;
  readonly #maxRunning: number;
  readonly #running: Entry[] = [];
  readonly #waiting: Entry[] = [];
  #isPaused = false;

  constructor(socket: Socket, maxRunning: number) {
    this.#socket = socket;
    this.#maxRunning = maxRunning;
  }

  /** The response that is next on the wire. */
  get current(): ServerResponse | undefined {
    return this.#running[0]?.response;
  }

  get isPaused(): boolean {
    return this.#isPaused;
  }

  /** Calls `start` now or later, or never if the connection ends first. */
  add({ method = '' }: IncomingMessage, response: ServerResponse, start: () => void): void {
    this.#waiting.push({ isSafe: SAFE_METHODS.has(method), response, start });
    this.#advance();
  }

  #advance(): void {
    const running = this.#running;
    for (let next = this.#waiting[0]; next && this.#socket.writable; next = this.#waiting[0]) {
      if (running[0] && !(running[0].isSafe && next.isSafe && running.length < this.#maxRunning)) break;
      this.#waiting.shift();
      running.push(next);
      next.response.on('close', this.#ended);
      next.start();
    }
    const isFull = this.#waiting.length >= MAX_WAITING;
    if (isFull === this.#isPaused) return;
    this.#isPaused = isFull;
    if (isFull) this.#socket.on('resume', this.#pauseAgain).pause();
    else this.#socket.off('resume', this.#pauseAgain).resume();
  }

  /** Responses end in the order of their requests. */
  readonly #ended = (): void => {
    this.#running.shift();
    this.#advance();
  };

  /**
   * Node resumes after each request, and stops reading only at a `pause` event, which a paused stream does not emit.
   */
  readonly #pauseAgain = (): void => {
    if (this.#socket.isPaused()) this.#socket.emit('pause');
    else this.#socket.pause();
  };
}
