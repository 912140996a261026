import { credentialSourcesOf } from '@conclave/definitions';
import { keepCredential, removeCredential } from '../../credentials/source.ts';
import { defineFeature } from '../../pipeline/index.ts';

/** Keeps the caller's credentials from the upstream. */
export const stripCredentials = defineFeature({
  name: 'strip_credentials',
  create(_, { auth }) {
    const sources = auth.strip ? [...credentialSourcesOf(auth), ...(auth.alsoStrips ?? [])] : [];
    if (sources.length === 0) return undefined;
    return {
      transform({ exchange }) {
        if (auth.keepsForRedirect) for (const source of sources) keepCredential(exchange, source);
        for (const source of sources) removeCredential(exchange, source);
        return undefined;
      },
    };
  },
});
