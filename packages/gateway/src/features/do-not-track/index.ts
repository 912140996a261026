import type { Endpoint } from '@conclave/definitions';
import { z } from 'zod';
import { defineFeature, forEveryRequest } from '../../pipeline/index.ts';
import { covers, firstRule } from '../../router/rules.ts';

/** Leaves no analytics record of the requests to some endpoints. */
export const doNotTrack = defineFeature({
  name: 'do_not_track',
  traceNames: { request: 'tracking' },
  schema: z
    .literal(true)
    .describe('Requests leave no analytics record')
    .transform((): readonly Endpoint[] => forEveryRequest({})),
  create: (rules) => ({
    request({ method, paths, redirect, request }) {
      // Tenants are billed on records, so a rule that waives one must match both forms of the path.
      const matches = (rule: Endpoint): boolean =>
        covers(rule, method, paths.sent) && covers(rule, method, paths.decoded);
      if (!redirect && firstRule(rules, paths, matches)) request.tracked = false;
      return undefined;
    },
  }),
});
