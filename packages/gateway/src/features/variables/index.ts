import { inSharedSlices } from '@conclave/core';
import { bufferedBody } from '../../inspection/body.ts';
import type { RequestContext } from '../../pipeline/index.ts';
import { defineFeature } from '../../pipeline/index.ts';
import { type FormField, fieldsIn } from '../../variables/form.ts';
import { ownVariablesOf } from '../../variables/request-variables.ts';

interface Config {
  /** A form body is buffered, for its fields. */
  readonly readsForm: boolean;
}

const FORM = /^application\/x-www-form-urlencoded\s*(;|$)/i;

function capture(ctx: RequestContext, form: readonly FormField[]): undefined {
  const { exchange, paths } = ctx;
  ownVariablesOf(ctx).arrived = {
    requestId: exchange.requestId,
    method: ctx.method,
    path: paths.sent.whole,
    form,
    query: exchange.query,
    host: exchange.host,
    clientAddress: exchange.clientAddress,
    rawHeaders: [...exchange.rawHeaders()],
  };
}

/** Keeps the request as it arrived, for the variables in the templates of later features. */
export const variables = defineFeature<'variables', Config>({
  name: 'variables',
  traceNames: { request: 'context' },
  needsConfig: true,
  create: ({ readsForm }) => ({
    request(ctx) {
      if (!readsForm || !FORM.test(ctx.exchange.header('content-type') ?? '')) return capture(ctx, []);
      return bufferedBody(ctx).then(async (body) => capture(ctx, await inSharedSlices(fieldsIn(body))));
    },
  }),
});
