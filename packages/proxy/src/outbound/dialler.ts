import { connect, isIP, type OnReadOpts, type Socket } from 'node:net';
import { connect as connectTls, createSecureContext, type SecureContext, TLSSocket } from 'node:tls';
import { ConclaveError, type ErrorCode, messageOf } from '@conclave/core';
import type { Addresses } from './addresses.ts';
import type { Endpoint } from './endpoint.ts';
import { connectFailure } from './failure.ts';
import { identityFault } from './identity.ts';

export type Dialled = (...result: [error: Error, socket: null] | [error: null, socket: Socket]) => void;

const KEEP_ALIVE_PROBE_MS = 60_000;

/** Opens the connections to one endpoint, for every lane. */
export class Dialler {
  readonly #endpoint: Endpoint;
  readonly #addresses: Addresses;
  readonly #timeoutMs: number;
  readonly #sockets = new Set<Socket>();
  #context: SecureContext | undefined;

  constructor(endpoint: Endpoint, addresses: Addresses, timeoutMs: number) {
    this.#endpoint = endpoint;
    this.#addresses = addresses;
    this.#timeoutMs = timeoutMs;
    this.#context = endpoint.context;
  }

  get openConnections(): number {
    return this.#sockets.size;
  }

  /** Calls `done` once, later, with a `ConclaveError` or a socket that is ready. Destroying the result cancels. */
  dial(protocols: string[], done: Dialled, onread?: OnReadOpts): Socket {
    const socket = this.#open(protocols, onread);
    let connected = false;
    let settled = false;
    const fail = (code: ErrorCode, detail: string): void => {
      clearTimeout(timer);
      if (settled) return;
      settled = true;
      socket.destroy();
      // The name may have moved since it was looked up.
      this.#addresses.refresh();
      done(new ConclaveError(code, detail), null);
    };
    const timer = setTimeout(fail, this.#timeoutMs, 'upstream_connect_timeout', `after ${this.#timeoutMs} ms`);
    this.#sockets.add(socket);
    return socket
      .once('connect', () => {
        connected = true;
        socket.setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_PROBE_MS);
      })
      .once(this.#endpoint.secure ? 'secureConnect' : 'connect', () => {
        const fault = socket instanceof TLSSocket && identityFault(socket, this.#endpoint);
        if (fault) return fail('upstream_tls_failed', fault);
        settled = true;
        clearTimeout(timer);
        done(null, readPastWriteErrors(socket));
      })
      .on('error', (error) => fail(connected ? 'upstream_tls_failed' : connectFailure(error), messageOf(error)))
      .once('close', () => {
        this.#sockets.delete(socket);
        fail('upstream_reset', 'while connecting');
      });
  }

  destroy(): void {
    for (const socket of this.#sockets) socket.destroy();
  }

  #open(protocols: string[], onread: OnReadOpts | undefined): Socket {
    const { hostname, port, secure, verify } = this.#endpoint;
    const tcp = {
      host: hostname,
      port,
      lookup: this.#addresses.lookup,
      onread,
      autoSelectFamily: true,
      highWaterMark: 64 * 1024,
    };
    if (!secure) return connect(tcp);
    this.#context ??= createSecureContext();
    return connectTls({
      ...tcp,
      // The configured name, never the Host header, picks the certificate and is checked against it.
      servername: isIP(hostname) ? undefined : hostname,
      secureContext: this.#context,
      rejectUnauthorized: verify,
      ALPNProtocols: protocols,
    });
  }
}

type Written = (error?: Error | null) => void;

/**
 * An upstream may answer an upload early and hang up. Node destroys a socket whose write fails, and the unread answer
 * with it. So such a write is left hanging instead, and the reading side finds the answer, or else the reset.
 */
function readPastWriteErrors(socket: Socket): Socket {
  const { _write: write, _writev: writev } = socket;
  const unlessHungUp =
    (written: Written): Written =>
    (error) => {
      const code = (error as NodeJS.ErrnoException | null | undefined)?.code;
      if (socket.readableEnded || (code !== 'EPIPE' && code !== 'ECONNRESET')) written(error);
      else socket.once('end', () => setImmediate(written, error));
    };
  socket._write = (chunk, encoding, written) => write.call(socket, chunk, encoding, unlessHungUp(written));
  socket._writev = (chunks, written) => writev?.call(socket, chunks, unlessHungUp(written));
  return socket;
}
