import { errorCatalogue, isErrorCode } from './errors/index.ts';

/** What became of a request. Each request has exactly one result. */
export type RequestResult = 'upstream' | 'gateway' | 'rejected' | 'failed' | 'abandoned';

/**
 * The result of a request that ended with an error code. The code decides, since Tyk's style gives some errors another
 * status, and a response that is cut off has already sent its own. `status` serves for a code of a later release.
 */
export function resultOfError(code: string, status: number): Exclude<RequestResult, 'upstream' | 'gateway'> {
  if (code === 'client_closed') return 'abandoned';
  const usual = isErrorCode(code) ? errorCatalogue[code].status : status;
  return usual >= 400 && usual < 500 ? 'rejected' : 'failed';
}
