import { type ErrorCode, errorCatalogue } from '@conclave/core';
import type { RequestContext } from '../pipeline/index.ts';
import { type FinalResult, reject } from '../pipeline/index.ts';

/** The request showed no credential at all. */
export function isMissing(code: ErrorCode): boolean {
  return code === 'key_missing' || code === 'jwt_missing' || code === 'signature_missing' || code === 'caller_unknown';
}

function challengeFor(code: ErrorCode): string {
  if (code.startsWith('signature_')) return 'Signature realm="api"';
  return `Bearer realm="api"${isMissing(code) ? '' : ', error="invalid_token"'}`;
}

/** A 401 must say how to authenticate (RFC 9110 section 15.5.2, RFC 6750 section 3). */
export function rejectCaller({ api, exchange }: RequestContext, code: ErrorCode, detail?: string): FinalResult {
  if (api.auth.sendsChallenge && errorCatalogue[code].status === 401)
    exchange.setResponseHeader('www-authenticate', challengeFor(code));
  return reject(code, detail);
}
