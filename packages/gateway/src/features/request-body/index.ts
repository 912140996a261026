import { ConclaveError, hasCode } from '@conclave/core';
import { checkType, decoded, encodingOf, hasOtherType } from '../../http/body-content.ts';
import { forgetSentBody } from '../../http/edited-body.ts';
import { appliedEdits, bodyEdits, editBody, editsFor } from '../../json-edit/body.ts';
import { type BodyConfig, bodySchemaOf } from '../../json-edit/fields.ts';
import { defineFeature, type MetricDeps, type RequestContext } from '../../pipeline/index.ts';
import type { VariableDeps } from '../../variables/fill.ts';

const errors = {
  body_type_unsupported: { status: 415, message: 'The request body must be JSON' },
};

declare module '@conclave/core' {
  interface FeatureErrors extends Readonly<typeof errors> {}
}

interface Deps extends VariableDeps, MetricDeps {}

/** False for a body that turns out to be empty. */
async function edit(ctx: RequestContext, config: BodyConfig, deps: Deps): Promise<boolean> {
  const { exchange } = ctx;
  checkType(exchange);
  const encoding = encodingOf(exchange);
  const maxBytes = Math.min(config.maxBytes, ctx.request.bounds.maxBytes);
  const sent = await exchange.readBody(maxBytes);
  if (sent.length === 0) return false;
  const edits = { ...editsFor(config, ctx, deps), needsFields: config.keep !== undefined || config.set.length > 0 };
  try {
    exchange.replaceBody(
      await (encoding
        ? editBody(ctx, undefined, () => decoded(sent, encoding, maxBytes), edits)
        : editBody(ctx, sent.length, () => sent, edits)),
    );
  } catch (error) {
    throw hasCode(error, 'body_not_json') && hasOtherType(exchange)
      ? new ConclaveError('body_type_unsupported')
      : error;
  }
  forgetSentBody(exchange);
  return true;
}

/**
 * Edits the JSON that the upstream gets, whatever its `Content-Type`. The type stays as it was sent: an upstream may
 * rely on it to turn away a form that another site has posted.
 */
export const requestBody = defineFeature({
  name: 'request_body',
  schema: bodySchemaOf('Edits the JSON body that the upstream gets. Any other body is rejected'),
  errors,
  create(config, api, deps: Deps) {
    const counter = (result: string) => deps.metrics.series(bodyEdits, { api: api.id, direction: 'request', result });
    const [edited, rejected] = [counter('edited'), counter('rejected')];
    return {
      transform(ctx) {
        if (ctx.exchange.bodyLength === 0 || !appliedEdits.claim(config, ctx)) return undefined;
        return edit(ctx, config, deps).then(
          (isEdited) => void (isEdited && edited.add(1)),
          (error: unknown) => {
            if (!hasCode(error, 'client_closed')) rejected.add(1);
            throw error;
          },
        );
      },
    };
  },
});
