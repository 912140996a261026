import { removeCredential } from '../../credentials/source.ts';
import { defineFeature } from '../../pipeline/index.ts';

/** Keeps the caller's credentials from the upstream. */
export const stripCredentials = defineFeature({
  name: 'strip_credentials',
  create(_, { auth: { token, basic, jwt, hmac, strip, requirements, byOperation } }) {
    const ofSchemes = [requirements, ...(byOperation?.lists ?? [])].flat().map((requirement) => requirement.token);
    const sources = [token, basic, jwt, hmac, ...ofSchemes].filter((source) => source !== undefined);
    if (!strip || sources.length === 0) return undefined;
    return {
      transform({ exchange }) {
        for (const source of sources) removeCredential(exchange, source);
        return undefined;
      },
    };
  },
});
