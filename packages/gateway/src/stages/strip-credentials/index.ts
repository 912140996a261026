import type { Api } from '@conclave/definitions';
import type { Stage } from '../../call.ts';
import { removeCredential } from '../../credentials/source.ts';

export function stripCredentials({ auth: { token, basic, jwt, hmac, strip } }: Api): Stage | undefined {
  const sources = [token, basic, jwt, hmac].filter((source) => source !== undefined);
  if (!strip || sources.length === 0) return undefined;
  return ({ exchange }) => {
    for (const source of sources) removeCredential(exchange, source);
    return true;
  };
}
