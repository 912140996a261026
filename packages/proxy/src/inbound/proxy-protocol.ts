import type { Socket } from 'node:net';
import {
  type AddressRange,
  defineMetric,
  type FeatureMetrics,
  isInRanges,
  type Logger,
  type Series,
} from '@conclave/core';
import { plainAddress } from '../exchange/trusted-proxies.ts';
import { readProxyHeader } from './proxy-header.ts';

export interface ProxyProtocolOptions {
  /** The peers that may send a header. */
  readonly from: readonly AddressRange[];
  readonly metrics?: FeatureMetrics | undefined;
}

const CONNECTIONS = defineMetric({
  name: 'conclave_proxy_protocol_connections_total',
  type: 'counter',
  help: 'Connections from the addresses that may send a PROXY header, by what they began with.',
  labels: ['header'],
});

const RESULTS = ['client', 'local', 'absent', 'invalid', 'timeout'] as const;
type Result = (typeof RESULTS)[number];

const LOG_EVERY_MS = 1000;

/** The same for a TCP socket and for the TLS socket on top of it, between which Node has no public link. */
const connectionOf = ({ remoteAddress, remotePort, localAddress }: Socket): string =>
  `${remoteAddress} ${remotePort} ${localAddress}`;

/** Takes the PROXY header off the connections of one port's trusted load balancers. No other peer's bytes are looked at. */
export class ProxyProtocol {
  readonly #from: readonly AddressRange[];
  readonly #timeoutMs: number;
  readonly #logger: Logger;
  readonly #counters: ReadonlyMap<Result, Series | undefined>;
  /** By open connection. */
  readonly #headers = new Map<string, { readonly client: string | undefined }>();
  readonly #lengths = new WeakMap<Socket, number>();
  #loggedAt = Number.NEGATIVE_INFINITY;

  constructor({ from, metrics }: ProxyProtocolOptions, timeoutMs: number, logger: Logger) {
    this.#from = from;
    this.#timeoutMs = timeoutMs;
    this.#logger = logger;
    this.#counters = new Map(RESULTS.map((header) => [header, metrics?.series(CONNECTIONS, { header })]));
  }

  /** Calls `next` with the bytes that follow any header put back, unless it closes the connection. */
  accept(socket: Socket, next: (socket: Socket) => void): void {
    const peer = plainAddress(socket.remoteAddress ?? '');
    if (!isInRanges(peer, this.#from)) return void next(socket);
    const connection = connectionOf(socket);
    // An earlier connection from the same port may not have reported its end yet.
    this.#headers.delete(connection);

    let seen: Buffer | undefined;
    const timer = setTimeout(() => {
      // A connection that has sent nothing is only unused.
      if (seen) this.#report('timeout', peer, `it was not whole after ${this.#timeoutMs} ms`);
      socket.destroy();
    }, this.#timeoutMs);
    const stopTimer = (): void => clearTimeout(timer);
    const look = (chunk: Buffer): void => {
      seen = seen ? Buffer.concat([seen, chunk]) : chunk;
      const header = readProxyHeader(seen);
      if (header.kind === 'incomplete') return;
      stopTimer();
      socket.off('data', look).off('close', stopTimer).pause();
      if (header.kind === 'invalid') {
        this.#report('invalid', peer, header.cause);
        socket.destroy();
        return;
      }
      if (header.kind === 'header') {
        this.#headers.set(connection, header);
        this.#lengths.set(socket, header.length);
        socket.on('close', () => this.#headers.get(connection) === header && this.#headers.delete(connection));
      }
      this.#counters.get(header.kind === 'absent' ? 'absent' : header.client ? 'client' : 'local')?.add(1);
      const rest = header.kind === 'header' ? seen.subarray(header.length) : seen;
      if (rest.length > 0) socket.unshift(rest);
      next(socket);
    };
    socket.on('error', () => socket.destroy());
    socket.on('data', look).on('close', stopTimer).resume();
  }

  /** Makes the header's client the socket's `remoteAddress`, where every protocol and the admin API read it. */
  identify(socket: Socket): void {
    const client = this.#headers.get(connectionOf(socket))?.client;
    if (client) Object.defineProperty(socket, 'remoteAddress', { value: client });
  }

  /** How many of the bytes that the socket has read were its header. */
  headerBytesOf(socket: Socket): number {
    return this.#lengths.get(socket) ?? 0;
  }

  #report(result: Result, peer: string, cause: string): void {
    this.#counters.get(result)?.add(1);
    const now = performance.now();
    if (now - this.#loggedAt < LOG_EVERY_MS) return;
    this.#loggedAt = now;
    this.#logger.warn({ peer, cause }, 'A connection was closed for its PROXY header');
  }
}
