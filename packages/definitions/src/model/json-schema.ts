import { canonicalJson, isJsonObject, type JsonObject, lazily } from '@conclave/core';
import type { Ajv, ErrorObject, Options, SchemaValidateFunction, ValidateFunction } from 'ajv';
import type { FormatName } from 'ajv-formats';
import { RE2JS } from 're2js';

const ajv = lazily<typeof import('ajv')>('ajv');
const ajv2020 = lazily<typeof import('ajv/dist/2020.js')>('ajv/dist/2020.js');
const formats = lazily<{ default(ajv: Ajv, names: FormatName[]): void }>('ajv-formats');

/** Says what is wrong with a value, without quoting it; undefined where it fits. */
export type SchemaCheck = (value: unknown) => string | undefined;

/**
 * A reference that is followed only when a value is checked. The library follows `$ref` while it compiles, and runs out
 * of stack on the long chains of a large description.
 */
export const LINK = 'conclaveLink';

const FORMATS = [
  ...['date', 'time', 'date-time', 'duration', 'email', 'hostname', 'ipv4', 'ipv6', 'uri', 'uri-reference'],
  ...['uuid', 'json-pointer', 'int32', 'int64'],
] as FormatName[];

const SCHEMA_MAPS = ['properties', 'patternProperties', 'definitions', '$defs', 'dependencies', 'dependentSchemas'];
const SUBSCHEMAS = [
  ...['items', 'prefixItems', 'additionalItems', 'additionalProperties', 'contains', 'propertyNames'],
  ...['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else', 'unevaluatedItems', 'unevaluatedProperties'],
];
const TYPES = ['string', 'number', 'integer', 'boolean', 'array', 'object', 'null'];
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

/** Throws for the usual faults of one schema, at a small part of the cost of compiling it. */
export function checkKeywords({ type, pattern, patternProperties, enum: choices }: JsonObject): void {
  if (![type ?? []].flat().every((name) => TYPES.includes(name as string)))
    throw new Error(`type: must be one of ${TYPES.join(', ')}`);
  if (choices !== undefined && !(Array.isArray(choices) && choices.length > 0))
    throw new Error('enum: must be a list of values');
  for (const text of [pattern ?? [], Object.keys(patternProperties ?? {})].flat()) linearRegExp(String(text));
}

function describe({ instancePath, message, params }: ErrorObject): string {
  const extra = typeof params.additionalProperty === 'string' ? ` (${params.additionalProperty.slice(0, 100)})` : '';
  return `${instancePath.slice(1, 200).replaceAll('/', '.') || '(root)'}: ${message}${extra}`;
}

/** Compiles schemas that may refer to one another. None is ever fetched. */
export class SchemaCompiler {
  readonly #ajv: Ajv;
  readonly #linked = new Map<string, () => ValidateFunction>();

  constructor(draft: 'draft-07' | '2020-12') {
    this.#ajv = draft === '2020-12' ? new (ajv2020().Ajv2020)(OPTIONS) : new (ajv().Ajv)(OPTIONS);
    formats().default(this.#ajv, FORMATS);
    const follow: SchemaValidateFunction = (name: string, value, _parent, context) => {
      const validate = this.#linked.get(name)?.();
      const fits = validate?.(value, context) ?? true;
      follow.errors = validate?.errors ?? undefined;
      return fits;
    };
    this.#ajv.addKeyword({ keyword: LINK, schemaType: 'string', validate: follow });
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

  /** Like `share`, for the keyword `LINK`. */
  link(name: string, schema: unknown): void {
    // The library remembers what it has compiled.
    this.#linked.set(name, () => this.#ajv.compile(schema as JsonObject));
  }

  /** Throws for a schema that makes no sense. */
  compile(schema: unknown): SchemaCheck {
    const validate = this.#ajv.compile(schema as JsonObject);
    return (value) => (validate(value) ? undefined : describe(validate.errors?.[0] as ErrorObject));
  }
}
