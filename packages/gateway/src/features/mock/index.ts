import { z } from 'zod';
import { textOf } from '../../http/text.ts';
import type { Mock } from '../../openapi/operation.ts';
import { OperationTable } from '../../openapi/operation-table.ts';
import { defineFeature, reject, respond } from '../../pipeline/index.ts';

const errors = { example_not_found: { status: 404, message: 'The mock has no such example' } };

declare module '@conclave/core' {
  interface FeatureErrors extends Readonly<typeof errors> {}
}

/** Responds for an operation that is mocked. Unlike a fixed response in `path_rules`, it comes after authentication. */
export const mock = defineFeature({
  name: 'mock',
  schema: z.strictObject({
    operations: z.custom<OperationTable<Mock>>((value) => value instanceof OperationTable),
    statusHeader: z.string().describe('The request header that chooses an example by its status'),
    nameHeader: z.string().describe('The request header that chooses an example by its name'),
  }),
  errors,
  create: ({ operations, statusHeader, nameHeader }) => ({
    transform(ctx) {
      const { exchange } = ctx;
      const response = operations.match(ctx)?.value({
        status: exchange.header(statusHeader),
        name: textOf(exchange.header(nameHeader) ?? ''),
        accept: exchange.header('accept'),
      });
      return typeof response === 'string' ? reject('example_not_found', response) : response && respond(response);
    },
  }),
});
