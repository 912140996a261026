import { canonicalJson, type JsonObject } from '@conclave/core';
import { modernSchema, type SchemaCheck, SchemaCompiler } from '../model/index.ts';
import { listOf, objectAt, pointedAt, resolved } from './document.ts';

/** Compiles the schemas of one document, for checking requests. */
export class Schemas {
  readonly document: JsonObject;
  readonly #names = new Map<string, string>();
  readonly #unshared: string[] = [];
  readonly #checks = new Map<string, SchemaCheck>();
  #compiler: SchemaCompiler | undefined;

  constructor(document: JsonObject) {
    this.document = document;
  }

  compile(schema: unknown): SchemaCheck {
    const text = canonicalJson(schema ?? {});
    const known = this.#checks.get(text);
    if (known) return known;
    this.#compiler ??= new SchemaCompiler(String(this.document.openapi).startsWith('3.0') ? 'draft-07' : '2020-12');
    const modern = modernSchema(schema ?? {}, this.#adjust);
    for (let reference = this.#unshared.pop(); reference; reference = this.#unshared.pop()) {
      this.#compiler.share(
        this.#names.get(reference) as string,
        modernSchema(pointedAt(this.document, reference), this.#adjust),
      );
    }
    const check = this.#compiler.compile(modern);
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
    delete schema.$id;
    if (typeof schema.$ref === 'string') schema.$ref = this.#nameFor(schema.$ref);
    if (!Array.isArray(schema.required)) return;
    // A request need not hold what only answers have.
    schema.required = schema.required.filter((name) => !this.#isReadOnly(objectAt(schema, 'properties', String(name))));
  };

  /** The schemas within have been adjusted by now, so their references are names. */
  #isReadOnly({ readOnly, $ref }: JsonObject): boolean {
    const reference = $ref && [...this.#names].find(([, name]) => name === $ref)?.[0];
    return (
      readOnly === true ||
      (typeof reference === 'string' && resolved(this.document, { $ref: reference }).readOnly === true)
    );
  }

  #nameFor(reference: string): string {
    if (!this.#names.has(reference)) {
      resolved(this.document, { $ref: reference });
      this.#names.set(reference, `urn:schema:${this.#names.size}`);
      this.#unshared.push(reference);
    }
    return this.#names.get(reference) as string;
  }
}
