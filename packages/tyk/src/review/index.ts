// Finds the fields of a definition that have no effect. This runs when a definition is written, not each time it is
// loaded.

import type { JsonObject, Steps } from '@conclave/core';
import {
  type Api,
  boundWarnings,
  MAX_WARNINGS,
  type Policy,
  type Warning,
  warningsOfModel,
} from '@conclave/definitions';
import { z } from 'zod';
import { classicApiSchema } from '../classic/api.ts';
import { Field } from '../classic/field.ts';
import { policySchema } from '../classic/policy.ts';
import { EXTENSION } from '../extension/extension.ts';
import { oasApiSchema } from '../oas/extension.ts';
import { isOas } from '../oas/names.ts';
import { reviewClassicApi, reviewPolicy } from './classic.ts';
import { type Findings, type ReviewContext, reviewScopes } from './common.ts';
import { reviewOasApi } from './oas.ts';
import { CLASSIC_FIELDS, IGNORED_FIELDS, OAS_FIELDS, POLICY_FIELDS } from './tyk-fields.ts';
import { findUnknownFields, type Layout, layoutOf } from './unknown-fields.ts';

const FORMATS = {
  classic: [classicApiSchema, { ...CLASSIC_FIELDS, '': [CLASSIC_FIELDS[''], ...IGNORED_FIELDS.keys()].join(' ') }],
  oas: [oasApiSchema, OAS_FIELDS],
  policy: [policySchema, POLICY_FIELDS],
} as const;

const layouts = new Map<keyof typeof FORMATS, Layout>();

function layoutFor(format: keyof typeof FORMATS): Layout {
  let layout = layouts.get(format);
  if (!layout) {
    const [schema, table] = FORMATS[format];
    // The extension's own reader rejects what it does not know.
    const extension = layoutOf(z.object({ [EXTENSION]: z.unknown() }), {});
    layout = {
      fields: new Map([...(layoutOf(schema, table).fields ?? []), ...(extension.fields ?? [])]),
      members: undefined,
    };
    layouts.set(format, layout);
  }
  return layout;
}

/** Without a `model`, as for a document that was rejected, it looks for unknown fields only. */
export function* reviewDefinition(
  kind: 'api' | 'policy',
  document: JsonObject,
  model: Api | Policy | undefined,
  context: ReviewContext,
): Steps<readonly Warning[]> {
  const format = kind === 'policy' ? kind : isOas(document) ? 'oas' : 'classic';
  const warnings: Warning[] = [...warningsOfModel(model)];
  yield* findUnknownFields(document, layoutFor(format), warnings);
  if (!model) return boundWarnings(warnings);
  const root = new Field(document);
  for (const found of kind === 'policy' ? reviewPolicy(root, context) : reviewApi(root, model as Api, context)) {
    if (found && warnings.push(found) > MAX_WARNINGS) break;
    yield;
  }
  return boundWarnings(warnings);
}

function* reviewApi(root: Field, api: Api, context: ReviewContext): Findings {
  yield* (isOas(root.value) ? reviewOasApi : reviewClassicApi)(root, api, context);
  yield* reviewScopes(root.at(EXTENSION, 'scopes'), context.compat);
}
