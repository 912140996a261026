import { z } from 'zod';
import { defineFeature, endpointRules } from '../../pipeline/index.ts';
import { ruleFor } from '../../router/rules.ts';

/** Changes the method that the upstream gets. */
export const method = defineFeature({
  name: 'method',
  schema: endpointRules({ toMethod: z.string().toUpperCase() }),
  create: (rules) => ({
    transform(ctx) {
      ctx.exchange.method = ruleFor(rules, ctx)?.toMethod ?? ctx.method;
      return undefined;
    },
  }),
});
