import type { SecureVersion } from 'node:tls';

/** A certificate or public key from `/tyk/certs`, as it is stored. */
export interface StoredCertificate {
  readonly id: string;
  /** PEM text. */
  readonly public: string;
  readonly sealedKey: string | undefined;
  /** Set for a certificate that the cluster has ordered: its host, and the ACME directory that issued it. */
  readonly ordered?: { readonly host: string; readonly directory: string } | undefined;
}

/** Each certificate is an id from `/tyk/certs`, a file or PEM text. */
export interface ApiTls {
  /** Each certificate is served under the names that it holds. */
  readonly serverCertificates: readonly string[];
  /** The certificates of clients or of their CAs. Undefined where a client needs none. */
  readonly clientCertificates: readonly string[] | undefined;
}

/** Lists of certificates (ids, files or PEM text) by `host:port`, `host`, `*.domain` or `*`. */
export type ByHost = Readonly<Record<string, readonly string[]>>;

/** TLS settings for upstreams. An API's own settings override the config's. */
export interface TlsPolicy {
  readonly skipVerify: boolean;
  readonly checkCommonName: boolean;
  readonly minVersion: SecureVersion | undefined;
  readonly maxVersion: SecureVersion | undefined;
  /** In OpenSSL's notation. */
  readonly ciphers: string | undefined;
  readonly clientCertificates: ByHost;
  readonly authorities: ByHost;
  readonly pins: ByHost;
}
