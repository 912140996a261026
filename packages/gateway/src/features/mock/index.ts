import { textOf } from '../../http/text.ts';
import { defineFeature, reject, respond } from '../../pipeline/index.ts';
import { mockSchema } from './config.ts';

const errors = { example_not_found: { status: 404, message: 'The mock has no such example' } };

declare module '@conclave/core' {
  interface FeatureErrors extends Readonly<typeof errors> {}
}

/** Responds for an operation that is mocked. Unlike a fixed response in `path_rules`, it comes after authentication. */
export const mock = defineFeature({
  name: 'mock',
  schema: mockSchema,
  errors,
  create: ({ operations, statusHeader, nameHeader, hasNoUpstream }) => ({
    transform(ctx) {
      const { exchange } = ctx;
      const response = operations?.match(ctx)?.value({
        status: exchange.header(statusHeader),
        name: textOf(exchange.header(nameHeader) ?? ''),
        accept: exchange.header('accept'),
      });
      if (!response && hasNoUpstream && !ctx.target) return reject('no_route');
      return typeof response === 'string' ? reject('example_not_found', response) : response && respond(response);
    },
  }),
});
