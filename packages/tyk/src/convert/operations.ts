// What an OAS definition says of its operations, beyond the rules that a classic one has too.
import { atOnce, canonicalJson, type JsonObject } from '@conclave/core';
import { type Api, type Endpoint, PathPattern, STANDARD_PATHS } from '@conclave/definitions';
import { featuresOf, literalPattern } from '@conclave/gateway';
import type { CompatOptions } from '../compat.ts';
import { EXTENSION } from '../extension/extension.ts';
import { headerMap, type OperationRules } from '../oas/extension.ts';
import { TYK_EXTENSION } from '../oas/names.ts';
import { parseOas } from '../oas/parse.ts';
import { writeAuth } from './auth.ts';
import { given, isEmpty } from './notes.ts';
import type { TemplateScope } from './texts.ts';

export interface Operations {
  /** For the API. */
  readonly fields: JsonObject;
  /** The most specific first, each with the fields that it has of its own. */
  readonly list: readonly (Endpoint & { readonly fields: JsonObject })[];
}

export const NO_OPERATIONS: Operations = { fields: {}, list: [] };

function writeValidate(rule: OperationRules['validateRequest'] | undefined): unknown {
  if (!rule?.enabled) return false;
  return rule.errorResponseCode && rule.errorResponseCode !== 422 ? { status: rule.errorResponseCode } : true;
}

function writeMock(rule: OperationRules['mockResponse'] | undefined, { tykRules }: CompatOptions): unknown {
  if (!rule?.enabled) return false;
  const { enabled, code, contentType, exampleName } = rule.fromOASExamples;
  const headers = headerMap(rule.headers);
  if (!enabled)
    return given({
      status: rule.code || undefined,
      headers: isEmpty(headers) ? undefined : headers,
      body: rule.body || undefined,
    });
  const examples = {
    status: code || (tykRules ? 200 : undefined),
    content_type: contentType || undefined,
    name: exampleName || undefined,
    always_json: tykRules || undefined,
  };
  return {
    examples: given({
      ...examples,
      status_header: 'x-tyk-accept-example-code',
      name_header: 'x-tyk-accept-example-name',
    }),
  };
}

function commonest(values: readonly unknown[]): unknown {
  const counts = new Map<string, number>();
  for (const text of values.map(canonicalJson)) counts.set(text, (counts.get(text) ?? 0) + 1);
  return JSON.parse([...counts].sort(([, a], [, b]) => b - a)[0]?.[0] ?? 'false');
}

export function operationsOf(document: JsonObject, api: Api, compat: CompatOptions, scope: TemplateScope): Operations {
  const { validation, mock } = featuresOf(api);
  const { byOperation } = api.auth;
  if (!validation && !mock && !byOperation) return NO_OPERATIONS;
  if (compat.tykRules && (validation || mock))
    scope.notes.differs(
      'validation and mocks apply only to paths that are described, not to every path that holds one',
    );
  const list = atOnce(parseOas(document, compat)).operations.map(({ method, path, rules }) => {
    const [requirements] = byOperation?.find(method, path.replace(/\{[^{}/]+\}/g, 'zq9x')) ?? [];
    const fields = given({
      auth: requirements && writeAuth(api, requirements, scope),
      validate: validation && writeValidate(rules?.validateRequest),
      mock: mock && writeMock(rules?.mockResponse, compat),
    });
    const pattern = literalPattern(path).replace(
      /\{value\}/g,
      (whole, at, text) =>
        `{${[...path.matchAll(/\{([^{}/]+)\}/g)][text.slice(0, at).split(whole).length - 1]?.[1]?.replace(/\W/g, '_').replace(/^(?=\d)/, '_')}}`,
    );
    return { method, path: new PathPattern(pattern, STANDARD_PATHS), fields };
  });
  const usualMock = commonest(list.map(({ fields }) => fields.mock ?? false));
  const isOfExamples = (value: unknown): boolean => Object.hasOwn(Object(value), 'examples');
  const { [TYK_EXTENSION]: _tyk, [EXTENSION]: _ours, ...description } = document;
  const isDescribed = validation || list.some(({ fields }) => isOfExamples(fields.mock));
  const fields = given({
    validate: isDescribed ? commonest(list.map((each) => each.fields.validate ?? false)) : undefined,
    // A fixed response would also take the paths that are not described.
    mock: isOfExamples(usualMock) ? usualMock : undefined,
    openapi: isDescribed ? description : undefined,
  });
  return { fields, list };
}
