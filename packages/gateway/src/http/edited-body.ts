import type { Exchange } from '@conclave/core';

/** These describe the client's bytes, and are wrong for any others. */
const STALE_AFTER_EDIT = ['content-encoding', 'content-md5', 'digest', 'content-digest', 'repr-digest'];

/** Call when a request's body has been replaced. */
export function forgetSentBody(exchange: Exchange): void {
  for (const name of STALE_AFTER_EDIT) exchange.removeHeader(name);
  exchange.removeTrailers((name) => STALE_AFTER_EDIT.includes(name.toLowerCase()));
}
