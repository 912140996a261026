import { canonicalJson, isJsonObject, type JsonObject } from '@conclave/core';
import { Ajv, type ErrorObject, type Options } from 'ajv';
import { Ajv2020 } from 'ajv/dist/2020.js';
import formats from 'ajv-formats';
import { RE2JS } from 're2js';

/** Says what is wrong with a value, without quoting it; undefined where it fits. */
export type SchemaCheck = (value: unknown) => string | undefined;

const FORMATS = [
  ...['date', 'time', 'date-time', 'duration', 'email', 'hostname', 'ipv4', 'ipv6', 'uri', 'uri-reference'],
  ...['uuid', 'json-pointer', 'int32', 'int64'],
] as formats.FormatName[];

const SCHEMA_MAPS = ['properties', 'patternProperties', 'definitions', '$defs', 'dependencies', 'dependentSchemas'];
const SUBSCHEMAS = [
  ...['items', 'prefixItems', 'additionalItems', 'additionalProperties', 'contains', 'propertyNames'],
  ...['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else', 'unevaluatedItems', 'unevaluatedProperties'],
];
const BOUNDS = { exclusiveMinimum: 'minimum', exclusiveMaximum: 'maximum' };

function linearRegExp(pattern: string): { test(text: string): boolean; toString(): string } {
  const expression = RE2JS.compile(RE2JS.translateRegExp(pattern));
  return { test: (text) => expression.test(text), toString: () => pattern };
}

const OPTIONS: Options = {
  strict: false,
  logger: false,
  meta: false,
  validateSchema: false,
  ownProperties: true,
  multipleOfPrecision: 9,
  code: { regExp: Object.assign(linearRegExp, { code: 're2' }) },
};

/** Rewrites what draft 4 and OpenAPI 3.0 spell in their own way. `adjust` sees each schema within. */
export function modernSchema(schema: unknown, adjust?: (schema: JsonObject) => void): unknown {
  if (Array.isArray(schema)) return schema.map((each) => modernSchema(each, adjust));
  if (!isJsonObject(schema)) return schema;
  const { id: _id, $schema: _draft, $async: _async, nullable, ...modern } = schema;
  for (const name of SUBSCHEMAS) if (name in modern) modern[name] = modernSchema(modern[name], adjust);
  for (const name of SCHEMA_MAPS) {
    const map = modern[name];
    if (!isJsonObject(map)) continue;
    modern[name] = Object.fromEntries(Object.entries(map).map(([key, each]) => [key, modernSchema(each, adjust)]));
  }
  for (const [exclusive, bound] of Object.entries(BOUNDS)) {
    if (typeof modern[exclusive] === 'boolean') modern[exclusive] = modern[exclusive] ? modern[bound] : undefined;
  }
  if (typeof modern.required === 'boolean') delete modern.required;
  adjust?.(modern);
  return nullable === true ? { if: { type: 'null' }, else: modern } : modern;
}

function describe({ instancePath, message, params }: ErrorObject): string {
  const extra = typeof params.additionalProperty === 'string' ? ` (${params.additionalProperty.slice(0, 100)})` : '';
  return `${instancePath.slice(1, 200).replaceAll('/', '.') || '(root)'}: ${message}${extra}`;
}

/** Compiles schemas that may refer to one another. None is ever fetched. */
export class SchemaCompiler {
  readonly #ajv: Ajv;

  constructor(draft: 'draft-07' | '2020-12') {
    this.#ajv = draft === '2020-12' ? new Ajv2020(OPTIONS) : new Ajv(OPTIONS);
    formats.default(this.#ajv, FORMATS);
    // The library compares every pair of items, which a long list from a client would turn into minutes.
    this.#ajv.removeKeyword('uniqueItems').addKeyword({
      keyword: 'uniqueItems',
      type: 'array',
      errors: false,
      error: { message: 'must not have duplicate items' },
      validate: (isOn: unknown, items: unknown[]) => !isOn || new Set(items.map(canonicalJson)).size === items.length,
    });
  }

  /** Lets later schemas refer to this one by `name`. */
  share(name: string, schema: unknown): void {
    this.#ajv.addSchema(schema as JsonObject, name);
  }

  /** Throws for a schema that makes no sense. */
  compile(schema: unknown): SchemaCheck {
    const validate = this.#ajv.compile(schema as JsonObject);
    return (value) => (validate(value) ? undefined : describe(validate.errors?.[0] as ErrorObject));
  }
}
