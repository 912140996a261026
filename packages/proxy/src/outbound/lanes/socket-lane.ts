import type { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import type { Draft } from '../../draft.ts';
import { Outbox, type Sender } from '../../outbox.ts';
import type { Call, Flow, Lane, UpstreamRequest } from '../call.ts';
import { takesBody } from '../call.ts';
import type { Dialler, Dialling } from '../dialler.ts';
import type { UpstreamLimits } from '../limits.ts';
import { type AnswerListener, AnswerParser } from './answer-parser.ts';

const MAX_JOINED_BYTES = 8192;
/** A connection is given up this long before the upstream says that it will. */
const KEEP_ALIVE_MARGIN_MS = 500;
/** One for all connections: what is kept of a read is copied out before the next. */
const READ_BUFFER = Buffer.allocUnsafeSlow(64 * 1024);

/**
 * The usual methods, with no upgrade, `Expect`, trailers or chunked body. HEAD is left out: an upstream that wrongly
 * sends a body for it would answer the next request with those bytes.
 */
export function fitsSocketLane({ method, body, upgrade }: UpstreamRequest): boolean {
  if (upgrade !== undefined) return false;
  if (!body) return method === 'GET' || method === 'DELETE' || method === 'OPTIONS' || takesBody(method);
  return takesBody(method) && body.length !== undefined && !body.expectsContinue && body.trailers.length === 0;
}

/** HTTP/1.1 straight on the socket, for the requests that most are. */
export class SocketLane implements Lane {
  readonly dialler: Dialler;
  readonly limits: UpstreamLimits;
  readonly outbox = new Outbox();
  readonly #tickMs: number;
  /** The last in is the first out, so that spare connections get to time out. */
  #idle: Connection[] = [];
  #upkeep: NodeJS.Timeout | undefined;
  #retired = false;

  constructor(dialler: Dialler, limits: UpstreamLimits) {
    this.dialler = dialler;
    this.limits = limits;
    this.#tickMs = Math.ceil(Math.min(250, limits.poolIdleTimeoutMs / 4));
  }

  send(request: UpstreamRequest, call: Call): Flow {
    let pooled = request.fresh ? undefined : this.#idle.pop();
    while (pooled?.isClosed) pooled = this.#idle.pop();
    return (pooled ?? new Connection(this)).carry(request, call);
  }

  retire(): void {
    this.#retired = true;
    for (const connection of this.#idle.splice(0)) connection.abort();
  }

  release(connection: Connection, keepAliveMs: number): void {
    connection.idleMsLeft = Math.min(this.limits.poolIdleTimeoutMs, keepAliveMs - KEEP_ALIVE_MARGIN_MS);
    if (this.#retired || connection.idleMsLeft <= 0 || this.#idle.length >= this.limits.maxActive) connection.abort();
    else {
      this.#idle.push(connection);
      this.#upkeep ??= setInterval(() => this.#tend(), this.#tickMs).unref();
    }
  }

  #tend(): void {
    for (const connection of this.#idle) {
      connection.idleMsLeft -= this.#tickMs;
      if (connection.idleMsLeft <= 0) connection.abort();
    }
    this.#idle = this.#idle.filter(({ isClosed }) => !isClosed);
    if (this.#idle.length > 0) return;
    clearInterval(this.#upkeep);
    this.#upkeep = undefined;
  }
}

/** Gives the stream of a body that is still to come. */
function writeRequest(
  socket: Socket,
  draft: Draft,
  { method, target, host, lines, body, acceptsTrailers }: UpstreamRequest,
): Readable | undefined {
  const bytes = body?.held;
  const isJoined = bytes !== undefined && bytes.length <= MAX_JOINED_BYTES;
  const framing = takesBody(method) ? ['content-length', `${body?.length ?? 0}`] : [];
  if (acceptsTrailers) framing.push('TE', 'trailers');
  draft.addHead(`${method} ${target} HTTP/1.1\r\nhost: ${host}`, framing.length > 0 ? [...lines, ...framing] : lines);
  if (isJoined) draft.add(bytes);
  draft.sendTo(socket);
  if (bytes && !isJoined) socket.write(bytes);
  const upload = bytes ? undefined : body?.open();
  upload?.pipe(socket, { end: false });
  return upload;
}

class Connection implements Flow, Sender, AnswerListener {
  isClosed = false;
  idleMsLeft = 0;
  readonly #lane: SocketLane;
  readonly #parser: AnswerParser;
  #dialling: Dialling | undefined;
  #socket: Socket | undefined;
  #call: Call | undefined;
  #progress: Parameters<Call['failed']>[1] = 'unsent';
  #unsent: UpstreamRequest | undefined;
  #isNew = true;
  #upload: Readable | undefined;
  #isPaused = false;

  constructor(lane: SocketLane) {
    this.#lane = lane;
    this.#parser = new AnswerParser(this, lane.limits.maxHeaderBytes);
  }

  carry(request: UpstreamRequest, call: Call): Flow {
    this.#call = call;
    this.#unsent = request;
    this.#progress = 'unsent';
    this.#parser.expect();
    if (this.#socket) this.#lane.outbox.post(this);
    else this.#dial();
    return this;
  }

  send(): void {
    const request = this.#unsent;
    const socket = this.#socket;
    if (!request || !socket || this.isClosed) return;
    this.#unsent = undefined;
    this.#progress = this.#isNew ? 'sent' : 'stale';
    this.#isNew = false;
    this.#upload = writeRequest(socket, this.#lane.outbox.draft, request);
  }

  resume(): void {
    if (this.#isPaused) this.#socket?.resume();
    this.#isPaused = false;
  }

  abort(): void {
    this.#call = undefined;
    this.isClosed = true;
    this.#dialling?.cancel();
    this.#socket?.destroy();
  }

  informed(status: number, lines: string[]): void {
    this.#call?.informed(status, lines);
  }

  answered(status: number, reason: string, lines: string[]): void {
    this.#call?.answered(status, reason, lines, false);
  }

  received(chunk: Buffer): void {
    if (this.#call?.received(chunk) !== false || this.#isPaused) return;
    this.#isPaused = true;
    this.#socket?.pause();
  }

  #dial(): void {
    const onread = { buffer: READ_BUFFER, callback: (length: number): boolean => this.#read(length) };
    const dialled = (error: Error | null, socket: Socket | null): void => {
      this.#dialling = undefined;
      this.#socket = socket?.on('error', this.#fail).on('end', this.#ended).on('close', this.#ended);
      if (socket) this.send();
      else this.#fail(error);
    };
    this.#dialling = this.#lane.dialler.dial(['http/1.1'], dialled, onread);
  }

  #read(length: number): boolean {
    try {
      // They could be taken for the next caller's answer.
      if (!this.#call || this.#unsent) throw new Error('The upstream sent bytes that nobody asked for');
      this.#progress = 'sent';
      this.#parser.feed(READ_BUFFER, length);
    } catch (error) {
      this.#fail(error);
    }
    if (this.#parser.isOver) this.#complete(this.#parser.isReusable);
    return true;
  }

  #complete(isReusable: boolean): void {
    const call = this.#call;
    if (!call) return;
    const { lines: trailers, keepAliveMs } = this.#parser;
    this.#call = undefined;
    this.resume();
    // An upstream that answers before it has read the whole request would take the rest for the next one.
    const isSent = this.#socket?.writableLength === 0 && this.#upload?.readableEnded !== false;
    this.#upload = undefined;
    if (isReusable && isSent) this.#lane.release(this, keepAliveMs);
    else this.abort();
    call.completed(trailers.length > 0 ? trailers : undefined);
  }

  readonly #ended = (): void => {
    if (this.#parser.endsWithConnection) this.#complete(false);
    else this.#fail(new Error('The connection was closed'));
  };

  readonly #fail = (error: unknown): void => {
    const call = this.#call;
    this.abort();
    call?.failed(error, this.#progress);
  };
}
