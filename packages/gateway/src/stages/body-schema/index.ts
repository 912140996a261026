import type { ErrorFormat, Steps } from '@conclave/core';
import { type Api, type BodySchema, OverBudget } from '@conclave/definitions';
import { heldBody, jsonIn, MAX_INLINE_BYTES, onEventLoop } from '../../body.ts';
import type { Call, Stage } from '../../call.ts';
import { ruleFor } from '../../endpoints.ts';
import type { Inspector, InspectorNeeds } from '../../inspection/inspector.ts';
import { refuseWith } from '../../reply.ts';

export interface BodySchemaNeeds extends InspectorNeeds {
  readonly errorFormat: ErrorFormat;
}

async function faultOf(call: Call, { schema, check }: BodySchema, inspector: Inspector): Promise<string | undefined> {
  const body = await heldBody(call);
  function* steps(): Steps<string | undefined> {
    return yield* check(yield* jsonIn(body, call.bounds));
  }
  try {
    if (body.length <= MAX_INLINE_BYTES) return await onEventLoop(steps());
  } catch (error) {
    if (!(error instanceof OverBudget)) throw error;
  }
  return inspector.run(call, schema, { kind: 'schema' }, body);
}

/** Checks a JSON body against the schema of its endpoint. */
export function bodySchema(
  { rules: { bodySchemas } }: Api,
  { errorFormat, inspector }: BodySchemaNeeds,
): Stage | undefined {
  if (bodySchemas.length === 0) return undefined;
  return (call) => {
    const rule = ruleFor(bodySchemas, call);
    if (!rule) return true;
    return call.wait(
      faultOf(call, rule, inspector),
      (detail) =>
        detail === undefined || refuseWith(call, { code: 'request_invalid', detail, status: rule.status }, errorFormat),
    );
  };
}
