import { type ClientHttp2Session, connect } from 'node:http2';
import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { ConclaveError } from '@conclave/core';
import { CONNECTION_WINDOW_BYTES, sessionOptions } from '../message/http2-session.ts';
import type { RequestHandle, ResponseHandler, Transport, UpstreamRequest } from '../transport.ts';
import type { UpstreamLimits } from '../upstream-limits.ts';
import type { Dialer } from './dialer.ts';
import type { Endpoint } from './endpoint.ts';
import { Http2Request } from './http2-request.ts';

/** Every server should allow this many (RFC 9113, section 6.5.2). More requests get another connection. */
const STREAMS_PER_CONNECTION = 100;

interface Connection {
  /** Resolves to undefined if the upstream chose HTTP/1.1. */
  readonly ready: Promise<ClientHttp2Session | undefined>;
  session?: ClientHttp2Session;
  idleTimer?: NodeJS.Timeout;
  running: number;
}

export class Http2Transport implements Transport {
  readonly #endpoint: Endpoint;
  readonly #dialer: Dialer;
  readonly #limits: UpstreamLimits;
  readonly #fallback: (request: UpstreamRequest) => Transport;
  /** The connections that accept new requests. */
  readonly #connections = new Set<Connection>();
  #declined = false;

  constructor(
    endpoint: Endpoint,
    dialer: Dialer,
    limits: UpstreamLimits,
    fallback: (request: UpstreamRequest) => Transport,
  ) {
    this.#endpoint = endpoint;
    this.#dialer = dialer;
    this.#limits = limits;
    this.#fallback = fallback;
  }

  send(request: UpstreamRequest, handler: ResponseHandler): RequestHandle {
    if (this.#declined && !request.grpc) return this.#fallback(request).send(request, handler);
    const connection = (request.fresh ? undefined : this.#withRoom()) ?? this.#connect();
    const reused = connection.session !== undefined;
    let handle: RequestHandle | undefined;
    let over = false;
    const leave = (): void => {
      if (!over) this.#leave(connection);
      over = true;
    };
    connection.running++;
    connection.ready
      .then((session) => {
        if (over) return;
        if (!session && request.grpc) throw new ConclaveError('upstream_malformed', 'gRPC needs HTTP/2');
        const watched = endingWith(leave, handler);
        handle = session
          ? new Http2Request(session, reused, request, watched)
          : this.#fallback(request).send(request, watched);
      })
      .catch((error) => over || endingWith(leave, handler).onError(error, 'unsent'));
    return {
      resume: () => handle?.resume(),
      abort: () => {
        handle?.abort();
        leave();
      },
    };
  }

  retire(): void {
    for (const connection of this.#connections) this.#drop(connection);
  }

  #withRoom(): Connection | undefined {
    for (const connection of this.#connections) {
      const { session, running } = connection;
      if (session?.closed || session?.destroyed) continue;
      const allowed = session?.remoteSettings.maxConcurrentStreams ?? STREAMS_PER_CONNECTION;
      if (running < Math.min(allowed, STREAMS_PER_CONNECTION)) return connection;
    }
    return undefined;
  }

  #connect(): Connection {
    const ready = new Promise<ClientHttp2Session | undefined>((resolve, reject) => {
      this.#dialer.dial(['h2', 'http/1.1'], (error, socket) => {
        if (error) {
          this.#drop(connection);
          reject(error);
        } else {
          socket.once('close', () => this.#drop(connection));
          resolve(this.#start(connection, socket));
        }
      });
    });
    const connection: Connection = { ready, running: 0 };
    this.#connections.add(connection);
    return connection;
  }

  #start(connection: Connection, socket: Socket): ClientHttp2Session | undefined {
    this.#declined = this.#endpoint.secure && (socket as TLSSocket).alpnProtocol !== 'h2';
    if (this.#declined || (connection.running === 0 && !this.#connections.has(connection))) {
      socket.destroy();
      return undefined;
    }
    const options = sessionOptions(this.#limits.maxHeaderBytes, { enablePush: false });
    connection.session = connect(this.#endpoint.origin, { ...options, createConnection: () => socket });
    connection.session.setLocalWindowSize(CONNECTION_WINDOW_BYTES);
    // Each of the session's streams gets its own error event.
    return connection.session.on('error', () => this.#drop(connection)).on('goaway', () => this.#drop(connection));
  }

  #leave(connection: Connection): void {
    if (--connection.running > 0) return;
    if (!this.#connections.has(connection)) connection.session?.close();
    else if (connection.idleTimer) connection.idleTimer.refresh();
    else {
      const closeIfIdle = (): unknown => connection.running > 0 || this.#drop(connection);
      connection.idleTimer = setTimeout(closeIfIdle, this.#limits.poolIdleTimeoutMs).unref();
    }
  }

  #drop(connection: Connection): void {
    this.#connections.delete(connection);
    clearTimeout(connection.idleTimer);
    if (connection.running === 0) connection.session?.close();
  }
}

function endingWith(ended: () => void, handler: ResponseHandler): ResponseHandler {
  return {
    onInterim: (...args) => handler.onInterim(...args),
    onHead: (...args) => handler.onHead(...args),
    onData: (chunk) => handler.onData(chunk),
    onUpgrade: (...args) => handler.onUpgrade(...args),
    onComplete: (trailers) => {
      ended();
      handler.onComplete(trailers);
    },
    onError: (...args) => {
      ended();
      handler.onError(...args);
    },
  };
}
