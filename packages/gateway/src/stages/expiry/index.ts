import type { Api } from '@conclave/definitions';
import type { Stage } from '../../call.ts';

export interface ExpiryNeeds {
  readonly now: () => number;
}

/** Announces the end of an API or a version, and refuses requests after it. */
export function expiry({ expiry }: Api, { now }: ExpiryNeeds): Stage | undefined {
  if (!expiry) return undefined;
  const announced = new Date(expiry.at).toUTCString().replace('GMT', 'UTC');
  return (call) => {
    if (expiry.ends && now() >= expiry.at)
      return call.refuse(expiry.ends === 'api' ? 'api_expired' : 'version_expired');
    call.exchange.setResponseHeader('x-tyk-api-expires', announced);
    return true;
  };
}
