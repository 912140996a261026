import { type ErrorCode, errorCatalogue } from '@conclave/core';
import type { Call } from '../call.ts';
import type { ErrorStyle } from '../error-style.ts';

/** The request showed no credential at all. */
export function isMissing(code: ErrorCode): boolean {
  return code === 'key_missing' || code === 'jwt_missing' || code === 'signature_missing';
}

function challengeFor(code: ErrorCode): string {
  if (code.startsWith('signature_')) return 'Signature realm="api"';
  return `Bearer realm="api"${isMissing(code) ? '' : ', error="invalid_token"'}`;
}

/** A 401 must say how to authenticate (RFC 9110 section 15.5.2, RFC 6750 section 3). Tyk's do not. */
export function refuseCaller(call: Call, code: ErrorCode, style: ErrorStyle, detail?: string): false {
  if (style === 'standard' && errorCatalogue[code].status === 401) {
    call.exchange.setResponseHeader('www-authenticate', challengeFor(code));
  }
  return call.refuse(code, detail);
}
