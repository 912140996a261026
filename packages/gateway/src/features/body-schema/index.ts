import { isJsonObject, type JsonObject, messageOf, parsedBy, type Steps } from '@conclave/core';
import { z } from 'zod';
import { bufferedBody, jsonIn, MAX_INLINE_BYTES, onEventLoop } from '../../inspection/body.ts';
import type { Inspector, InspectorDeps } from '../../inspection/inspector.ts';
import { bodyCheckOf } from '../../json-schema/body-check.ts';
import { OverBudget } from '../../json-schema/budget.ts';
import type { SchemaSteps } from '../../json-schema/compiler.ts';
import type { RequestContext } from '../../pipeline/index.ts';
import { defineFeature, forEveryRequest, reject, statusField } from '../../pipeline/index.ts';
import { ruleFor } from '../../router/rules.ts';

/** A JSON Schema as it was written, and compiled. */
export interface CompiledSchema {
  readonly written: object;
  readonly check: SchemaSteps;
}

/** Throws for a schema that makes no sense. */
export function compileBodySchema(schema: unknown): CompiledSchema {
  const written = (typeof schema === 'boolean' ? { allOf: [schema] } : schema) as object;
  try {
    return { written, check: bodyCheckOf(written) };
  } catch (error) {
    throw new Error(`is not a JSON Schema that can be used (${messageOf(error)})`);
  }
}

async function errorIn(
  ctx: RequestContext,
  { schema: { written, check }, optionalFor }: Rule,
  inspector: Inspector,
): Promise<string | undefined> {
  const body = await bufferedBody(ctx);
  if (body.length === 0 && optionalFor?.includes(ctx.method)) return undefined;
  function* steps(): Steps<string | undefined> {
    return yield* check(yield* jsonIn(body, ctx.request.bounds));
  }
  try {
    if (body.length <= MAX_INLINE_BYTES) return await onEventLoop(steps());
  } catch (error) {
    if (!(error instanceof OverBudget)) throw error;
  }
  return inspector.run(ctx, written, { kind: 'schema' }, body);
}

interface Rule {
  readonly schema: CompiledSchema;
  readonly status?: number | undefined;
  /** Requests with these methods may come with no body. */
  readonly optionalFor?: readonly string[];
}

const USUALLY_EMPTY = ['GET', 'HEAD', 'DELETE', 'OPTIONS'];

const jsonSchemaField = z
  .custom<JsonObject>(isJsonObject, 'expected a JSON Schema, or the relative path of a file that holds one')
  .meta({ type: ['object', 'string'] })
  .transform(parsedBy(compileBodySchema));

/** Checks a JSON body against the schema of its endpoint. */
export const bodySchema = defineFeature({
  name: 'body_schema',
  schema: z
    .strictObject({
      schema: jsonSchemaField.describe('A JSON Schema from draft 4 to 2020-12, or its file'),
      status: statusField.optional().describe('In place of 422'),
    })
    .describe('The body must be JSON that fits a schema')
    .transform((rule) => forEveryRequest<Rule>({ ...rule, optionalFor: USUALLY_EMPTY })),
  create: (rules, _api, { inspector }: InspectorDeps) => ({
    transform(ctx) {
      const rule = ruleFor(rules, ctx);
      if (!rule) return undefined;
      return errorIn(ctx, rule, inspector).then((detail) =>
        detail === undefined ? undefined : reject('request_invalid', detail, { status: rule.status }),
      );
    },
  }),
});
