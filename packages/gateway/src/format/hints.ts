/**
 * What other gateways call a field, which is too far from our name to be taken for a typo. A hint applies where the
 * field that it names is known.
 */
export const HINTS: readonly (readonly [names: RegExp, field: string, advice?: string])[] = [
  [/^(api_id)$/, 'id'],
  [/^(org_id|org|organi[sz]ation)$/, 'tenant'],
  [/^(listen_path|listenPath|prefix|base_path|paths)$/, 'path'],
  [/^(domain|hostname|hosts)$/, 'host'],
  [/^(target|target_url|url|backend|service|upstreams)$/, 'upstream'],
  [
    /^(proxy|version_data|x-tyk-api-gateway|x-conclave)$/,
    'upstream',
    "it is Tyk's, and `conclave convert` rewrites such a definition",
  ],
  [/^(use_keyless|keyless|public)$/, 'auth', 'for an open API write auth: none'],
  [/^(authentication|security|jwt|basic|mtls)$/, 'auth', 'it belongs under auth'],
  [/^(strip_path|strip_prefix|strip_listen_path)$/, 'keep_path', 'the path is stripped unless keep_path is true'],
  [/^(rate|ratelimit|limit|limits|per)$/, 'rate_limit'],
  [/^(quota_max|quota_renewal_rate)$/, 'quota'],
  [/^(quota)$/, 'upstream', 'a quota belongs to a plan'],
  [/^(access_rights)$/, 'apis'],
  [/^(max_body|max_body_size|body_limit)$/, 'size_limit'],
  [/^(allowed_ips|allow_ips|ips|ip)$/, 'ip_filter'],
  [/^(expires|expiration|sunset)$/, 'expiry'],
  [/^(headers)$/, 'request_headers', 'did you mean request_headers or response_headers?'],
  [/^(jwks_uri|jwks)$/, 'jwks_url'],
  [/^(jwks_url|jwks)$/, 'jwks_uri'],
  [/^(add)$/, 'set'],
  [/^(delete)$/, 'remove'],
  [/^(deny)$/, 'block'],
  [/^(block)$/, 'deny'],
  [/^(code)$/, 'status'],
  [/^(compression|gzip)$/, 'compress'],
  [/^(retries)$/, 'retry'],
  [
    /^(targets|retry|retries|sticky|mirror|breaker|health_check|balance|eject)$/,
    'upstream',
    'it belongs under upstream',
  ],
  [/^(path|methods|query|cookies|percent|tenant|plan|host)$/, 'match', 'to choose requests by it, put it under match'],
];
