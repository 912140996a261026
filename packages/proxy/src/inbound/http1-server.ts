import { createServer, type IncomingMessage, type Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { type ErrorCode, gatewayAnswer } from '@conclave/core';
import { HeaderList } from '../message/header-list.ts';
import { REQUEST_ID } from '../message/request-id.ts';
import { http1Arrival, http1Fault } from './http1-arrival.ts';
import { type Http1Policy, Http1Wire, rawHead, statusLine } from './http1-wire.ts';
import { closeGently, discardRest, endWith } from './lingering.ts';
import type { Peer } from './peer.ts';
import { normalTarget, type Reception } from './reception.ts';
import { readRequestLine } from './request-line.ts';
import { observeUnparsed } from './unparsed.ts';

const PARSER_FAULTS: Readonly<Record<string, ErrorCode>> = {
  HPE_HEADER_OVERFLOW: 'headers_too_large',
  ERR_HTTP_REQUEST_TIMEOUT: 'request_timeout',
};
// A tunnel that carries HTTP would take later requests around every rule.
const CARRIES_HTTP = /(?:^|,)\s*(?:h2c?|http|tls)\s*(?:$|[,/])/i;

interface Connection {
  readonly peer: Peer;
  latest: ServerResponse | undefined;
}

/** Serves HTTP/1.0 and 1.1 on connections that the listener has accepted. */
export class Http1Server implements Http1Policy {
  draining = false;
  readonly sendTimeoutMs: number;
  readonly #reception: Reception;
  readonly #server: Server;
  readonly #connections = new WeakMap<Socket, Connection>();
  #answeredLately = true;

  constructor(reception: Reception) {
    const { limits } = reception;
    this.#reception = reception;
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
    // Node would silently drop the lines beyond its count. Their size is bounded already.
    this.#server.maxHeadersCount = 0;
    this.#server
      .on('request', (request, response) => this.#serve(request, response))
      .on('checkContinue', (request, response) => this.#serve(request, response))
      .on('checkExpectation', (request, response) => this.#serve(request, response, undefined, 'expectation_failed'))
      .on('upgrade', (request, _socket, early) => this.#upgrade(request, early))
      .on('connect', ({ socket }) => this.#turnAway(socket, 'not_implemented'))
      .on('clientError', (error: NodeJS.ErrnoException, socket) =>
        this.#turnAway(socket as Socket, PARSER_FAULTS[error.code ?? ''] ?? 'malformed_request'),
      );
    // This server has no port of its own, and it is this event that starts its watch on slow heads.
    this.#server.emit('listening');
  }

  accept(socket: Socket, peer: Peer): void {
    this.#connections.set(socket, { peer, latest: undefined });
    this.#server.emit('connection', socket);
    socket.resume();
  }

  answered(request: IncomingMessage): void {
    this.#answeredLately = true;
    if (!request.complete) discardRest(request, this.#reception.limits.bodyTimeoutMs);
  }

  /** Called at intervals while draining. A client that has just been answered may have its next request on the way. */
  closeQuietConnections(): void {
    if (!this.#answeredLately) this.#server.closeIdleConnections();
    this.#answeredLately = false;
  }

  close(): void {
    this.#server.close();
  }

  #serve(request: IncomingMessage, response: ServerResponse, upgrade?: string, known?: ErrorCode): void {
    const reception = this.#reception;
    const connection = this.#connections.get(request.socket) as Connection;
    connection.latest = response;
    const arrival = http1Arrival(request, connection.peer, upgrade);
    if (arrival.body) closeGently(request);
    const line = readRequestLine(arrival, reception.limits.maxUrlBytes);
    const unsound = http1Fault(request, arrival);
    if (unsound || this.draining) response.shouldKeepAlive = false;
    const fault = unsound ?? known ?? line.fault;
    const diverted = fault ? undefined : reception.divert?.(line.path, line.host, arrival.peer.chain);
    if (!diverted) {
      reception.receive(arrival, line, new Http1Wire(request, response, this), fault);
      return;
    }
    request.url = normalTarget(line);
    if (arrival.body) {
      if (arrival.body.expectsContinue) response.writeContinue();
      response.setTimeout(reception.limits.bodyTimeoutMs, () => request.complete || request.socket.destroy());
    }
    response.once('close', () => this.answered(request));
    if (reception.observer) response.setHeader(REQUEST_ID, reception.observer.newRequestId());
    diverted(request, response);
  }

  #upgrade(request: IncomingMessage, early: Buffer): void {
    const { socket } = request;
    const connection = this.#connections.get(socket) as Connection;
    if (connection.latest && !connection.latest.closed) {
      // Node has let go of the connection while an earlier answer is still being written to it.
      socket.destroy();
      return;
    }
    const headers = new HeaderList(request.rawHeaders.slice());
    const protocols = headers.joined('upgrade', ', ') ?? '';
    const hasBody = headers.header('transfer-encoding') || Number(headers.header('content-length'));
    socket.setTimeout(0);
    if (hasBody || CARRIES_HTTP.test(protocols) || request.httpVersionMinor === 0) {
      // The offer is declined, as it may be. Node has stopped parsing, so it is given the request again without it.
      headers.removeHeader('upgrade');
      const head = rawHead(`${request.method} ${request.url} HTTP/${request.httpVersion}`, headers.lines);
      socket.unshift(Buffer.concat([head, early]));
      socket.pause();
      process.nextTick(() => this.accept(socket, connection.peer));
      return;
    }
    if (early.length > 0) socket.unshift(early);
    this.#serve(request, answerOn(socket, request), protocols);
  }

  #turnAway(socket: Socket, code: ErrorCode): void {
    if (socket.writableEnded) return;
    const { latest, peer } = this.#connections.get(socket) ?? {};
    const inUse = latest && !latest.closed && (latest.headersSent || latest.req.complete);
    if (!socket.writable || inUse) {
      socket.destroy();
      return;
    }
    const { status, contentType, body } = gatewayAnswer(this.#reception.errorStyle, code);
    const lines = ['Content-Type', contentType, 'Content-Length', `${Buffer.byteLength(body)}`, 'Connection', 'close'];
    const { observer } = this.#reception;
    // A fault in a body belongs to a request that is observed already.
    if (observer && peer && (!latest || latest.closed))
      lines.push(
        REQUEST_ID,
        observeUnparsed(observer, peer, { status, error: code, bytesOut: Buffer.byteLength(body) }),
      );
    endWith(socket, Buffer.concat([rawHead(statusLine(status), lines), Buffer.from(body)]));
  }
}

/** An ordinary answer on a connection that Node has handed over, in case the upgrade does not happen. */
function answerOn(socket: Socket, request: IncomingMessage): ServerResponse {
  const response = new ServerResponse(request);
  response.shouldKeepAlive = false;
  response.assignSocket(socket);
  response.on('finish', () => socket.destroySoon());
  socket.on('drain', () => response.emit('drain'));
  return response;
}
