import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { ConclaveError, messageOf } from '@conclave/core';
import { Dispatcher, type DispatcherOptions } from '../exchange/dispatcher.ts';
import { defaultListenerLimits, type ListenerLimits } from '../exchange/limits.ts';
import { Peer } from '../exchange/peer.ts';
import { TrustedProxies } from '../exchange/trusted-proxies.ts';
import { FastServer } from '../fast/server.ts';
import { type Optional, withDefaults } from '../settings.ts';
import { Http1Server } from './http1-server.ts';
import { Http2Server } from './http2-server.ts';
import { sniffHttp2 } from './preface.ts';
import { ProxyProtocol, type ProxyProtocolOptions } from './proxy-protocol.ts';
import { type ListenerTls, TlsTerminator } from './tls.ts';

export interface ListenOptions extends Omit<DispatcherOptions, 'limits'> {
  /** Empty for every address. */
  readonly host: string;
  readonly port: number;
  /** Addresses and CIDR ranges. */
  readonly trustedProxies?: readonly string[] | undefined;
  readonly proxyProtocol?: ProxyProtocolOptions | undefined;
  readonly limits?: Optional<ListenerLimits> | undefined;
  readonly tls?: ListenerTls | undefined;
  /** Whether ordinary HTTP/1.1 requests use the fast server instead of `node:http`. */
  readonly fastServer?: boolean | undefined;
  /** Offers each connection, unread, to another process. `serveHere` takes the connection back. */
  readonly share?: ((socket: Socket, serveHere: () => void) => void) | undefined;
}

const LISTEN_ERRORS: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is in use',
  EACCES: 'permission denied',
  EADDRNOTAVAIL: 'this machine has no such address',
  ENOTFOUND: 'the name cannot be resolved',
};
const BACKLOG = 4096;
const KEEP_ALIVE_PROBE_MS = 60_000;
/** While draining, a connection is closed once it has been idle for one to two times this long. */
const QUIET_MS = 200;
/** While shedding, a client has this long to be told `Connection: close` in a response, which no request can race with. */
const SHED_MS = 1000;

/** One port that speaks HTTP/1.1 and HTTP/2, with or without TLS. */
export class Listener {
  readonly #server: Server;
  readonly #http1: Http1Server;
  readonly #fast: FastServer | undefined;
  readonly #http2: Http2Server;
  readonly #proxies: TrustedProxies;
  readonly #proxyProtocol: ProxyProtocol | undefined;
  readonly #limits: ListenerLimits;
  readonly #sockets = new Set<Socket>();
  readonly #begin: (socket: Socket) => void;
  #port = 0;
  #onEmpty: (() => void) | undefined;
  #drained: Promise<void> | undefined;
  #shedding: NodeJS.Timeout | undefined;

  static async open(options: ListenOptions): Promise<Listener> {
    const listener = new Listener(options);
    await listener.#bind(options);
    return listener;
  }

  /** Without `open`, a listener has no port, and serves only the sockets passed to `adopt`. */
  constructor(options: ListenOptions) {
    const { logger, trustedProxies = [], limits, tls, fastServer, share } = options;
    this.#proxies = new TrustedProxies(trustedProxies);
    this.#limits = withDefaults(defaultListenerLimits, limits);
    const tcp = { noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_PROBE_MS };
    const dispatcher = new Dispatcher({ ...options, limits: this.#limits });
    const accept = (socket: Socket): void => dispatcher.guard(socket, () => this.#accept(socket));
    const terminator = tls && new TlsTerminator(this.#identifying(tls), this.#limits.headersTimeoutMs, logger, accept);
    const afterHeader = terminator ? (socket: Socket) => terminator.accept(socket) : accept;
    const proxyProtocol =
      options.proxyProtocol && new ProxyProtocol(options.proxyProtocol, this.#limits.headersTimeoutMs, logger);
    this.#proxyProtocol = proxyProtocol;
    this.#begin = proxyProtocol ? (socket) => proxyProtocol.accept(socket, afterHeader) : afterHeader;
    this.#server = createServer({ ...tcp, pauseOnConnect: true }, (socket) =>
      share ? share(socket, () => this.adopt(socket)) : this.adopt(socket),
    );
    this.#http1 = new Http1Server(dispatcher);
    this.#fast = fastServer
      ? new FastServer(dispatcher, (socket, peer, loan) => this.#http1.accept(socket, peer, loan))
      : undefined;
    this.#http2 = new Http2Server(dispatcher);
  }

  get port(): number {
    return this.#port;
  }

  get openConnections(): number {
    return this.#sockets.size;
  }

  adopt(socket: Socket): void {
    this.#sockets.add(socket);
    socket.on('close', () => this.#sockets.delete(socket) && this.#sockets.size === 0 && this.#onEmpty?.());
    this.#begin(socket);
  }

  /** While on, each response ends its connection and idle ones are closed, so clients go back to their load balancer. */
  shed(isOn: boolean): void {
    if (this.#drained || isOn === (this.#shedding !== undefined)) return;
    for (const server of this.#http1Servers) server.draining = isOn;
    clearInterval(this.#shedding);
    const sweep = (): void => {
      for (const server of this.#http1Servers) server.closeIdleConnections();
      this.#http2.closeSessionsOlderThan(SHED_MS);
    };
    this.#shedding = isOn ? setInterval(sweep, SHED_MS).unref() : undefined;
  }

  /** Stops accepting, lets running requests finish, and cuts whatever is left at the deadline. */
  drain(deadlineMs: number): Promise<void> {
    this.#drained ??= this.#drain(deadlineMs);
    return this.#drained;
  }

  get #http1Servers(): (FastServer | Http1Server)[] {
    return this.#fast ? [this.#fast, this.#http1] : [this.#http1];
  }

  async #bind({ host, port, logger }: ListenOptions): Promise<void> {
    try {
      await once(this.#server.listen({ host: host || undefined, port, backlog: BACKLOG }), 'listening');
    } catch (error) {
      this.#http1.close();
      this.#fast?.close();
      const cause = LISTEN_ERRORS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
      throw new ConclaveError('cannot_listen', `${host.includes(':') ? `[${host}]` : host || '*'}:${port}: ${cause}`);
    }
    this.#port = (this.#server.address() as AddressInfo).port;
    this.#server.on('error', (error) => logger.error({ cause: messageOf(error) }, 'Accepting a connection failed'));
  }

  /** A connection in plain text goes to another listener, which has not seen its PROXY header. */
  #identifying(tls: ListenerTls): ListenerTls {
    const { onPlainText } = tls;
    if (!onPlainText) return tls;
    return {
      ...tls,
      onPlainText: (socket) => {
        this.#proxyProtocol?.identify(socket);
        onPlainText(socket);
      },
    };
  }

  #accept(socket: Socket): void {
    this.#proxyProtocol?.identify(socket);
    const peer = new Peer(socket, this.#proxies);
    socket.on('error', () => socket.destroy());
    sniffHttp2(socket, this.#limits.headersTimeoutMs, (isHttp2) =>
      (isHttp2 ? this.#http2 : (this.#fast ?? this.#http1)).accept(socket, peer),
    );
  }

  async #drain(deadlineMs: number): Promise<void> {
    this.#server.close();
    clearInterval(this.#shedding);
    const closed = new Promise<void>((resolve) => {
      this.#onEmpty = resolve;
      if (this.#sockets.size === 0) resolve();
    });
    const servers = this.#http1Servers;
    for (const server of servers) server.draining = true;
    this.#http2.drain();
    const sweep = setInterval(() => {
      for (const server of servers) server.closeQuietConnections();
      for (const socket of this.#sockets)
        if (socket.bytesRead === (this.#proxyProtocol?.headerBytesOf(socket) ?? 0)) socket.destroy();
    }, QUIET_MS);
    const deadline = setTimeout(() => {
      for (const socket of this.#sockets) socket.destroy();
    }, deadlineMs);
    await closed;
    clearInterval(sweep);
    clearTimeout(deadline);
    for (const server of servers) server.close();
  }
}

/** Throws `cannot_listen`, or `invalid_config` for a bad certificate or range. */
export function listen(options: ListenOptions): Promise<Listener> {
  return Listener.open(options);
}
