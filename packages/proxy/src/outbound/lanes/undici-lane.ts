import type { Socket } from 'node:net';
import { undici } from '@conclave/core';
import type { Client, Dispatcher } from 'undici';
import type { Call, Flow, Lane, UpstreamRequest } from '../call.ts';
import type { Dialled, Dialler, Dialling } from '../dialler.ts';
import type { UpstreamLimits } from '../limits.ts';

const CONTINUE = Buffer.from('HTTP/1.1 100');
/** What an unasked `100` is turned into. It has no meaning of its own. */
const DISGUISED_CONTINUE = 109;

/**
 * Ordinary HTTP/1.1 requests, where the socket lane is off. It keeps one undici `Client` a connection, not a `Pool`, in order to
 * know whether a request went out on a reused connection, and to find an idle one without a search.
 */
export class UndiciLane implements Lane {
  readonly #dialler: Dialler;
  readonly #limits: UpstreamLimits;
  /** The last in is the first out, so that spare connections get to time out. */
  readonly #idle: Connection[] = [];
  #retired = false;

  constructor(dialler: Dialler, limits: UpstreamLimits) {
    this.#dialler = dialler;
    this.#limits = limits;
  }

  send(request: UpstreamRequest, call: Call): Flow {
    const pooled = request.fresh ? undefined : this.#idle.pop();
    return (pooled ?? new Connection(this.#dialler, this.#limits, this.#release)).send(request, call);
  }

  retire(): void {
    this.#retired = true;
    for (const connection of this.#idle.splice(0)) connection.abort();
  }

  readonly #release = (connection: Connection): void => {
    if (this.#retired || this.#idle.length >= this.#limits.maxActive) connection.abort();
    else this.#idle.push(connection);
  };
}

/** Uses the handler methods that give raw lines. The newer ones build an object, and lose case and order. */
class Connection implements Dispatcher.DispatchHandler, Flow {
  readonly #client: Client;
  readonly #release: (connection: Connection) => void;
  #dialling: Dialling | undefined;
  #socket: Socket | undefined;
  #call: Call | undefined;
  #resume: (() => void) | undefined;
  #reused = false;
  #sent = false;
  #heard = false;
  #dispatching = false;

  constructor(dialler: Dialler, limits: UpstreamLimits, release: (connection: Connection) => void) {
    this.#release = release;
    // The dialler decides where it goes. Under `https:`, undici would reconnect whenever the Host header changes.
    this.#client = new (undici().Client)('http://upstream', {
      connect: (_options, done) => this.#dial(dialler, done),
      headersTimeout: 0,
      bodyTimeout: 0,
      keepAliveTimeout: limits.poolIdleTimeoutMs,
      keepAliveMaxTimeout: limits.poolIdleTimeoutMs,
      keepAliveTimeoutThreshold: 500,
      maxHeaderSize: limits.maxHeaderBytes,
    });
  }

  send({ method, target, host, lines, body, acceptsTrailers }: UpstreamRequest, call: Call): Flow {
    this.#call = call;
    this.#reused = true;
    this.#sent = false;
    this.#heard = false;
    const headers = ['host', host, ...lines];
    if (acceptsTrailers) headers.push('TE', 'trailers');
    if (body) headers.push('content-length', String(body.length));
    this.#dispatching = true;
    this.#client.dispatch({ method, path: target, headers, body: body ? (body.held ?? body.open()) : null }, this);
    this.#dispatching = false;
    return this;
  }

  resume(): void {
    this.#resume?.();
  }

  abort(): void {
    this.#call = undefined;
    this.#client.destroy(null, () => {});
    this.#dialling?.cancel();
    this.#socket?.destroy();
  }

  onConnect(): void {
    this.#sent = true;
  }

  onHeaders(status: number, raw: Buffer[], resume: () => void, reason: string): boolean {
    this.#resume = resume;
    if (status >= 200) this.#call?.answered(status, reason, textOf(raw), false);
    else if (status !== DISGUISED_CONTINUE) this.#call?.informed(status, textOf(raw));
    return true;
  }

  onData(chunk: Buffer): boolean {
    return chunk.length === 0 || (this.#call?.received(chunk) ?? true);
  }

  onComplete(trailers: (Buffer | string)[] | null): void {
    const call = this.#call;
    if (!call) return;
    this.#call = undefined;
    this.#release(this);
    call.completed(trailers?.length ? textOf(trailers) : undefined);
  }

  onError(error: Error): void {
    if (this.#dispatching) {
      process.nextTick(() => this.onError(error));
      return;
    }
    const call = this.#call;
    this.abort();
    call?.failed(error, this.#sent ? (this.#reused && !this.#heard ? 'stale' : 'sent') : 'unsent');
  }

  #dial(dialler: Dialler, done: Dialled): void {
    this.#reused = false;
    this.#dialling = dialler.dial(['http/1.1'], (...result) => {
      if (result[1]) this.#adopt(result[1]);
      done(...result);
    });
  }

  #adopt(socket: Socket): void {
    const { read } = socket;
    socket.read = (size) => this.#overhear(read.call(socket, size));
    // undici takes a reset for the proper end of a body that has no length.
    socket.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code === 'ECONNRESET' && this.#heard && this.#call) this.onError(error);
    });
    this.#socket = socket;
  }

  /** undici hangs up on a `100` that it did not ask for, which a client must accept (RFC 9110, section 15.2). */
  #overhear(chunk: Buffer | null): Buffer | null {
    if (chunk === null || this.#heard) return chunk;
    this.#heard = true;
    const isContinue = chunk[9] === CONTINUE[9] && CONTINUE.equals(chunk.subarray(0, CONTINUE.length));
    if (isContinue) chunk.write(String(DISGUISED_CONTINUE), 9, 'latin1');
    return chunk;
  }
}

function textOf(raw: readonly (Buffer | string)[]): string[] {
  return raw.map((part) => part.toString('latin1'));
}
