import { canonicalJson, type JsonObject } from '@conclave/core';
import { checkKeywords, LINK, modernSchema, type SchemaCheck, SchemaCompiler } from '../model/index.ts';
import { listOf, objectAt, pointedAt, resolved } from './document.ts';

/**
 * The schemas of one document, for checking requests. Each is compiled when it is first needed: compiling all those of
 * a large description at once would stall the node for seconds.
 */
export class Schemas {
  readonly document: JsonObject;
  readonly #names = new Map<string, string>();
  readonly #unshared: string[] = [];
  readonly #checks = new Map<string, SchemaCheck>();
  /** `unevaluatedProperties` and `unevaluatedItems` see through nothing else than a real `$ref`. */
  #keyword: string | undefined;
  readonly #references = new Map<unknown, string>();
  #compiler: SchemaCompiler | undefined;

  constructor(document: JsonObject) {
    this.document = document;
  }

  compile(schema: unknown): SchemaCheck {
    const text = canonicalJson(schema ?? {});
    const known = this.#checks.get(text);
    if (known) return known;
    this.#compiler ??= new SchemaCompiler(String(this.document.openapi).startsWith('3.0') ? 'draft-07' : '2020-12');
    this.#keyword ??= JSON.stringify(this.document).includes('"unevaluated') ? '$ref' : LINK;
    const modern = modernSchema(schema ?? {}, this.#adjust);
    for (let reference = this.#unshared.pop(); reference; reference = this.#unshared.pop()) {
      this.#compiler[this.#keyword === LINK ? 'link' : 'share'](
        this.#names.get(reference) as string,
        modernSchema(pointedAt(this.document, reference), this.#adjust),
      );
    }
    const compiler = this.#compiler;
    let compiled: SchemaCheck | undefined;
    const check: SchemaCheck = (value) => {
      compiled ??= compiler.compile(modern);
      return compiled(value);
    };
    this.#checks.set(text, check);
    return check;
  }

  /** Whether a schema is for values of this type, perhaps among others. */
  isOf(schema: unknown, type: string): boolean {
    const own = resolved(this.document, schema);
    return [own, ...listOf(own.allOf).map((part) => resolved(this.document, part))].some((each) =>
      [each.type].flat().includes(type),
    );
  }

  propertiesOf(schema: unknown): JsonObject {
    const own = resolved(this.document, schema);
    const parts = [...listOf(own.allOf).map((part) => resolved(this.document, part)), own];
    return Object.fromEntries(parts.flatMap((part) => Object.entries(objectAt(part, 'properties'))));
  }

  readonly #adjust = (schema: JsonObject): void => {
    checkKeywords(schema);
    delete schema.$id;
    const { $ref } = schema;
    delete schema.$ref;
    if (typeof $ref === 'string') schema[this.#keyword as string] = this.#nameFor($ref);
    if (!Array.isArray(schema.required)) return;
    // A request need not hold what only answers have.
    schema.required = schema.required.filter((name) => !this.#isReadOnly(objectAt(schema, 'properties', String(name))));
  };

  /** The schemas within have been adjusted by now, so their references are names. */
  #isReadOnly({ readOnly, $ref, [LINK]: link }: JsonObject): boolean {
    const reference = this.#references.get(link ?? $ref);
    return (
      readOnly === true ||
      (typeof reference === 'string' && resolved(this.document, { $ref: reference }).readOnly === true)
    );
  }

  #nameFor(reference: string): string {
    if (!this.#names.has(reference)) {
      resolved(this.document, { $ref: reference });
      this.#names.set(reference, `urn:schema:${this.#names.size}`);
      this.#references.set(this.#names.get(reference), reference);
      this.#unshared.push(reference);
    }
    return this.#names.get(reference) as string;
  }
}
