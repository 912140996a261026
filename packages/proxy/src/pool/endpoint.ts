import { createHash, X509Certificate } from 'node:crypto';
import { createSecureContext, type SecureContext, type SecureVersion } from 'node:tls';
import { ConclaveError, canonicalJson, messageOf } from '@conclave/core';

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
  /** Scheme, host and port: safe to log. */
  readonly origin: string;
  readonly authority: string;
  readonly hostname: string;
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

/** Throws `invalid_definition`. */
export function endpointOf(url: string, tls: UpstreamTls = {}, offerHttp2 = false): Endpoint {
  const scheme = url.slice(0, url.indexOf('://')).toLowerCase();
  const plainUrl = Object.hasOwn(SCHEMES, scheme) ? SCHEMES[scheme] + url.slice(scheme.length) : '';
  if (!URL.canParse(plainUrl)) {
    throw new ConclaveError('invalid_definition', 'a target must be an http, https, h2c, ws or wss URL');
  }
  const { origin, host, hostname, port, protocol } = new URL(plainUrl);
  const secure = protocol === 'https:';
  const http2 = scheme === 'h2c' ? 'always' : secure && offerHttp2 ? 'offered' : 'never';
  return {
    key: `${origin} ${http2} ${secure ? createHash('sha256').update(canonicalJson(tls)).digest('base64') : ''}`,
    origin,
    authority: host,
    hostname: hostname.replace(/^\[|\]$/g, ''),
    port: Number(port || (secure ? 443 : 80)),
    secure,
    context: secure ? contextOf(tls) : undefined,
    verify: !tls.insecureSkipVerify && !tls.pins,
    pins: tls.pins,
    checkCommonName: tls.checkCommonName ?? false,
    http2,
  };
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
