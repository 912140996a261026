import { once } from 'node:events';
import { connect, isIP, type OnReadOpts, type Socket } from 'node:net';
import {
  type ConnectionOptions,
  connect as connectTls,
  createSecureContext,
  type SecureContext,
  type TLSSocket,
} from 'node:tls';
import { ConclaveError, destinationOf, messageOf } from '@conclave/core';
import { openTunnel } from '../fast/forward-proxy.ts';
import type { DialCallback, PendingDial } from '../transport.ts';
import type { Addresses } from './addresses.ts';
import type { Endpoint } from './endpoint.ts';
import { connectFailure } from './failure.ts';
import { firstToConnect } from './first-to-connect.ts';
import { identityError } from './identity.ts';

const KEEP_ALIVE_PROBE_MS = 60_000;
const HIGH_WATER_BYTES = 64 * 1024;

const serverNameOf = (hostname: string): string | undefined => (isIP(hostname) ? undefined : hostname);

/** Opens the connections to one endpoint, for every transport. */
export class Dialer {
  readonly #endpoint: Endpoint;
  readonly #proxy: URL | undefined;
  /** The forward proxy's addresses, if there is one. */
  readonly #addresses: Addresses;
  readonly #timeoutMs: number;
  readonly #sockets = new Set<Socket>();
  readonly #pending = new Set<PendingDial>();
  #context: SecureContext | undefined;

  constructor(endpoint: Endpoint, proxy: URL | undefined, addresses: Addresses, timeoutMs: number) {
    this.#endpoint = endpoint;
    this.#proxy = proxy;
    this.#addresses = addresses;
    this.#timeoutMs = timeoutMs;
    this.#context = endpoint.context;
  }

  get openConnections(): number {
    return this.#sockets.size;
  }

  /** Calls `done` once, later, with a `ConclaveError` or a socket that is ready. */
  dial(protocols: string[], done: DialCallback, onread?: OnReadOpts): PendingDial {
    const attempt = new AbortController();
    const settle: DialCallback = (...result) => {
      if (!this.#pending.delete(pendingDial)) return void result[1]?.destroy();
      clearTimeout(timer);
      if (!result[0]) return done(...result);
      attempt.abort();
      // The name may have moved since it was looked up.
      this.#addresses.refresh();
      process.nextTick(done, ...result);
    };
    const pendingDial: PendingDial = {
      cancel: () =>
        void (this.#pending.has(pendingDial) && settle(new ConclaveError('upstream_reset', 'while connecting'), null)),
    };
    const timeOut = (): void =>
      settle(new ConclaveError('upstream_connect_timeout', `after ${this.#timeoutMs} ms`), null);
    const timer = setTimeout(timeOut, this.#timeoutMs);
    this.#pending.add(pendingDial);
    this.#connect(protocols, onread, attempt.signal).then(
      (socket) => settle(null, readPastWriteErrors(socket)),
      (error: unknown) =>
        settle(
          error instanceof ConclaveError ? error : new ConclaveError(connectFailure(error), messageOf(error)),
          null,
        ),
    );
    return pendingDial;
  }

  destroy(): void {
    for (const pendingDial of this.#pending) pendingDial.cancel();
    for (const socket of this.#sockets) socket.destroy();
  }

  async #connect(protocols: string[], onread: OnReadOpts | undefined, signal: AbortSignal): Promise<Socket> {
    const [endpoint, proxy] = [this.#endpoint, this.#proxy];
    const tls = endpoint.secure ? this.#tlsOptions(protocols) : undefined;
    if (!proxy) return this.#identified(await this.#open(endpoint.port, tls, onread, signal));

    const { hostname, port, secure } = destinationOf(proxy);
    const tlsToProxy = secure ? { servername: serverNameOf(hostname) } : undefined;
    if (!tls && !protocols.includes('h2')) return this.#open(port, tlsToProxy, onread, signal);
    const tunnel = await this.#open(port, tlsToProxy, undefined, signal);
    await openTunnel(tunnel, endpoint, proxy, signal);
    if (!tls) return tunnel;
    const socket = connectTls({ ...tls, host: endpoint.hostname, socket: tunnel }).on('error', () => {});
    await handshake(socket, signal);
    return this.#identified(onread ? readingInto(onread, socket) : socket);
  }

  /** The socket ends if `signal` aborts. */
  async #open(
    port: number,
    tls: ConnectionOptions | undefined,
    onread: OnReadOpts | undefined,
    signal: AbortSignal,
  ): Promise<Socket> {
    const open = (host: string): Socket => {
      const tcp = { host, port, onread, highWaterMark: HIGH_WATER_BYTES };
      const socket = tls ? connectTls({ ...tcp, ...tls }) : connect(tcp);
      this.#sockets.add(socket);
      return socket.once('close', () => this.#sockets.delete(socket));
    };
    const socket = await firstToConnect(await this.#addresses.ordered(), open, signal);
    if (signal.aborted) socket.destroy();
    else signal.addEventListener('abort', () => socket.destroy());
    socket.setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_PROBE_MS);
    if (tls) await handshake(socket, signal);
    return socket;
  }

  #tlsOptions(protocols: string[]): ConnectionOptions {
    const { hostname, verify } = this.#endpoint;
    this.#context ??= createSecureContext();
    return {
      // SNI and certificate verification use the configured name, never the Host header.
      servername: serverNameOf(hostname),
      secureContext: this.#context,
      rejectUnauthorized: verify,
      ALPNProtocols: protocols,
    };
  }

  #identified(socket: Socket): Socket {
    const error = this.#endpoint.secure && identityError(socket as TLSSocket, this.#endpoint);
    if (error) throw new ConclaveError('upstream_tls_failed', error);
    return socket;
  }
}

async function handshake(socket: Socket, signal: AbortSignal): Promise<void> {
  try {
    await once(socket, 'secureConnect', { signal });
  } catch (error) {
    throw new ConclaveError('upstream_tls_failed', messageOf(error));
  }
}

/** Node takes `onread` only for a socket that it connects itself. */
function readingInto({ buffer, callback }: OnReadOpts, socket: Socket): Socket {
  const into = buffer as Buffer;
  return socket.on('data', (chunk: Buffer) => {
    for (let at = 0; at < chunk.length; at += into.length) callback(chunk.copy(into, 0, at), into);
  });
}

type Written = (error?: Error | null) => void;

/**
 * An upstream may respond early to an upload and close. Node destroys a socket whose write fails, losing the unread
 * response. So such a write is left pending instead, and the reading side finds the response or the reset.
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
