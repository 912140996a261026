import { z } from 'zod';
import { defineFeature, endpointRules, reject, textsField } from '../../pipeline/index.ts';
import { describeEndpoint, ruleFor } from '../../router/rules.ts';

/** Bounds the body of a request. */
export const sizeLimit = defineFeature({
  name: 'size_limit',
  schema: z.strictObject({
    maxBytes: z.int().min(0).optional().describe('For every endpoint'),
    endpoints: endpointRules({ maxBytes: z.int().min(0) }),
    exceptMethods: textsField.describe('The bodies of these methods are not measured'),
  }),
  create: ({ maxBytes = Infinity, endpoints, exceptMethods }) => ({
    request(ctx) {
      if (exceptMethods.includes(ctx.method)) return undefined;
      const fits = ctx.exchange.limitBody(Math.min(maxBytes, ruleFor(endpoints, ctx)?.maxBytes ?? Infinity));
      return fits ? undefined : reject('body_too_large');
    },
    explain(ctx, code) {
      if (code !== 'body_too_large') return undefined;
      const own = ruleFor(endpoints, ctx);
      if (own && own.maxBytes <= maxBytes) return `${describeEndpoint(own)} takes up to ${own.maxBytes} bytes`;
      return maxBytes === Infinity ? undefined : `The API takes up to ${maxBytes} bytes`;
    },
  }),
});
