import type { Api } from '@conclave/definitions';
import type { Stage } from '../../call.ts';
import { removeCredential } from '../../credentials/source.ts';

export function stripCredentials({ auth }: Api): Stage | undefined {
  const { token, basic, jwt, hmac, strip, requirements, byOperation } = auth;
  const ofSchemes = [requirements, ...(byOperation?.lists ?? [])].flat().map((requirement) => requirement.token);
  const sources = [token, basic, jwt, hmac, ...ofSchemes].filter((source) => source !== undefined);
  if (!strip || sources.length === 0) return undefined;
  return ({ exchange }) => {
    for (const source of sources) removeCredential(exchange, source);
    return true;
  };
}
