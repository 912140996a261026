import { createServer, type IncomingMessage, type Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { ErrorCode } from '@conclave/core';
import { type Dispatcher, normalTarget } from '../exchange/dispatcher.ts';
import type { Peer } from '../exchange/peer.ts';
import { readRequestLine } from '../exchange/request-line.ts';
import { BorrowedSocket } from '../fast/borrowed-socket.ts';
import { watchHalfClosed } from '../fast/half-close.ts';
import { rawHead, statusLine } from '../fast/head.ts';
import type { Loan } from '../fast/server-connection.ts';
import { HeaderList } from '../message/header-list.ts';
import { REQUEST_ID } from '../message/request-id.ts';
import { http1Error, http1Request } from './http1-request.ts';
import { type Http1Policy, Http1Writer } from './http1-writer.ts';
import { discardRest, endWith, lingerOnClose } from './lingering.ts';
import { Pipeline } from './pipeline.ts';
import { observeUnparsed } from './unparsed.ts';
import { closeUnlessReadAlone, hasBody, isDeclined } from './upgrade-offer.ts';

const PARSER_ERRORS: Readonly<Record<string, ErrorCode>> = {
  HPE_HEADER_OVERFLOW: 'headers_too_large',
  ERR_HTTP_REQUEST_TIMEOUT: 'request_timeout',
};

interface Connection {
  readonly peer: Peer;
  readonly pipeline: Pipeline;
  latest: ServerResponse | undefined;
  /** The byte offset of the next request on the socket. Valid only while every request has offered an upgrade. */
  offset: number;
  onEnd(): void;
  /** Set where the fast server wants the connection back. */
  readonly loan: Loan | undefined;
  borrowed?: BorrowedSocket;
  requests: number;
}

/** Serves HTTP/1.0 and 1.1 on connections that the listener has accepted. */
export class Http1Server implements Http1Policy {
  draining = false;
  readonly sendTimeoutMs: number;
  readonly #dispatcher: Dispatcher;
  readonly #server: Server;
  readonly #connections = new WeakMap<Socket, Connection>();
  #respondedLately = true;

  constructor(dispatcher: Dispatcher) {
    const { limits } = dispatcher;
    this.#dispatcher = dispatcher;
    this.sendTimeoutMs = limits.sendTimeoutMs;
    this.#server = createServer({
      maxHeaderSize: limits.maxHeaderBytes,
      headersTimeout: limits.headersTimeoutMs,
      keepAliveTimeout: limits.idleTimeoutMs,
      connectionsCheckingInterval: Math.min(1000, Math.ceil(limits.headersTimeoutMs / 4)),
      // An upload may take any time, so long as it moves.
      requestTimeout: 0,
      requireHostHeader: false,
    });
    // Node would silently drop headers beyond its count. Their total size is already bounded.
    this.#server.maxHeadersCount = 0;
    Object.assign(this.#server, {
      // Otherwise Node ends a connection at the client's FIN, whatever responses are due.
      httpAllowHalfOpen: true,
      // From version 26, Node goes on to parse the body of an upgrade request, so that request cannot be fed in again.
      shouldUpgradeCallback: (request: IncomingMessage) => !hasBody(request),
    });
    const rejectUnparsed = (socket: Socket, code: ErrorCode): void =>
      dispatcher.guard(socket, () => this.#rejectUnparsed(socket, code));
    this.#server
      .on('request', (request, response) => this.#enqueue(request, response))
      .on('checkContinue', (request, response) => this.#enqueue(request, response))
      .on('checkExpectation', (request, response) => this.#enqueue(request, response, undefined, 'expectation_failed'))
      .on('upgrade', (request, socket, early) => dispatcher.guard(socket, () => this.#upgrade(request, early)))
      .on('connect', ({ socket }) => rejectUnparsed(socket, 'not_implemented'))
      .on('clientError', (error: NodeJS.ErrnoException, socket) =>
        rejectUnparsed(socket as Socket, PARSER_ERRORS[error.code ?? ''] ?? 'malformed_request'),
      );
    // This server has no port of its own, and only this event starts Node's header timeout.
    this.#server.emit('listening');
  }

  accept(socket: Socket, peer: Peer, loan?: Loan): void {
    const pipeline = new Pipeline(socket, this.#dispatcher.limits.maxConcurrentStreams);
    const onEnd = (): void => {
      if (pipeline.current && socket.writable) watchHalfClosed(socket, pipeline.current.headersSent);
    };
    const offset = socket.bytesRead - socket.readableLength;
    const connection: Connection = { peer, pipeline, latest: undefined, offset, onEnd, loan, requests: 0 };
    const attach = (): void => {
      this.#server.emit('connection', socket);
      socket.on('end', onEnd).resume();
    };
    this.#connections.set(socket, connection);
    if (loan) connection.borrowed = new BorrowedSocket(socket, attach);
    else attach();
  }

  responded(request: IncomingMessage): void {
    this.#respondedLately = true;
    if (!request.complete) discardRest(request, this.#dispatcher.limits.bodyTimeoutMs);
    const { socket } = request;
    const connection = this.#connections.get(socket);
    if (!connection?.loan || connection.requests < connection.loan.requests) return;
    const later = (): void => void setImmediate(() => this.#giveBackIfIdle(socket, connection));
    if (request.complete) later();
    else request.once('end', later);
  }

  upgraded(socket: Socket): void {
    // From here on the tunnel passes a FIN along, and a half-close probe would corrupt its stream.
    socket.off('end', (this.#connections.get(socket) as Connection).onEnd);
  }

  /** Called at intervals while draining. A client that just got a response may have its next request in flight. */
  closeQuietConnections(): void {
    if (!this.#respondedLately) this.closeIdleConnections();
    this.#respondedLately = false;
  }

  closeIdleConnections(): void {
    this.#server.closeIdleConnections();
  }

  close(): void {
    this.#server.close();
  }

  /** A byte of the next request that the parser has already taken would be lost, and the rest misread. */
  #giveBackIfIdle(socket: Socket, connection: Connection): void {
    const { borrowed, loan, latest, requests } = connection;
    const isBetween = borrowed?.requestsBegun === requests && latest?.closed && latest.req.readableEnded;
    const isOpen = socket.writable && socket.readable && socket.readableLength + socket.writableLength === 0;
    if (!isBetween || !isOpen || latest.req.headers.upgrade !== undefined) return;
    if (this.#connections.get(socket) !== connection) return;
    this.#connections.delete(socket);
    borrowed.takeBack();
    loan?.end();
  }

  #enqueue(request: IncomingMessage, response: ServerResponse, upgrade?: string, known?: ErrorCode): void {
    const connection = this.#connections.get(request.socket) as Connection;
    connection.latest = response;
    connection.requests++;
    if (upgrade === undefined && request.headers.upgrade !== undefined && hasBody(request))
      closeUnlessReadAlone(request, response, connection.offset, (end) => {
        connection.offset = end;
        response.shouldKeepAlive = !this.draining;
      });
    connection.pipeline.add(request, response, () =>
      this.#dispatcher.guard(request.socket, () => this.#serve(request, response, connection.peer, upgrade, known)),
    );
  }

  #serve(request: IncomingMessage, response: ServerResponse, peer: Peer, upgrade?: string, known?: ErrorCode): void {
    const dispatcher = this.#dispatcher;
    const incoming = http1Request(request, peer, upgrade);
    if (incoming.body) lingerOnClose(request);
    const line = readRequestLine(incoming, dispatcher.limits);
    const protocolError = http1Error(request, incoming);
    if (protocolError || this.draining) response.shouldKeepAlive = false;
    const error = protocolError ?? known ?? line.error;
    const handler = error ? undefined : dispatcher.internalHandler?.(line.path, line.host, peer.chain);
    if (!handler) {
      dispatcher.receive(incoming, line, new Http1Writer(request, response, this), error, 'http1');
      return;
    }
    request.url = normalTarget(line);
    if (line.host !== incoming.host) {
      request.headers.host = line.host;
      new HeaderList(request.rawHeaders).setHeader('host', line.host);
    }
    if (incoming.body) {
      if (incoming.body.expectsContinue) response.writeContinue();
      response.setTimeout(dispatcher.limits.bodyTimeoutMs, () => request.complete || request.socket.destroy());
    }
    response.once('close', () => this.responded(request));
    dispatcher.serveInternal(handler, request, response);
  }

  #upgrade(request: IncomingMessage, early: Buffer): void {
    const { socket } = request;
    const connection = this.#connections.get(socket) as Connection;
    if (connection.latest && !connection.latest.closed) {
      // Node has let go of the connection while an earlier response is still being written to it.
      socket.destroy();
      return;
    }
    const headers = new HeaderList(request.rawHeaders.slice());
    const protocols = headers.joined('upgrade', ', ') ?? '';
    socket.setTimeout(0);
    if (isDeclined(request, protocols)) {
      // Node has stopped parsing, so the request is fed in again without its `Upgrade` header.
      socket.off('end', connection.onEnd);
      headers.removeHeader('upgrade');
      const head = rawHead(`${request.method} ${request.url} HTTP/${request.httpVersion}`, headers.raw);
      socket.unshift(Buffer.concat([head, early]));
      socket.pause();
      process.nextTick(() => this.accept(socket, connection.peer, connection.loan));
      return;
    }
    if (early.length > 0) socket.unshift(early);
    this.#enqueue(request, responseOn(socket, request), protocols);
  }

  #rejectUnparsed(socket: Socket, code: ErrorCode): void {
    if (socket.writableEnded) return;
    const { latest, peer, pipeline } = this.#connections.get(socket) ?? {};
    if (code === 'request_timeout' && latest && pipeline?.isPaused) {
      // The head is late because reading is paused. The client gets the pending responses, and resends the rest.
      latest.shouldKeepAlive = false;
      return;
    }
    const inUse = latest && !latest.closed && (latest.headersSent || latest.req.complete);
    if (!socket.writable || inUse) {
      socket.destroy();
      return;
    }
    const { status, contentType, body } = this.#dispatcher.errorFormat.gateway(code);
    const rawHeaders = [
      'Content-Type',
      contentType,
      'Content-Length',
      `${Buffer.byteLength(body)}`,
      'Connection',
      'close',
    ];
    const { observer } = this.#dispatcher;
    // An error in a body belongs to a request that is already observed.
    if (observer && peer && (!latest || latest.closed))
      rawHeaders.push(
        REQUEST_ID,
        observeUnparsed(observer, peer, { status, error: code, bytesOut: Buffer.byteLength(body) }),
      );
    endWith(socket, Buffer.concat([rawHead(statusLine(status), rawHeaders), Buffer.from(body)]));
  }
}

/** An ordinary response on a socket that Node has handed over for an upgrade, in case the upgrade fails. */
function responseOn(socket: Socket, request: IncomingMessage): ServerResponse {
  const response = new ServerResponse(request);
  response.shouldKeepAlive = false;
  response.assignSocket(socket);
  response.on('finish', () => socket.destroySoon());
  socket.on('drain', () => response.emit('drain'));
  return response;
}
