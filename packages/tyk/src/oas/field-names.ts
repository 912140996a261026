// The classic reader names faults by its own fields, which the author of an OAS definition has never seen.

import { CONVERSIONS, operationsWith, type RuledOperation } from './endpoints.ts';
import type { OperationRules } from './extension.ts';
import { TYK_EXTENSION } from './names.ts';

const VERSION = 'version_data.versions..';
const SCHEMES = 'server.authentication.securitySchemes';

/** By how the classic name begins. */
const NAMES = Object.entries({
  'proxy.listen_path': 'server.listenPath.value',
  'proxy.target_url': 'upstream.url',
  'proxy.target_list': 'upstream.loadBalancing.targets',
  'proxy.transport': 'upstream.tlsTransport',
  uptime_tests: 'upstream.uptimeTests',
  upstream_certificates: 'upstream.mutualTLS',
  domain: 'server.customDomain.name',
  certificates: 'server.customDomain.certificates',
  client_certificates: 'server.clientCertificates.allowlist',
  allowed_ips: 'server.ipAccessControl.allow',
  blacklisted_ips: 'server.ipAccessControl.block',
  event_handlers: 'server.eventHandlers',
  expiration: 'info.expiration',
  definition: 'info.versioning',
  jwt_source: `${SCHEMES}.*.source`,
  jwt_jwks_uris: `${SCHEMES}.*.jwksURIs`,
  basic_auth: `${SCHEMES}.*.extractCredentialsFromBody`,
  signature: `${SCHEMES}.*.signatureValidation`,
  auth_configs: SCHEMES,
  CORS: 'middleware.global.cors',
  [`${VERSION}global_headers`]: 'middleware.global.transformRequestHeaders',
  [`${VERSION}global_response_headers`]: 'middleware.global.transformResponseHeaders',
  [`${VERSION}global_enforce_timeout`]: 'upstream.enforceTimeout.duration',
});

function oasName(field: string, operations: readonly RuledOperation[]): string | undefined {
  const [, list, at] = /\.extended_paths\.(\w+)\[(\d+)\]/.exec(field) ?? [];
  const rule = Object.entries(CONVERSIONS).find(([, [name]]) => name === list)?.[0] as keyof OperationRules | undefined;
  if (rule) return `middleware.operations.${operationsWith(operations, rule)[Number(at)]?.id}.${rule}`;
  return NAMES.find(([start]) => field.startsWith(start))?.[1];
}

export function inOasTerms(detail: string, operations: readonly RuledOperation[]): string {
  return detail.replace(/(?<=^|; )[^\s:;]+/g, (field) => {
    const name = oasName(field, operations);
    return name ? `${TYK_EXTENSION}.${name}` : field;
  });
}
