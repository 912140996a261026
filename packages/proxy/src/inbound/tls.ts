import { constants } from 'node:crypto';
import type { Socket } from 'node:net';
import { createServer, type SecureVersion, type Server } from 'node:tls';
import { ConclaveError, type Logger, messageOf } from '@conclave/core';
import { sniffServerName } from './client-hello.ts';

/** PEM text. `cert` holds the chain, leaf first. */
export interface KeyPair {
  readonly cert: string;
  readonly key: string;
}

/** Both methods are called on every handshake, with the SNI name in lower case, if there is one. */
export interface ListenerTls {
  /** Return the same object for the same certificate, so that it is parsed only once. */
  certificateFor(serverName: string | undefined): KeyPair | undefined;
  /** The handshake succeeds without a client certificate too; a feature may then reject the request. */
  asksForCertificate?(serverName: string | undefined): boolean;
  /** Takes a connection, unread, that does not speak TLS. Without it, the connection is closed. */
  readonly onPlainText?: ((socket: Socket) => void) | undefined;
  readonly minVersion?: SecureVersion | undefined;
  readonly maxVersion?: SecureVersion | undefined;
  /** In OpenSSL's notation. */
  readonly ciphers?: string | undefined;
}

/**
 * Hands each connection to a TLS server that holds only the chosen certificate. Node's `SNICallback` would keep the
 * default certificate in play if its key type differs, and cannot request a client certificate by name.
 */
export class TlsTerminator {
  readonly #tls: ListenerTls;
  readonly #timeoutMs: number;
  readonly #logger: Logger;
  readonly #secured: (socket: Socket) => void;
  readonly #asking = new WeakMap<KeyPair, Server>();
  readonly #notAsking = new WeakMap<KeyPair, Server>();

  constructor(tls: ListenerTls, timeoutMs: number, logger: Logger, secured: (socket: Socket) => void) {
    this.#tls = tls;
    this.#timeoutMs = timeoutMs;
    this.#logger = logger;
    this.#secured = secured;
    try {
      this.#createServer(tls.certificateFor(undefined), false);
    } catch (error) {
      throw new ConclaveError('invalid_config', `the TLS settings cannot be used: ${messageOf(error)}`);
    }
  }

  accept(socket: Socket): void {
    socket.on('error', () => socket.destroy());
    sniffServerName(socket, this.#timeoutMs, (name, isTls) => {
      if (!isTls && this.#tls.onPlainText) return this.#tls.onPlainText(socket);
      const server = this.#serverFor(name || undefined);
      if (server) server.emit('connection', socket);
      else socket.destroy();
    });
  }

  #serverFor(name: string | undefined): Server | undefined {
    try {
      const pair = this.#tls.certificateFor(name);
      if (!pair) return undefined;
      const asks = this.#tls.asksForCertificate?.(name) ?? false;
      const servers = asks ? this.#asking : this.#notAsking;
      if (!servers.has(pair)) servers.set(pair, this.#createServer(pair, asks));
      return servers.get(pair);
    } catch (error) {
      this.#logger.error({ cause: messageOf(error) }, 'A server certificate cannot be used');
      return undefined;
    }
  }

  #createServer(pair: KeyPair | undefined, requestCert: boolean): Server {
    const { minVersion = 'TLSv1.2', maxVersion, ciphers } = this.#tls;
    const options = {
      cert: pair?.cert,
      key: pair?.key,
      minVersion,
      maxVersion,
      ciphers,
      // No session tickets with client certificates: a resumed session has lost the intermediate certificates.
      secureOptions: constants.SSL_OP_NO_RENEGOTIATION | (requestCert ? constants.SSL_OP_NO_TICKET : 0),
      ALPNProtocols: ['h2', 'http/1.1', 'http/1.0'],
      handshakeTimeout: this.#timeoutMs,
      requestCert,
      rejectUnauthorized: false,
    };
    return createServer(options, this.#secured).on('tlsClientError', (error, socket) => {
      this.#logger.debug({ cause: messageOf(error) }, "A client's TLS handshake failed");
      socket.destroy();
    });
  }
}
