import { ConclaveError, canonicalJson, type JsonObject, lazyRequire, type Steps } from '@conclave/core';
import type { Ajv, ErrorObject, KeywordDefinition, Options, SchemaValidateFunction, ValidateFunction } from 'ajv';
import type { FormatName } from 'ajv-formats';
import { beginRun, currentBudget, leaveEventLoop, tick } from './budget.ts';
import type { Draft } from './keywords.ts';
import { type SchemaPattern, schemaPatternOf, withPatternLimit } from './pattern.ts';

const ajv = lazyRequire<typeof import('ajv')>('ajv');
const ajv2020 = lazyRequire<typeof import('ajv/dist/2020.js')>('ajv/dist/2020.js');
const formats = lazyRequire<{ default(ajv: Ajv, names: FormatName[]): void }>('ajv-formats');
/** Ajv's larger modules. To load them in one go would hold requests for a tenth of a second. */
const PARTS = [
  ...['compile/codegen/index', 'compile/validate/index', 'core', 'vocabularies/validation/index'],
  ...['vocabularies/applicator/index', 'ajv'],
].map((part) => lazyRequire(`ajv/dist/${part}.js`));

/** Says what is wrong with a value, without quoting it; undefined where it fits. It may throw `OverBudget`. */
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

const METER = 'conclaveMeter';
/** The formats are regular expressions that backtrack. */
const MAX_QUICK_FORMAT_LENGTH = 2048;
/** An `enum` compares the value with each of its objects and lists in turn, and cannot be stopped between them. */
const MAX_QUICK_CHOICES = 32;
const MAX_QUICK_CHOICE_LENGTH = 1024;
/** A result is cached if at least this many links were followed to reach it. */
const MIN_LINKS_TO_REMEMBER = 8;

interface Link {
  schema(): unknown;
  validate?: ValidateFunction;
}

/** The first error, or null for a value that fits. */
type Verdict = ErrorObject | null;

function beforeFormat(value: unknown): void {
  if (typeof value === 'string' && value.length > MAX_QUICK_FORMAT_LENGTH) leaveEventLoop();
}

function beforeChoices(value: unknown): void {
  if (typeof value === 'object' && JSON.stringify(value).length > MAX_QUICK_CHOICE_LENGTH) leaveEventLoop();
}

/** Makes every subschema count against the budget before it is applied. */
function addMeter(library: Ajv): void {
  const { _ } = ajv();
  const keywords = Object.keys(library.RULES.all);
  library.addKeyword({
    keyword: METER,
    before: '$ref',
    code({ gen, data, parentSchema: { format, enum: choices } }) {
      const named = (ref: object): ReturnType<typeof gen.scopeValue> => gen.scopeValue('func', { ref });
      gen.code(_`${named(tick)}()`);
      if (FORMATS.includes(format)) gen.code(_`${named(beforeFormat)}(${data})`);
      if (Array.isArray(choices) && choices.filter((choice) => typeof choice === 'object').length > MAX_QUICK_CHOICES)
        gen.code(_`${named(beforeChoices)}(${data})`);
    },
  });
  // Ajv runs a keyword wherever a schema has any keyword in its `implements`.
  (library.getKeyword(METER) as KeywordDefinition).implements = keywords;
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
  /** Of the running check. Without them, alternatives that each lead to the same link double the work at each level. */
  readonly #verdicts = new Map<Link, Map<unknown, Verdict>>();
  #followed = 0;

  /** Loads Ajv in steps, which is the slow part of making the first compiler. */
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
      const problem = link ? this.#follow(link, value, context) : null;
      follow.errors = problem ? [problem] : undefined;
      return !problem;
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
    addMeter(this.#ajv);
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
  compile(schema: unknown): SchemaSteps {
    const validate = this.#ajv.compile(schema as JsonObject);
    return (value) => this.#check(validate, value);
  }

  /** Compiles now what would wait for a value to reach it, and throws as `compile` does. */
  compileLinks(): void {
    for (const link of this.#links) link.validate ??= this.#ajv.compile(link.schema() as JsonObject);
  }

  #follow(link: Link, value: unknown, context: Parameters<ValidateFunction>[1]): Verdict {
    const { validate } = link;
    if (!validate) {
      this.#missed.add(link);
      return null;
    }
    const before = ++this.#followed;
    const known = this.#verdicts.get(link)?.get(value);
    if (known !== undefined) return known;
    const verdict = validate(value, context) ? null : (validate.errors?.[0] as ErrorObject);
    // Only an object has one position in a body, so only its cached error has the right path.
    if (this.#followed - before >= MIN_LINKS_TO_REMEMBER && typeof value === 'object' && value !== null)
      this.#verdicts.set(link, (this.#verdicts.get(link) ?? new Map()).set(value, verdict));
    return verdict;
  }

  #run(validate: ValidateFunction, value: unknown): string | undefined {
    try {
      const fits = withPatternLimit(() => {
        if (this.#missed.size > 0) this.#missed.clear();
        beginRun();
        return validate(value);
      });
      if (fits !== undefined) return fits ? undefined : describe(validate.errors?.[0] as ErrorObject);
      this.#missed.clear();
      return `(root): could not be checked against its patterns in ${currentBudget().backtrackingMs} ms`;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new ConclaveError('check_too_costly', 'its schema leads deeper than the stack allows');
    } finally {
      if (this.#verdicts.size > 0) this.#verdicts.clear();
    }
  }

  *#check(validate: ValidateFunction, value: unknown): Steps<string | undefined> {
    for (;;) {
      const problem = this.#run(validate, value);
      if (this.#missed.size === 0) return problem;
      for (const link of [...this.#missed]) {
        yield;
        link.validate ??= this.#ajv.compile(link.schema() as JsonObject);
      }
      yield;
    }
  }
}
