import { atOnce, canonicalJson, type JsonObject, lazily, type Steps } from '@conclave/core';
import type { Ajv, ErrorObject, Options, SchemaValidateFunction, ValidateFunction } from 'ajv';
import type { FormatName } from 'ajv-formats';
import type { Draft } from './schema-keywords.ts';
import { PATTERN_TIME_LIMIT_MS, type SchemaPattern, schemaPatternOf, withPatternLimit } from './schema-pattern.ts';

const ajv = lazily<typeof import('ajv')>('ajv');
const ajv2020 = lazily<typeof import('ajv/dist/2020.js')>('ajv/dist/2020.js');
const formats = lazily<{ default(ajv: Ajv, names: FormatName[]): void }>('ajv-formats');
/** The library's larger parts. To load it in one go would hold requests for a tenth of a second. */
const PARTS = [
  ...['compile/codegen/index', 'compile/validate/index', 'core', 'vocabularies/validation/index'],
  ...['vocabularies/applicator/index', 'ajv'],
].map((part) => lazily(`ajv/dist/${part}.js`));

/** Says what is wrong with a value, without quoting it; undefined where it fits. */
export type SchemaCheck = (value: unknown) => string | undefined;

/** The same, for a schema whose parts are compiled as values reach them. */
export type SchemaSteps = (value: unknown) => Steps<string | undefined>;

/**
 * A reference that is followed only when a value is checked. The library follows `$ref` while it compiles, and runs out
 * of stack on the long chains of a large description.
 */
export const LINK = 'conclaveLink';

const FORMATS = [
  ...['date', 'time', 'date-time', 'duration', 'email', 'hostname', 'ipv4', 'ipv6', 'uri', 'uri-reference'],
  ...['uuid', 'json-pointer', 'int32', 'int64'],
] as FormatName[];

const OPTIONS: Options = {
  strict: false,
  logger: false,
  meta: false,
  validateSchema: false,
  ownProperties: true,
  multipleOfPrecision: 9,
};

const TOO_SLOW = `(root): could not be checked against its patterns in ${PATTERN_TIME_LIMIT_MS} ms`;

interface Link {
  schema(): unknown;
  validate?: ValidateFunction;
}

function requiredPattern(source: string): SchemaPattern {
  const pattern = schemaPatternOf(source);
  if (!pattern) throw new Error(`pattern: ${source.slice(0, 100)} is not a regular expression`);
  return pattern;
}

function describe({ instancePath, message, params }: ErrorObject): string {
  const extra = typeof params.additionalProperty === 'string' ? ` (${params.additionalProperty.slice(0, 100)})` : '';
  return `${instancePath.slice(1, 200).replaceAll('/', '.') || '(root)'}: ${message}${extra}`;
}

/** Compiles schemas that may refer to one another. None is ever fetched. */
export class SchemaCompiler {
  readonly #ajv: Ajv;
  readonly #links: Link[] = [];
  /** The links that the running check has passed over, since they are not compiled yet. */
  readonly #missed = new Set<Link>();

  /** Does the slow part of making the first one. */
  static *load(): Steps<void> {
    for (const part of [...PARTS, ajv2020, formats]) {
      part();
      yield;
    }
  }

  constructor(draft: Draft, patternOf: (source: string) => SchemaPattern = requiredPattern) {
    const options = { ...OPTIONS, code: { regExp: Object.assign((text: string) => patternOf(text), { code: 're2' }) } };
    this.#ajv = draft === '2020-12' ? new (ajv2020().Ajv2020)(options) : new (ajv().Ajv)(options);
    formats().default(this.#ajv, FORMATS);
    const follow: SchemaValidateFunction = (at: number, value, _parent, context) => {
      const link = this.#links[at];
      if (link && !link.validate) this.#missed.add(link);
      const fits = link?.validate?.(value, context) ?? true;
      follow.errors = link?.validate?.errors ?? undefined;
      return fits;
    };
    this.#ajv.addKeyword({ keyword: LINK, schemaType: 'number', validate: follow });
    // The library compares every pair of items, which a long list from a client would turn into minutes.
    this.#ajv.removeKeyword('uniqueItems').addKeyword({
      keyword: 'uniqueItems',
      type: 'array',
      errors: false,
      error: { message: 'must not have duplicate items' },
      validate: (isOn: unknown, items: unknown[]) => !isOn || new Set(items.map(canonicalJson)).size === items.length,
    });
  }

  /** Lets later schemas refer to this one by `name`, with `$ref`. */
  share(name: string, schema: unknown): void {
    this.#ajv.addSchema(schema as JsonObject, name);
  }

  /** Gives the value for the keyword `LINK`. `schema` is called when a value first reaches it. */
  link(schema: () => unknown): number {
    return this.#links.push({ schema }) - 1;
  }

  /** Throws for a schema that makes no sense. */
  compile(schema: unknown): SchemaCheck {
    const validate = this.#ajv.compile(schema as JsonObject);
    return (value) => atOnce(this.#check(validate, value));
  }

  compileInSteps(schema: unknown): SchemaSteps {
    const validate = this.#ajv.compile(schema as JsonObject);
    return (value) => this.#check(validate, value);
  }

  *#check(validate: ValidateFunction, value: unknown): Steps<string | undefined> {
    for (;;) {
      this.#missed.clear();
      const fits = withPatternLimit(() => validate(value));
      if (fits === undefined) return TOO_SLOW;
      if (this.#missed.size === 0) return fits ? undefined : describe(validate.errors?.[0] as ErrorObject);
      for (const link of [...this.#missed]) {
        yield;
        link.validate ??= this.#ajv.compile(link.schema() as JsonObject);
      }
      yield;
    }
  }
}
