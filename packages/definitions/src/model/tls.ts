import { getCiphers, type SecureVersion } from 'node:tls';
import { z } from 'zod';

/** A certificate or public key from `/tyk/certs`, as it is stored. */
export interface StoredCertificate {
  readonly id: string;
  /** PEM text. */
  readonly public: string;
  readonly sealedKey: string | undefined;
}

/** Each certificate is an id from `/tyk/certs`, a file or PEM text. */
export interface ApiTls {
  /** Served under the names that they hold. */
  readonly serverCertificates: readonly string[];
  /** Those of clients, or of their authorities. Undefined where a client needs none. */
  readonly clientCertificates: readonly string[] | undefined;
}

/** Lists of certificates (ids, files or PEM text) by `host:port`, `host`, `*.domain` or `*`. */
export type ByHost = Readonly<Record<string, readonly string[]>>;

/** How upstreams are spoken to over TLS. The config gives one of these, and an API's own goes before it. */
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

const VERSIONS: Readonly<Record<number, SecureVersion>> = {
  769: 'TLSv1',
  770: 'TLSv1.1',
  771: 'TLSv1.2',
  772: 'TLSv1.3',
};
const MAX_LISTED = 1000;

/** Tyk gives a version by its number on the wire. */
export const tlsVersionField = z
  .number()
  .refine((number) => number === 0 || number in VERSIONS, 'expected 771 for TLS 1.2 or 772 for TLS 1.3')
  .default(0);

export function tlsVersionOf(number: number): SecureVersion | undefined {
  return VERSIONS[number];
}

function openSslName(ianaName: string): string {
  if (!ianaName.includes('_WITH_')) return ianaName;
  return ianaName
    .replace(/^TLS_(RSA_WITH_)?|_WITH|_CBC|(?<=POLY1305)_SHA256/g, '')
    .replace('AES_', 'AES')
    .replaceAll('_', '-');
}

/** Leaves out those that OpenSSL no longer has, such as RC4. */
export function ciphersOf(ianaNames: readonly string[]): string | undefined {
  const names = ianaNames.map((name) => openSslName(name.trim().toUpperCase()));
  return names.filter((name) => getCiphers().includes(name.toLowerCase())).join(':') || undefined;
}

export const ciphersField = z
  .array(z.string())
  .max(MAX_LISTED)
  .refine((names) => names.length === 0 || ciphersOf(names), 'names no cipher that is supported')
  .default([]);

export const certificatesField = z.array(z.string()).max(MAX_LISTED).default([]);

export const byHostField = z.record(z.string(), z.string()).default({});

const NO_HOSTS: ByHost = {};

/** Tyk separates several certificates for one host with commas. */
export function byHostOf(written: Readonly<Record<string, string>>): ByHost {
  if (Object.keys(written).length === 0) return NO_HOSTS;
  const listOf = (text: string): string[] => text.split(',').flatMap((reference) => reference.trim() || []);
  return Object.fromEntries(Object.entries(written).map(([host, text]) => [host.toLowerCase(), listOf(text)]));
}
