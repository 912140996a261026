import type { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import type { Release } from '../message/release.ts';
import {
  type Connector,
  type PendingDial,
  type RequestHandle,
  type ResponseHandler,
  type Transport,
  takesBody,
  type UpstreamRequest,
} from '../transport.ts';
import type { UpstreamLimits } from '../upstream-limits.ts';
import { LARGEST_CHUNK } from './chunk-pool.ts';
import { type ParserListener, ResponseParser } from './response-parser.ts';
import { type BatchedWriter, WriteBatcher } from './write-batcher.ts';
import type { WriteBuffer } from './write-buffer.ts';

const MAX_JOINED_BYTES = 8192;
/** An idle connection is closed this long before the upstream's `Keep-Alive` timeout. */
const KEEP_ALIVE_MARGIN_MS = 500;
/** Shared by all connections, so whatever is kept from a read must be copied before the next. */
const READ_BUFFER = Buffer.allocUnsafeSlow(LARGEST_CHUNK);

/**
 * The usual methods, with no upgrade, `Expect`, trailers or chunked body. HEAD is left out: an upstream that wrongly
 * sends a body for it would answer the next request with those bytes.
 */
export function fitsFastClient({ method, body, upgrade }: UpstreamRequest): boolean {
  if (upgrade !== undefined) return false;
  if (!body) return method === 'GET' || method === 'DELETE' || method === 'OPTIONS' || takesBody(method);
  return takesBody(method) && body.length !== undefined && !body.expectsContinue && body.trailers.length === 0;
}

/** The fast HTTP/1.1 client: writes and parses ordinary requests directly on the socket, without `node:http`. */
export class FastClient implements Transport {
  readonly dialer: Connector;
  readonly limits: UpstreamLimits;
  readonly batcher = new WriteBatcher();
  readonly #tickMs: number;
  /** Last in, first out, so that spare connections time out. */
  #idle: Connection[] = [];
  #sweepTimer: NodeJS.Timeout | undefined;
  #retired = false;

  constructor(dialer: Connector, limits: UpstreamLimits) {
    this.dialer = dialer;
    this.limits = limits;
    this.#tickMs = Math.ceil(Math.min(250, limits.poolIdleTimeoutMs / 4));
  }

  send(request: UpstreamRequest, handler: ResponseHandler): RequestHandle {
    let pooled = request.fresh ? undefined : this.#idle.pop();
    while (pooled?.isClosed) pooled = this.#idle.pop();
    return (pooled ?? new Connection(this)).start(request, handler);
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
      this.#sweepTimer ??= setInterval(() => this.#sweep(), this.#tickMs).unref();
    }
  }

  #sweep(): void {
    for (const connection of this.#idle) {
      connection.idleMsLeft -= this.#tickMs;
      if (connection.idleMsLeft <= 0) connection.abort();
    }
    this.#idle = this.#idle.filter(({ isClosed }) => !isClosed);
    if (this.#idle.length > 0) return;
    clearInterval(this.#sweepTimer);
    this.#sweepTimer = undefined;
  }
}

/** Returns the body's stream, if the body is still being uploaded. */
function writeRequest(
  socket: Socket,
  buffer: WriteBuffer,
  { method, target, host, rawHeaders, body, acceptsTrailers }: UpstreamRequest,
): Readable | undefined {
  const bytes = body?.held;
  const isJoined = bytes !== undefined && bytes.length <= MAX_JOINED_BYTES;
  const framing = takesBody(method) ? ['content-length', `${body?.length ?? 0}`] : [];
  if (acceptsTrailers) framing.push('TE', 'trailers');
  buffer.addHead(
    `${method} ${target} HTTP/1.1\r\nhost: ${host}`,
    framing.length > 0 ? [...rawHeaders, ...framing] : rawHeaders,
  );
  if (isJoined) buffer.add(bytes);
  buffer.sendTo(socket);
  if (bytes && !isJoined) socket.write(bytes);
  const upload = bytes ? undefined : body?.open();
  upload?.pipe(socket, { end: false });
  return upload;
}

class Connection implements RequestHandle, BatchedWriter, ParserListener {
  isClosed = false;
  idleMsLeft = 0;
  readonly #client: FastClient;
  readonly #parser: ResponseParser;
  #pendingDial: PendingDial | undefined;
  #socket: Socket | undefined;
  #handler: ResponseHandler | undefined;
  #progress: Parameters<ResponseHandler['onError']>[1] = 'unsent';
  #unsent: UpstreamRequest | undefined;
  #isNew = true;
  #upload: Readable | undefined;
  #isPaused = false;

  constructor(client: FastClient) {
    this.#client = client;
    this.#parser = new ResponseParser(this, client.limits.maxHeaderBytes);
  }

  start(request: UpstreamRequest, handler: ResponseHandler): RequestHandle {
    this.#handler = handler;
    this.#unsent = request;
    this.#progress = 'unsent';
    this.#parser.expect();
    if (this.#socket) this.#client.batcher.post(this);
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
    this.#upload = writeRequest(socket, this.#client.batcher.buffer, request);
  }

  resume(): void {
    if (this.#isPaused) this.#socket?.resume();
    this.#isPaused = false;
  }

  abort(): void {
    this.#handler = undefined;
    this.isClosed = true;
    this.#pendingDial?.cancel();
    this.#socket?.destroy();
  }

  onInterim(status: number, rawHeaders: string[]): void {
    this.#handler?.onInterim(status, rawHeaders);
  }

  onHead(status: number, reason: string, rawHeaders: string[]): void {
    this.#handler?.onHead(status, reason, rawHeaders, false);
  }

  onData(chunk: Buffer, release?: Release): void {
    if (this.#handler?.onData(chunk, release) !== false || this.#isPaused) return;
    this.#isPaused = true;
    this.#socket?.pause();
  }

  #dial(): void {
    const onread = { buffer: READ_BUFFER, callback: (length: number): boolean => this.#read(length) };
    const onDial = (error: Error | null, socket: Socket | null): void => {
      this.#pendingDial = undefined;
      this.#socket = socket?.on('error', this.#fail).on('end', this.#ended).on('close', this.#ended);
      if (socket) this.send();
      else this.#fail(error);
    };
    this.#pendingDial = this.#client.dialer.dial(['http/1.1'], onDial, onread);
  }

  #read(length: number): boolean {
    try {
      // Unsolicited bytes could be mistaken for the next request's response.
      if (!this.#handler || this.#unsent) throw new Error('The upstream sent bytes while no request was open');
      this.#progress = 'sent';
      this.#parser.feed(READ_BUFFER, length);
    } catch (error) {
      this.#fail(error);
    }
    if (this.#parser.isOver) this.#complete(this.#parser.isReusable);
    return true;
  }

  #complete(isReusable: boolean): void {
    const handler = this.#handler;
    if (!handler) return;
    const { rawHeaders: trailers, keepAliveMs } = this.#parser;
    this.#handler = undefined;
    this.resume();
    // An upstream that responds before reading the whole request would read the rest as the next request.
    const isSent = this.#socket?.writableLength === 0 && this.#upload?.readableEnded !== false;
    this.#upload = undefined;
    if (isReusable && isSent) this.#client.release(this, keepAliveMs);
    else this.abort();
    handler.onComplete(trailers.length > 0 ? trailers : undefined);
  }

  readonly #ended = (): void => {
    if (this.#parser.endsWithConnection) this.#complete(false);
    else this.#fail(new Error('The connection was closed'));
  };

  readonly #fail = (error: unknown): void => {
    const handler = this.#handler;
    this.abort();
    handler?.onError(error, this.#progress);
  };
}
