import { ConclaveError, type ErrorCode, messageOf } from '@conclave/core';

const BY_SYSTEM_CODE: Readonly<Record<string, ErrorCode>> = {
  ECONNREFUSED: 'upstream_refused',
  ENOTFOUND: 'upstream_unresolved',
  EAI_AGAIN: 'upstream_unresolved',
  EAI_FAIL: 'upstream_unresolved',
  ETIMEDOUT: 'upstream_connect_timeout',
};
const MALFORMED = /^(?:HPE_|UND_ERR_HEADERS_OVERFLOW|HTTPParserError)/;
// What a library refuses to send is the gateway's fault, not the upstream's.
const UNSENDABLE = /^(?:UND_ERR_INVALID_ARG|ERR_INVALID_|ERR_UNESCAPED_CHARACTERS)/;

function systemCode(error: unknown): string {
  return error instanceof Error ? ((error as NodeJS.ErrnoException).code ?? error.name) : '';
}

export function connectFailure(error: unknown): ErrorCode {
  return BY_SYSTEM_CODE[systemCode(error)] ?? 'upstream_unreachable';
}

/** The dialler's errors have their code already; this names those of an established connection. */
export function failureOf(error: unknown): ErrorCode {
  if (error instanceof ConclaveError) return error.code;
  const code = systemCode(error);
  if (UNSENDABLE.test(code)) return 'internal_error';
  // Under TLS 1.3 a refused client certificate is only heard of after the handshake.
  if (code.startsWith('ERR_SSL_')) return 'upstream_tls_failed';
  const endedEarly = messageOf(error).includes('Invalid EOF state');
  return MALFORMED.test(code) && !endedEarly ? 'upstream_malformed' : 'upstream_reset';
}
