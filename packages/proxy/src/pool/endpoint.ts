import { hash, X509Certificate } from 'node:crypto';
import { createSecureContext, type SecureContext, type SecureVersion } from 'node:tls';
import { ConclaveError, canonicalJson, lruLimit, messageOf } from '@conclave/core';
import { LRUCache } from 'lru-cache';

export interface UpstreamTls {
  /** PEM text of the authorities to trust, in place of the system's. */
  readonly ca?: string | undefined;
  /** PEM text of the gateway's own chain and key, for an upstream that asks. */
  readonly cert?: string | undefined;
  readonly key?: string | undefined;
  readonly insecureSkipVerify?: boolean | undefined;
  /** SHA-256 of public keys, in hex. The upstream must have, or be signed by, one of these keys. Replaces `ca`. */
  readonly pins?: readonly string[] | undefined;
  readonly checkCommonName?: boolean | undefined;
  readonly minVersion?: SecureVersion | undefined;
  readonly maxVersion?: SecureVersion | undefined;
  readonly ciphers?: string | undefined;
}

/** Where connections go and how they are made. Endpoints with the same `key` share a pool. */
export interface Endpoint {
  readonly key: string;
  /** Scheme, host and port: safe to log. With `address`, that stands for the host. */
  readonly origin: string;
  readonly authority: string;
  readonly hostname: string;
  /** Connected to directly, in place of whatever `hostname` leads to. */
  readonly address?: string;
  readonly port: number;
  readonly secure: boolean;
  /** Left out when Node's defaults will do. */
  readonly context: SecureContext | undefined;
  readonly verify: boolean;
  readonly pins: readonly string[] | undefined;
  readonly checkCommonName: boolean;
  /** `offered` tries HTTP/2 by ALPN and falls back. gRPC goes by HTTP/2 whatever this says. */
  readonly http2: 'always' | 'offered' | 'never';
}

const SCHEMES: Readonly<Record<string, string>> = {
  http: 'http',
  ws: 'http',
  h2c: 'http',
  https: 'https',
  wss: 'https',
};

const MAX_CONTEXTS = 256;
/** By the digest of their settings. One takes milliseconds to build, and the targets of a pool mostly need the same. */
const contexts = new LRUCache<string, SecureContext>(lruLimit(MAX_CONTEXTS));

/** Throws `invalid_definition`. */
export function endpointOf(url: string, tls: UpstreamTls = {}, offerHttp2 = false): Endpoint {
  const scheme = url.slice(0, url.indexOf('://')).toLowerCase();
  const plainUrl = Object.hasOwn(SCHEMES, scheme) ? SCHEMES[scheme] + url.slice(scheme.length) : '';
  const parsed = URL.parse(plainUrl);
  if (!parsed) {
    throw new ConclaveError('invalid_definition', 'a target must be an http, https, h2c, ws or wss URL');
  }
  const { origin, host, hostname, port, protocol } = parsed;
  const secure = protocol === 'https:';
  const http2 = scheme === 'h2c' ? 'always' : secure && offerHttp2 ? 'offered' : 'never';
  const digest = secure ? hash('sha256', canonicalJson(tls), 'base64') : '';
  const context = secure ? (contexts.get(digest) ?? contextOf(tls)) : undefined;
  if (context) contexts.set(digest, context);
  return {
    key: `${origin} ${http2} ${digest}`,
    origin,
    authority: host,
    hostname: hostname.replace(/^\[|\]$/g, ''),
    port: Number(port || (secure ? 443 : 80)),
    secure,
    context,
    verify: !tls.insecureSkipVerify && !tls.pins,
    pins: tls.pins,
    checkCommonName: tls.checkCommonName ?? false,
    http2,
  };
}

/** The same host, reached in the same way, on another port. */
export function atPort(endpoint: Endpoint, port: number): Endpoint {
  const url = new URL(endpoint.origin);
  url.port = String(port);
  const key = url.origin + endpoint.key.slice(endpoint.origin.length);
  const named = new URL(`${url.protocol}//${endpoint.authority}`);
  named.port = String(port);
  return { ...endpoint, key, origin: url.origin, authority: named.host, port };
}

/** One address of the host. The name is part of the key, since a connection is verified for one name. */
export function atAddress(endpoint: Endpoint, address: string, port: number): Endpoint {
  const { origin } = new URL(
    `${endpoint.secure ? 'https' : 'http'}://${address.includes(':') ? `[${address}]` : address}:${port}`,
  );
  return { ...endpoint, key: `${origin} ${endpoint.key}`, origin, address, port };
}

function contextOf({ ca, cert, key, minVersion, maxVersion, ciphers }: UpstreamTls): SecureContext | undefined {
  if (!(ca || cert || key || minVersion || maxVersion || ciphers)) return undefined;
  try {
    // Node accepts both of these mistakes silently, and every handshake would then fail.
    if (!cert !== !key) throw new Error('a certificate and its key go together');
    if (ca) new X509Certificate(ca);
    return createSecureContext({ ca, cert, key, minVersion, maxVersion, ciphers });
  } catch (error) {
    throw new ConclaveError('invalid_definition', `the upstream's TLS settings cannot be used: ${messageOf(error)}`);
  }
}
