import type { RequestListener } from 'node:http';
import {
  createServer,
  Http2ServerRequest,
  Http2ServerResponse,
  type IncomingHttpHeaders,
  type Http2Server as NodeHttp2Server,
  type ServerHttp2Session,
  type ServerHttp2Stream,
} from 'node:http2';
import type { Socket } from 'node:net';
import type { ErrorCode } from '@conclave/core';
import { isGrpcType } from '../message/grpc.ts';
import { HeaderList } from '../message/header-list.ts';
import { withoutPseudoHeaders } from '../message/http2-fields.ts';
import { CONNECTION_WINDOW_BYTES, sessionOptions } from '../message/http2-session.ts';
import { Http2Wire } from './http2-wire.ts';
import type { Peer } from './peer.ts';
import { normalTarget, type Reception } from './reception.ts';
import { readRequestLine } from './request-line.ts';
import type { Arrival, BodySource } from './wire.ts';

/** Serves HTTP/2 on connections that the listener has accepted. */
export class Http2Server {
  readonly #reception: Reception;
  readonly #server: NodeHttp2Server;
  readonly #sessions = new Set<ServerHttp2Session>();
  #draining = false;

  constructor(reception: Reception) {
    const { maxHeaderBytes, maxConcurrentStreams } = reception.limits;
    this.#reception = reception;
    this.#server = createServer(sessionOptions(maxHeaderBytes, { maxConcurrentStreams }));
  }

  accept(socket: Socket, peer: Peer): void {
    // Node takes this flag for a handshake that is still going on, and only clears it on servers of its own.
    Object.assign(socket, { secureConnecting: false });
    this.#server.once('session', (session) => this.#attend(session, peer)).emit('connection', socket);
  }

  drain(): void {
    this.#draining = true;
    for (const session of this.#sessions) session.close();
  }

  #attend(session: ServerHttp2Session, peer: Peer): void {
    let running = 0;
    const idle = setTimeout(() => running > 0 || session.destroy(), this.#reception.limits.idleTimeoutMs);
    this.#sessions.add(session);
    session.setLocalWindowSize(CONNECTION_WINDOW_BYTES);
    session.on('close', () => {
      clearTimeout(idle);
      this.#sessions.delete(session);
    });
    session.on('stream', (stream: ServerHttp2Stream, fields: IncomingHttpHeaders, _flags: number, raw?: string[]) => {
      running++;
      // Whatever the error was, `close` follows and ends the exchange.
      stream.on('error', () => {}).on('close', () => --running > 0 || session.destroyed || idle.refresh());
      this.#reception.guard(stream, () => this.#serve(stream, fields, raw ?? [], peer));
      if (this.#draining) session.close();
    });
  }

  #serve(stream: ServerHttp2Stream, fields: IncomingHttpHeaders, raw: string[], peer: Peer): void {
    const reception = this.#reception;
    const arrival = http2Arrival(stream, fields, raw, peer);
    const line = readRequestLine(arrival, reception.limits);
    const fault = http2Fault(fields) ?? line.fault;
    const diverted = fault ? undefined : reception.divert?.(line.path, line.host, arrival.peer.chain);
    if (!diverted) {
      // Not reading is how a gRPC client holds back a stream.
      const wire = new Http2Wire(stream, arrival.grpc ? { ...reception.limits, sendTimeoutMs: 0 } : reception.limits);
      reception.receive(arrival, line, wire, fault);
      return;
    }
    const request = new Http2ServerRequest(stream, { ...fields, ':path': normalTarget(line) }, {}, raw);
    const response = new Http2ServerResponse(stream);
    if (arrival.body?.expectsContinue) response.writeContinue();
    if (arrival.body) stream.setTimeout(reception.limits.bodyTimeoutMs, () => request.complete || stream.destroy());
    reception.serveDiverted(diverted, ...([request, response] as unknown as Parameters<RequestListener>));
  }
}

function http2Arrival(
  stream: ServerHttp2Stream,
  fields: IncomingHttpHeaders,
  raw: string[],
  peer: Peer,
): Arrival<BodySource> {
  const headers = new HeaderList(withoutPseudoHeaders(raw));
  const host = fields[':authority'] ?? fields.host ?? '';
  headers.removeHeader('host');
  headers.lines.push('host', host);
  // HTTP/1.1 allows one Cookie line: https://www.rfc-editor.org/rfc/rfc9113#section-8.2.3
  if (fields.cookie !== undefined) {
    headers.removeHeader('cookie');
    headers.lines.push('cookie', fields.cookie);
  }
  return {
    method: fields[':method'] ?? '',
    target: fields[':path'] ?? '',
    host,
    headers,
    peer,
    body: bodyOf(stream, fields),
    upgrade: undefined,
    grpc: isGrpcType(fields['content-type']),
  };
}

function bodyOf(stream: ServerHttp2Stream, fields: IncomingHttpHeaders): BodySource | undefined {
  const length = fields['content-length'] === undefined ? undefined : Number(fields['content-length']);
  if (stream.endAfterHeaders || length === 0) return undefined;
  let trailers: string[] = [];
  stream.on('trailers', (_fields: unknown, _flags: number, raw?: string[]) => {
    trailers = raw ?? [];
  });
  return { stream, length, expectsContinue: fields.expect !== undefined, trailers: () => trailers };
}

function http2Fault(fields: IncomingHttpHeaders): ErrorCode | undefined {
  const method = fields[':method'] ?? '';
  // Node's clients put a method in upper case, so `delete` would pass a rule on `DELETE` and then become one.
  if (method === 'CONNECT' || !/^[A-Z][A-Z_-]*$/.test(method)) return 'not_implemented';
  return fields.expect === undefined || /^100-continue$/i.test(fields.expect) ? undefined : 'expectation_failed';
}
