import { MAX_JSON_DEPTH, MAX_JSON_VALUES, messageOf, parseAddressRange } from '@conclave/core';
import { ciphersOf, type TlsPolicy } from '@conclave/definitions';
import type { UpstreamSettings } from '@conclave/gateway';
import {
  defaultEjection,
  type ListenOptions,
  defaultListenerLimits as listener,
  parseNameServer,
  type UpstreamsOptions,
  defaultUpstreamLimits as upstream,
} from '@conclave/proxy';
import { byHostField, byHostOf, certificatesField, ciphersField, tlsVersionField, tlsVersionOf } from '@conclave/tyk';
import { z } from 'zod';
import { amount, flag, group, KIB, MIB, seconds, text } from './fields.ts';
import type { Settings } from './schema.ts';

const addressRange = z.string().superRefine((range, context) => {
  try {
    parseAddressRange(range);
  } catch (error) {
    context.addIssue({ code: 'custom', message: messageOf(error) });
  }
});

export const transportFields = {
  trusted_proxies: z
    .array(z.string())
    .max(10_000)
    .default([])
    .describe('Addresses and CIDR ranges of the proxies whose `X-Forwarded-For` is believed'),
  proxy_protocol: group({
    from: z
      .array(addressRange)
      .max(10_000)
      .default([])
      .describe("Addresses and CIDR ranges of the load balancers whose PROXY header gives the client's address"),
  }),
  proxy_default_timeout: seconds.default(0).describe("Seconds to wait for the upstream's response headers; 0 means 30"),
  use_proxy_variables: z
    .boolean()
    .optional()
    .describe('Obey `HTTP_PROXY`, `HTTPS_PROXY` and `NO_PROXY`; on under `compat`'),
  proxy_enable_http2: flag('Offer HTTP/2 to `https` upstreams; gRPC uses it in any case'),
  proxy_ssl_insecure_skip_verify: flag("Do not verify upstreams' certificates"),
  proxy_ssl_min_version: tlsVersionField.describe('Lowest TLS version for upstreams: 771 is 1.2 and 772 is 1.3'),
  proxy_ssl_max_version: tlsVersionField.describe('Highest TLS version for upstreams'),
  proxy_ssl_ciphers: ciphersField
    .meta({ tykVariable: 'ProxySSLCipherSuites' })
    .describe('Ciphers for upstreams, by their IANA names'),
  ssl_force_common_name_check: flag("An upstream's common name must be its host name"),
  upstreams: group({
    connect_timeout_ms: amount(upstream.connectTimeoutMs, 'For the name lookup, connection and handshake together'),
    stream_idle_timeout_ms: amount(upstream.streamIdleTimeoutMs, 'How long a response or WebSocket may pass no byte'),
    pool_idle_timeout_ms: amount(upstream.poolIdleTimeoutMs, 'How long an unused connection is kept'),
    max_active_requests: amount(upstream.maxActive, 'Requests at once to one host and port'),
    max_queued_requests: amount(upstream.maxQueued, 'Requests that may queue behind the active requests', 0),
    max_header_bytes: amount(upstream.maxHeaderBytes, "Size of the upstream's response headers", KIB, 16 * MIB),
    name_servers: z
      .array(z.string().refine(parseNameServer, 'expected an IP address, with or without a port'))
      .max(8)
      .default([])
      .describe("Where an upstream's `discover` looks for targets; the system's name servers by default"),
    fast_client: z
      .boolean()
      .default(true)
      .describe('Use the built-in HTTP/1.1 client, which is faster than `node:http`'),
    socket_lane: z.boolean().default(true).describe('The older name of `fast_client`'),
    eject_after_failures: amount(
      defaultEjection.afterFailures,
      'Requests without a response that eject a target; 0 is off',
      0,
    ),
    eject_for_ms: amount(defaultEjection.forMs, 'How long an ejected target is skipped'),
  }),
  dns_cache: group({
    enabled: flag('Use `ttl`; otherwise a name in use is looked up every 5 s'),
    ttl: z.number().max(2_000_000).default(0).describe('Seconds between lookups of a name in use'),
  }),
  uptime_tests: group({
    disable: flag('Make no active checks'),
    config: group({
      time_wait: seconds.default(0).describe('Seconds between active checks; 0 means 10'),
      failure_trigger_sample_size: amount(0, 'Failed checks in a row that take a target out; 0 means 3', 0),
    }),
  }),
  response_cache: group({
    max_bytes: amount(64 * MIB, 'How much of the store cached responses may take; 0 turns caching off', 0, 2 ** 40),
    max_entry_bytes: amount(MIB, 'The largest body that is cached, or that a cached request may have', 1, 64 * MIB),
  }),
  security: group({
    control_api_use_mutual_tls: flag('The admin API also needs one of `certificates.control_api`'),
    pinned_public_keys: byHostField.describe('The public keys that upstreams must have, by host'),
    certificates: group({
      apis: certificatesField
        .meta({ tykVariable: 'Security_Certificates_API' })
        .describe('Client certificates or authorities that every API with mutual TLS allows'),
      control_api: certificatesField.describe('Client certificates or authorities that the admin API allows'),
      upstream: byHostField.describe('The certificate to present to upstreams, by host'),
      upstream_ca: byHostField.describe('Authorities to trust in place of the usual ones, by host'),
    }),
  }),
};

const certificateFiles = z.object({
  domain_name: text('A name to serve the certificate under, beside its own names'),
  cert_file: z.string().min(1).describe('The chain: a PEM file, or PEM text'),
  key_file: z.string().min(1).describe('The private key: a PEM file, or PEM text'),
});

/** Under `http_server_options`. */
export const transportServerFields = {
  use_ssl: flag('Listen with TLS, on both ports'),
  certificates: z.array(certificateFiles).max(1000).default([]).describe('Server certificates, read again on change'),
  ssl_certificates: certificatesField.describe(
    'Server certificates, each an id from `/tyk/certs`, a PEM file or PEM text',
  ),
  min_version: tlsVersionField.describe('Lowest TLS version: 771 is 1.2, the default, and 772 is 1.3'),
  max_version: tlsVersionField.describe('Highest TLS version'),
  ssl_ciphers: ciphersField.meta({ tykVariable: 'HttpServerOptions_Ciphers' }).describe('Ciphers, by their IANA names'),
  enable_http2: flag('No effect: HTTP/2 and h2c are always on'),
  enable_websockets: flag('No effect: WebSocket is always on'),
  flush_interval: z.number().default(0).describe('No effect: responses are never buffered'),
  read_timeout: seconds.default(0).describe("Seconds that a request's body may pause; 0 means 60"),
  write_timeout: seconds.default(0).describe('Seconds that a client may leave a response unread; 0 means 60'),
  headers_timeout_ms: amount(
    listener.headersTimeoutMs,
    "For a PROXY header, for a TLS handshake, and for a request's whole head",
  ),
  idle_timeout_ms: amount(listener.idleTimeoutMs, "How long a client's unused connection is kept"),
  max_header_bytes: amount(listener.maxHeaderBytes, 'Size of the request line and headers together', KIB, 16 * MIB),
  max_url_bytes: amount(listener.maxUrlBytes, 'Size of the path and query'),
  skip_url_cleaning: flag('Doubled slashes within a path reach the upstream; dot segments are still resolved'),
  max_concurrent_streams: amount(
    listener.maxConcurrentStreams,
    'Requests at once on one connection: HTTP/2 streams, or pipelined HTTP/1.1 requests',
  ),
  fast_server: z.boolean().default(true).describe('Use the built-in HTTP/1.1 server, which is faster than `node:http`'),
  front_lane: z.boolean().default(true).describe('The older name of `fast_server`'),
  overload_wait_ms: amount(
    listener.overloadWaitMs,
    'How long requests may queue for the CPU before new ones get 503; 0 is no limit',
    0,
  ),
  max_held_body_bytes: amount(16 * MIB, 'The largest body that a rule may look into', 1, 256 * MIB),
  max_json_depth: amount(MAX_JSON_DEPTH, 'The deepest JSON that a rule may look into', 1, 1000),
  max_json_values: amount(MAX_JSON_VALUES, 'The most values in JSON that a rule may look into', 1, 100_000_000),
  max_request_body_size: amount(0, "Bytes in a proxied request's body; 0 is no limit", 0, Number.MAX_SAFE_INTEGER),
};

/** Tyk writes 0 for the default. */
export function millisecondsOf(inSeconds: number): number | undefined {
  return inSeconds > 0 ? Math.ceil(inSeconds * 1000) : undefined;
}

export function listenerLimitsOf({ http_server_options: server }: Settings): ListenOptions['limits'] {
  return {
    maxHeaderBytes: server.max_header_bytes,
    maxUrlBytes: server.max_url_bytes,
    keepsSlashes: server.skip_url_cleaning,
    headersTimeoutMs: server.headers_timeout_ms,
    bodyTimeoutMs: millisecondsOf(server.read_timeout),
    sendTimeoutMs: millisecondsOf(server.write_timeout),
    idleTimeoutMs: server.idle_timeout_ms,
    overloadWaitMs: server.overload_wait_ms,
    maxConcurrentStreams: server.max_concurrent_streams,
  };
}

export function upstreamLimitsOf({
  upstreams,
  dns_cache,
  proxy_default_timeout,
}: Settings): UpstreamsOptions['limits'] {
  return {
    connectTimeoutMs: upstreams.connect_timeout_ms,
    responseTimeoutMs: millisecondsOf(proxy_default_timeout),
    streamIdleTimeoutMs: upstreams.stream_idle_timeout_ms,
    poolIdleTimeoutMs: upstreams.pool_idle_timeout_ms,
    maxActive: upstreams.max_active_requests,
    maxQueued: upstreams.max_queued_requests,
    fastClient: upstreams.fast_client,
    maxHeaderBytes: upstreams.max_header_bytes,
    dnsRefreshMs: dns_cache.enabled ? millisecondsOf(dns_cache.ttl) : undefined,
  };
}

export function upstreamSettingsOf(settings: Settings): UpstreamSettings {
  const {
    upstreams,
    uptime_tests: { disable, config },
  } = settings;
  const checks = {
    intervalMs: millisecondsOf(config.time_wait),
    downAfter: config.failure_trigger_sample_size || undefined,
  };
  return {
    tls: tlsPolicyOf(settings),
    http2: settings.proxy_enable_http2,
    ejection: { afterFailures: upstreams.eject_after_failures, forMs: upstreams.eject_for_ms },
    checks: disable ? undefined : checks,
  };
}

function tlsPolicyOf(settings: Settings): TlsPolicy {
  const { certificates, pinned_public_keys } = settings.security;
  return {
    skipVerify: settings.proxy_ssl_insecure_skip_verify,
    checkCommonName: settings.ssl_force_common_name_check,
    minVersion: tlsVersionOf(settings.proxy_ssl_min_version),
    maxVersion: tlsVersionOf(settings.proxy_ssl_max_version),
    ciphers: ciphersOf(settings.proxy_ssl_ciphers),
    clientCertificates: byHostOf(certificates.upstream),
    authorities: byHostOf(certificates.upstream_ca),
    pins: byHostOf(pinned_public_keys),
  };
}
