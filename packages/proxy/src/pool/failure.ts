import { ConclaveError, type ErrorCode, messageOf } from '@conclave/core';
import type { HeaderList } from '../message/header-list.ts';

const BY_SYSTEM_CODE: Readonly<Record<string, ErrorCode>> = {
  ECONNREFUSED: 'upstream_refused',
  ENOTFOUND: 'upstream_unresolved',
  EAI_AGAIN: 'upstream_unresolved',
  EAI_FAIL: 'upstream_unresolved',
  ETIMEDOUT: 'upstream_connect_timeout',
};
const MALFORMED = /^HPE_/;
// A request that Node will not send is the gateway's error, not the upstream's.
const UNSENDABLE = /^(?:ERR_INVALID_|ERR_UNESCAPED_CHARACTERS)/;

function systemCode(error: unknown): string {
  return error instanceof Error ? ((error as NodeJS.ErrnoException).code ?? error.name) : '';
}

export function connectFailure(error: unknown): ErrorCode {
  return BY_SYSTEM_CODE[systemCode(error)] ?? 'upstream_unreachable';
}

/** The error code for a failed request. Errors from the dialer already have theirs. */
export function failureOf(error: unknown): ErrorCode {
  if (error instanceof ConclaveError) return error.code;
  const code = systemCode(error);
  if (UNSENDABLE.test(code)) return 'internal_error';
  // Under TLS 1.3, the rejection of a client certificate arrives only after the handshake.
  if (code.startsWith('ERR_SSL_')) return 'upstream_tls_failed';
  const endedEarly = messageOf(error).includes('Invalid EOF state');
  return MALFORMED.test(code) && !endedEarly ? 'upstream_malformed' : 'upstream_reset';
}

/** Why a response head that the parser accepted cannot be relayed, if so. */
export function headError(status: number, head: HeaderList): string | undefined {
  const coding = head.joined('transfer-encoding', ',');
  const isValid = status >= 200 && status <= 599 && (coding === undefined || coding.toLowerCase() === 'chunked');
  return isValid ? undefined : `status ${status}, transfer coding ${coding ?? 'none'}`;
}
