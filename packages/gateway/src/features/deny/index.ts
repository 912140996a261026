import { z } from 'zod';
import { defineFeature, reject } from '../../pipeline/index.ts';

/** `unrouted` is for a request that no route takes, where the API itself has no upstream. */
type Config = 'all' | 'external' | 'unrouted';

/** Rejects a request before its caller is known. */
export const deny = defineFeature({
  name: 'deny',
  schema: z
    .union([z.literal(true), z.literal('external')])
    .describe('Responds with 403. `external` still lets an internal redirect through')
    .transform((written): Config => (written === true ? 'all' : written)),
  create: (denied, { routeName }) => ({
    request({ redirect }) {
      if (denied === 'external' && redirect) return undefined;
      return reject(denied === 'unrouted' ? 'no_route' : 'endpoint_forbidden');
    },
    explain(_ctx, code) {
      if (code === 'no_route') return 'No route matches, and the API has no upstream of its own';
      if (code !== 'endpoint_forbidden') return undefined;
      return routeName === undefined ? 'No route allows it, and the API has deny' : `The route ${routeName} has deny`;
    },
  }),
});
