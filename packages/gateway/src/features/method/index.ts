import { defineFeature, forEveryRequest, methodNameField } from '../../pipeline/index.ts';
import { ruleFor } from '../../router/rules.ts';

/** Changes the method that the upstream gets. */
export const method = defineFeature({
  name: 'method',
  schema: methodNameField
    .describe('The method that the upstream gets')
    .transform((toMethod) => forEveryRequest({ toMethod })),
  create: (rules) => ({
    transform(ctx) {
      ctx.exchange.method = ruleFor(rules, ctx)?.toMethod ?? ctx.method;
      return undefined;
    },
  }),
});
