import { constants } from 'node:crypto';
import type { ServerOpts, Socket } from 'node:net';
import { createSecureContext, createServer, type SecureContext, type SecureVersion, type Server } from 'node:tls';
import { ConclaveError, type Logger, messageOf } from '@conclave/core';
import type { ListenerLimits } from './limits.ts';

/** PEM text. `cert` holds the chain, leaf first. */
export interface KeyPair {
  readonly cert: string;
  readonly key: string;
}

export interface ListenerTls {
  /**
   * Asked on every handshake, with the SNI name in lower case or with none, so a new answer takes effect at once.
   * Return the same object for the same certificate: it is parsed once.
   */
  certificateFor(serverName: string | undefined): KeyPair | undefined;
  /** Asks each client for a certificate. One that has none still gets in, for stages to refuse. */
  readonly requestClientCertificate?: boolean | undefined;
  readonly minVersion?: SecureVersion | undefined;
  readonly maxVersion?: SecureVersion | undefined;
  /** In OpenSSL's notation. */
  readonly ciphers?: string | undefined;
}

export function createTlsServer(
  tls: ListenerTls,
  tcp: ServerOpts,
  limits: ListenerLimits,
  logger: Logger,
  accept: (socket: Socket) => void,
): Server {
  const { minVersion = 'TLSv1.2', maxVersion, ciphers } = tls;
  const common = { minVersion, maxVersion, ciphers, secureOptions: constants.SSL_OP_NO_RENEGOTIATION };
  const contexts = new WeakMap<KeyPair, SecureContext>();

  function contextFor(serverName: string): SecureContext | undefined {
    const pair = tls.certificateFor(serverName.toLowerCase());
    if (pair && !contexts.has(pair))
      contexts.set(pair, createSecureContext({ ...common, cert: pair.cert, key: pair.key }));
    return pair && contexts.get(pair);
  }

  function report(error: unknown): void {
    logger.error({ cause: messageOf(error) }, 'A server certificate cannot be used');
  }

  const server = createServer({
    ...tcp,
    ALPNProtocols: ['h2', 'http/1.1', 'http/1.0'],
    handshakeTimeout: limits.headersTimeoutMs,
    requestCert: tls.requestClientCertificate ?? false,
    rejectUnauthorized: false,
    SNICallback: (serverName, done) =>
      done(
        null,
        attempt(() => contextFor(serverName), report),
      ),
  });

  // A client that sends no name gets the server's own context, so that has to follow the lookup too.
  let fallback = tls.certificateFor(undefined);
  const useFallback = (): void => server.setSecureContext({ ...common, cert: fallback?.cert, key: fallback?.key });
  attempt(useFallback, (error) => {
    throw new ConclaveError('invalid_config', `the TLS settings cannot be used: ${messageOf(error)}`);
  });
  function followFallback(): void {
    const current = tls.certificateFor(undefined);
    if (current === fallback) return;
    fallback = current;
    useFallback();
  }

  return server
    .prependListener('connection', () => attempt(followFallback, report))
    .on('secureConnection', accept)
    .on('tlsClientError', (error, socket) => {
      logger.debug({ cause: messageOf(error) }, "A client's TLS handshake failed");
      socket.destroy();
    });
}

function attempt<Result>(work: () => Result, failed: (error: unknown) => void): Result | undefined {
  try {
    return work();
  } catch (error) {
    failed(error);
    return undefined;
  }
}
