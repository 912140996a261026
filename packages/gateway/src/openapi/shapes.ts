// A query or a form holds only text. A shape says what a schema would have that text stand for.
import type { JsonObject } from '@conclave/core';
import { listOf, objectAt } from '@conclave/core';
import { partsOf } from './document.ts';

const COMBINERS = ['allOf', 'anyOf', 'oneOf', 'then', 'else'];

function choicesOf(schema: JsonObject): unknown[] {
  return 'const' in schema ? [schema.const] : listOf(schema.enum);
}

function typesOf(schema: JsonObject): unknown[] {
  if (schema.type) return [schema.type].flat().map((type) => (type === 'integer' ? 'number' : type));
  if (schema.properties || schema.additionalProperties) return ['object'];
  if (schema.items || schema.prefixItems) return ['array'];
  return choicesOf(schema).map((choice) => (choice === null ? 'null' : typeof choice));
}

/** All that any alternative of some schemas allows. */
export class Shape {
  readonly #parts: readonly JsonObject[];
  readonly #shapes: Shapes;
  readonly #types: ReadonlySet<unknown>;
  readonly #properties = new Map<string, Shape>();
  #others: Shape | undefined;
  #items: Shape | undefined;

  constructor(parts: readonly JsonObject[], shapes: Shapes) {
    this.#parts = parts;
    this.#shapes = shapes;
    this.#types = new Set(parts.flatMap(typesOf));
  }

  get isUntyped(): boolean {
    return this.#types.size === 0;
  }

  get items(): Shape {
    this.#items ??= this.#shapes.of(this.#parts.flatMap(({ items, prefixItems }) => [items, prefixItems].flat()));
    return this.#items;
  }

  allows(type: 'number' | 'boolean' | 'array' | 'object'): boolean {
    return this.#types.has(type);
  }

  /** As a string. */
  takes(text: string): boolean {
    return this.#parts.some((part) => {
      const choices = choicesOf(part);
      return choices.length > 0 ? choices.includes(text) : typesOf(part).includes('string');
    });
  }

  describes(name: string): boolean {
    return this.#parts.some((part) => Object.hasOwn(objectAt(part, 'properties'), name));
  }

  property(name: string): Shape {
    const others = (part: JsonObject): unknown[] => [
      part.additionalProperties,
      ...Object.values(objectAt(part, 'patternProperties')),
    ];
    if (!this.describes(name)) {
      this.#others ??= this.#shapes.of(this.#parts.flatMap(others));
      return this.#others;
    }
    const shape =
      this.#properties.get(name) ?? this.#shapes.of(this.#parts.map((part) => objectAt(part, 'properties')[name]));
    this.#properties.set(name, shape);
    return shape;
  }
}

/** Caches shapes by their schemas, so that a recursive schema has a bounded number of shapes. */
export class Shapes {
  readonly #document: JsonObject;
  readonly #ids = new Map<JsonObject, number>();
  readonly #known = new Map<string, Shape>();

  constructor(document: JsonObject) {
    this.#document = document;
  }

  of(schemas: readonly unknown[]): Shape {
    const parts = partsOf(this.#document, schemas, COMBINERS);
    for (const part of parts) if (!this.#ids.has(part)) this.#ids.set(part, this.#ids.size);
    const key = parts.map((part) => this.#ids.get(part)).join();
    const shape = this.#known.get(key) ?? new Shape(parts, this);
    this.#known.set(key, shape);
    return shape;
  }
}
