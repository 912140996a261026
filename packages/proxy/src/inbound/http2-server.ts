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
import { type Dispatcher, normalTarget } from '../exchange/dispatcher.ts';
import type { Peer } from '../exchange/peer.ts';
import type { IncomingRequest } from '../exchange/protocol.ts';
import { readRequestLine } from '../exchange/request-line.ts';
import { isGrpcType } from '../message/grpc.ts';
import { HeaderList } from '../message/header-list.ts';
import { withoutPseudoHeaders } from '../message/http2-fields.ts';
import { CONNECTION_WINDOW_BYTES, sessionOptions } from '../message/http2-session.ts';
import type { BodySource } from '../message/request-body.ts';
import { Http2Writer } from './http2-writer.ts';

/** Serves HTTP/2 on connections that the listener has accepted. */
export class Http2Server {
  readonly #dispatcher: Dispatcher;
  readonly #server: NodeHttp2Server;
  /** Each with the time at which it began. */
  readonly #sessions = new Map<ServerHttp2Session, number>();
  #draining = false;

  constructor(dispatcher: Dispatcher) {
    const { maxHeaderBytes, maxConcurrentStreams } = dispatcher.limits;
    this.#dispatcher = dispatcher;
    this.#server = createServer(sessionOptions(maxHeaderBytes, { maxConcurrentStreams }));
  }

  accept(socket: Socket, peer: Peer): void {
    // Node takes this flag to mean that the handshake is unfinished, and clears it only on its own TLS servers.
    Object.assign(socket, { secureConnecting: false });
    this.#server.once('session', (session) => this.#serveSession(session, peer)).emit('connection', socket);
  }

  drain(): void {
    this.#draining = true;
    for (const session of this.#sessions.keys()) session.close();
  }

  /** Running streams finish. A new session is spared, since its first requests may still be on their way. */
  closeSessionsOlderThan(ms: number): void {
    const now = performance.now();
    for (const [session, begunAt] of this.#sessions) if (now - begunAt > ms) session.close();
  }

  #serveSession(session: ServerHttp2Session, peer: Peer): void {
    let running = 0;
    const idle = setTimeout(() => running > 0 || session.destroy(), this.#dispatcher.limits.idleTimeoutMs);
    this.#sessions.set(session, performance.now());
    session.setLocalWindowSize(CONNECTION_WINDOW_BYTES);
    session.on('close', () => {
      clearTimeout(idle);
      this.#sessions.delete(session);
    });
    session.on('stream', (stream: ServerHttp2Stream, fields: IncomingHttpHeaders, _flags: number, raw?: string[]) => {
      running++;
      // Whatever the error was, `close` follows and ends the exchange.
      stream.on('error', () => {}).on('close', () => --running > 0 || session.destroyed || idle.refresh());
      this.#dispatcher.guard(stream, () => this.#serve(stream, fields, raw ?? [], peer));
      if (this.#draining) session.close();
    });
  }

  #serve(stream: ServerHttp2Stream, fields: IncomingHttpHeaders, raw: string[], peer: Peer): void {
    const dispatcher = this.#dispatcher;
    const incoming = http2Request(stream, fields, raw, peer);
    const line = readRequestLine(incoming, dispatcher.limits);
    const error = http2Error(fields) ?? line.error;
    const handler = error ? undefined : dispatcher.internalHandler?.(line.path, line.host, incoming.peer.chain);
    if (!handler) {
      // A gRPC client applies backpressure by not reading, so it gets no send timeout.
      const writer = new Http2Writer(
        stream,
        incoming.grpc ? { ...dispatcher.limits, sendTimeoutMs: 0 } : dispatcher.limits,
      );
      dispatcher.receive(incoming, line, writer, error, 'http2');
      return;
    }
    const request = new Http2ServerRequest(stream, { ...fields, ':path': normalTarget(line) }, {}, raw);
    const response = new Http2ServerResponse(stream);
    if (incoming.body?.expectsContinue) response.writeContinue();
    if (incoming.body) stream.setTimeout(dispatcher.limits.bodyTimeoutMs, () => request.complete || stream.destroy());
    dispatcher.serveInternal(handler, ...([request, response] as unknown as Parameters<RequestListener>));
  }
}

function http2Request(
  stream: ServerHttp2Stream,
  fields: IncomingHttpHeaders,
  raw: string[],
  peer: Peer,
): IncomingRequest<BodySource> {
  const headers = new HeaderList(withoutPseudoHeaders(raw));
  const host = fields[':authority'] ?? fields.host ?? '';
  headers.removeHeader('host');
  headers.raw.push('host', host);
  // HTTP/1.1 allows one Cookie line: https://www.rfc-editor.org/rfc/rfc9113#section-8.2.3
  if (fields.cookie !== undefined) {
    headers.removeHeader('cookie');
    headers.raw.push('cookie', fields.cookie);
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

function http2Error(fields: IncomingHttpHeaders): ErrorCode | undefined {
  const method = fields[':method'] ?? '';
  // Node's clients upper-case a method, so `delete` would bypass a rule on `DELETE` and then be sent as `DELETE`.
  if (method === 'CONNECT' || !/^[A-Z][A-Z_-]*$/.test(method)) return 'not_implemented';
  return fields.expect === undefined || /^100-continue$/i.test(fields.expect) ? undefined : 'expectation_failed';
}
