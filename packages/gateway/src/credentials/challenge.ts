import { type ErrorCode, type ErrorStyle, errorCatalogue } from '@conclave/core';
import type { Call } from '../call.ts';

/** A 401 must say how to authenticate (RFC 9110 section 15.5.2, RFC 6750 section 3). Tyk's do not. */
export function refuseCaller(call: Call, code: ErrorCode, style: ErrorStyle): false {
  if (style === 'standard' && errorCatalogue[code].status === 401) {
    const fault = code === 'key_missing' ? '' : ', error="invalid_token"';
    call.exchange.setAnswerHeader('www-authenticate', `Bearer realm="api"${fault}`);
  }
  return call.refuse(code);
}
