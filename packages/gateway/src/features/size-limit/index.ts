import { type Endpoint, sizeField } from '@conclave/definitions';
import { defineFeature, reject } from '../../pipeline/index.ts';
import { describeEndpoint, ruleFor } from '../../router/rules.ts';

interface Config {
  /** For every endpoint. */
  readonly maxBytes?: number | undefined;
  readonly endpoints: readonly (Endpoint & { readonly maxBytes: number })[];
  /** The bodies of these methods are not measured. */
  readonly exceptMethods: readonly string[];
}

/** Bounds the body of a request. */
export const sizeLimit = defineFeature({
  name: 'size_limit',
  schema: sizeField
    .describe('The largest body that a request may have')
    .transform((maxBytes): Config => ({ maxBytes, endpoints: [], exceptMethods: [] })),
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
