import type { Api } from '@conclave/definitions';
import type { Stage } from '../../call.ts';
import { removeCredential } from '../../credentials/source.ts';

export function stripCredentials({ auth: { token, strip } }: Api): Stage | undefined {
  if (!token || !strip) return undefined;
  return ({ exchange }) => {
    removeCredential(exchange, token);
    return true;
  };
}
