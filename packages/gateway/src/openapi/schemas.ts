import { canonicalJson, isJsonObject, type JsonObject, listOf, objectAt, type Steps } from '@conclave/core';
import { LINK, SchemaCompiler, type SchemaSteps } from '../json-schema/compiler.ts';
import {
  checkKeywords,
  type Draft,
  malformedKeywords,
  mapSubschemas,
  modernKeywords,
  subschemasOf,
} from '../json-schema/keywords.ts';
import { type SchemaPattern, schemaPatternOf } from '../json-schema/pattern.ts';
import { partsOf, pointedAt, resolved } from './document.ts';

/** The most subschemas to compile in one step. The rest of a larger schema becomes links. */
const STEP = 40;
/** The subschemas under these keywords describe the same value as their parent. */
const IN_PLACE = ['allOf', 'anyOf', 'oneOf', 'if', 'then', 'else', 'dependentSchemas'];

/** What the enclosing schemas say of the same value. */
interface Context {
  readonly readOnly: ReadonlySet<string>;
  /** `unevaluatedProperties` and `unevaluatedItems` see through a real `$ref`, but not through a link. */
  readonly isTracked: boolean;
}

const NO_CONTEXT: Context = { readOnly: new Set(), isTracked: false };

/**
 * The schemas of one document, for checking requests. Each is compiled when it is first needed: compiling all those of
 * a large description would take seconds.
 */
export class Schemas {
  readonly document: JsonObject;
  readonly #draft: Draft;
  readonly #inspected = new Set<string>();
  readonly #patterns = new Map<string, SchemaPattern | undefined>();
  readonly #checks = new Map<string, SchemaSteps>();
  /** What stands for a `$ref`, by its target and context. */
  readonly #references = new Map<string, JsonObject>();
  #made: SchemaCompiler | undefined;

  constructor(document: JsonObject) {
    this.document = document;
    this.#draft = String(document.openapi).startsWith('3.0') ? 'draft-07' : '2020-12';
  }

  /** Throws for a schema that makes no sense, and tells `warn` of each part that will not be checked. */
  *inspect(root: unknown, warn: (message: string) => void): Steps<void> {
    const pending = [objectAt(root)];
    for (let schema = pending.pop(), count = 1; schema; schema = pending.pop(), count++) {
      checkKeywords(schema);
      for (const keyword of malformedKeywords(schema, this.#draft))
        warn(`has a schema whose ${keyword} has a value of the wrong type, and is not checked`);
      const { $ref, pattern } = schema;
      for (const source of [pattern, ...Object.keys(objectAt(schema, 'patternProperties'))]) {
        if (typeof source !== 'string') continue;
        if (!this.#patternOf(source))
          warn(`has the pattern ${source.slice(0, 100)}, which is not a regular expression, and is not checked`);
        yield;
      }
      if (typeof $ref === 'string' && !this.#inspected.has($ref)) {
        resolved(this.document, schema);
        this.#inspected.add($ref);
        pending.push(objectAt(pointedAt(this.document, $ref)));
      }
      for (const child of subschemasOf(schema)) pending.push(child);
      if (count % STEP === 0) yield;
    }
  }

  /** For a schema that has been inspected. */
  checkFor(schema: unknown): SchemaSteps {
    let check: SchemaSteps | undefined;
    return (value) => {
      check ??= this.#compile(schema ?? {});
      return check(value);
    };
  }

  get #compiler(): SchemaCompiler {
    this.#made ??= new SchemaCompiler(
      this.#draft,
      (source) => this.#patternOf(source) ?? { test: () => true, toString: () => source },
    );
    return this.#made;
  }

  #patternOf(source: string): SchemaPattern | undefined {
    if (!this.#patterns.has(source)) this.#patterns.set(source, schemaPatternOf(source));
    return this.#patterns.get(source);
  }

  #compile(schema: unknown): SchemaSteps {
    const text = canonicalJson(schema);
    const check = this.#checks.get(text) ?? this.#compiler.compile(this.#prepare(schema, NO_CONTEXT));
    this.#checks.set(text, check);
    return check;
  }

  /** The schema as the compiler takes it. */
  #prepare(written: unknown, around: Context, budget = { left: STEP }): unknown {
    if (!isJsonObject(written)) return typeof written === 'boolean' ? written : {};
    const { $id: _id, $anchor: _anchor, $defs: _defs, definitions: _definitions, $ref, ...own } = written;
    for (const keyword of malformedKeywords(own, this.#draft)) delete own[keyword];
    const context = {
      readOnly: new Set([...around.readOnly, ...this.#readOnlyIn(written)]),
      isTracked: around.isTracked || 'unevaluatedProperties' in own || 'unevaluatedItems' in own,
    };
    const groups = this.#takeProperties(own);
    const schema = mapSubschemas(own, (child, keyword) => {
      const inner = IN_PLACE.includes(keyword) ? context : NO_CONTEXT;
      return budget.left-- > 0 || inner.isTracked ? this.#prepare(child, inner, budget) : this.#linkTo(child, inner);
    });
    if (groups.length > 0) schema.allOf = [...listOf(schema.allOf), ...groups];
    // A request need not hold what only responses have.
    if (Array.isArray(own.required)) schema.required = own.required.filter((name) => !context.readOnly.has(name));
    return modernKeywords({ ...schema, ...(typeof $ref === 'string' && this.#referenceTo($ref, context)) });
  }

  /** Moves a long list of properties into linked groups. Their names stay, for `additionalProperties`. */
  #takeProperties(schema: JsonObject): JsonObject[] {
    const properties = Object.entries(objectAt(schema, 'properties'));
    if (properties.length <= STEP) return [];
    schema.properties = Object.fromEntries(properties.map(([name]) => [name, true]));
    return Array.from({ length: Math.ceil(properties.length / STEP) }, (_, at) =>
      this.#linkTo({ properties: Object.fromEntries(properties.slice(at * STEP, (at + 1) * STEP)) }, NO_CONTEXT),
    );
  }

  #linkTo(schema: unknown, context: Context): JsonObject {
    return { [LINK]: this.#compiler.link(() => this.#prepare(schema, context)) };
  }

  #referenceTo(reference: string, context: Context): JsonObject {
    const key = JSON.stringify([reference, context.isTracked, ...[...context.readOnly].sort()]);
    const known = this.#references.get(key);
    if (known) return known;
    const target = pointedAt(this.document, reference);
    const name = `urn:schema:${this.#references.size}`;
    const made = context.isTracked ? { $ref: name } : this.#linkTo(target, context);
    this.#references.set(key, made);
    if (context.isTracked) this.#compiler.share(name, this.#prepare(target, context));
    return made;
  }

  #readOnlyIn(schema: JsonObject): string[] {
    const isReadOnly = (property: unknown): boolean =>
      partsOf(this.document, [property], ['allOf']).some(({ readOnly }) => readOnly === true);
    return partsOf(this.document, [schema], ['allOf']).flatMap((part) =>
      Object.entries(objectAt(part, 'properties')).flatMap(([name, property]) => (isReadOnly(property) ? [name] : [])),
    );
  }
}
