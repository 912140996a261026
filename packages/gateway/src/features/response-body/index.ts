import { type BodyFilter, ConclaveError, type ErrorCode, hasCode, type InterceptedHead } from '@conclave/core';
import type { Api } from '@conclave/definitions';
import { isBodiless } from '@conclave/proxy';
import { appliedEdits, bodyEdits, editBody, editsFor } from '../../json-edit/body.ts';
import { type BodyConfig, bodySchemaOf } from '../../json-edit/fields.ts';
import { defineFeature, type Hooks, type MetricDeps, type RequestContext } from '../../pipeline/index.ts';
import type { VariableDeps } from '../../variables/fill.ts';

const errors = {
  response_not_json: { status: 502, message: "The upstream's response is not JSON that can be edited" },
};

declare module '@conclave/core' {
  interface FeatureErrors extends Readonly<typeof errors> {}
}

interface Deps extends VariableDeps, MetricDeps {}

/** These may never end, and the client would wait for nothing. */
const STREAM = /^\s*(text\/event-stream|application\/grpc|multipart\/x-mixed-replace)/i;
/** The proxy gives all but the first. */
const FAILURES: readonly (ErrorCode | undefined)[] = [
  'response_not_json',
  'response_too_large',
  'response_undecodable',
  'response_partial',
];

const isRedirect = (head: InterceptedHead): boolean =>
  head.status >= 300 && head.status < 400 && head.header('location') !== undefined;

/** The upstream's body is at fault, not the client's. */
function asResponseError(error: unknown): unknown {
  if (!(error instanceof ConclaveError)) return error;
  if (error.code === 'body_not_json') return new ConclaveError('response_not_json', error.detail);
  return error.code === 'body_too_large' ? new ConclaveError('response_too_large', error.detail) : error;
}

function create(config: BodyConfig, api: Api, deps: Deps): Hooks {
  const counter = (result: string) => deps.metrics.series(bodyEdits, { api: api.id, direction: 'response', result });
  const [edited, rejected] = [counter('edited'), counter('rejected')];

  async function edit(ctx: RequestContext, head: InterceptedHead, body: Uint8Array): Promise<Uint8Array> {
    if (body.length === 0) return body;
    const edits = { ...editsFor(config, ctx, deps), needsFields: config.keep !== undefined };
    try {
      const result = await editBody(ctx, body.length, () => body, edits);
      edited.add(1);
      return result;
    } catch (error) {
      // Frameworks add a line of HTML to a redirect, which works as well without it.
      if (isRedirect(head) && hasCode(error, 'body_not_json')) return new Uint8Array();
      throw asResponseError(error);
    }
  }

  return {
    responseBody(ctx, head): BodyFilter | undefined {
      if (!appliedEdits.claim(config, ctx)) return undefined;
      ctx.exchange.onEnd(({ error }) => FAILURES.includes(error) && rejected.add(1));
      const hasBody = head.bodyLength !== 0 && !isBodiless(head.status);
      if (hasBody && STREAM.test(head.header('content-type') ?? ''))
        throw new ConclaveError('response_not_json', 'it is a stream');
      const maxBytes = Math.min(config.maxBytes, ctx.request.bounds.maxBytes);
      return { mode: 'buffer', maxBytes, transform: (body) => edit(ctx, head, body) };
    },
  };
}

/** Edits the JSON that comes from the upstream or the cache, whatever its status and its `Content-Type`. */
export const responseBody = defineFeature({
  name: 'response_body',
  schema: bodySchemaOf("Edits the JSON body of the upstream's responses. Any other body gives 502"),
  errors,
  create,
});
