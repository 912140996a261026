import type { JsonObject, Steps } from '@conclave/core';
import type { Kind, Models } from './kinds.ts';
import type { Warning } from './model/warning.ts';

/** The other definitions, for a review. */
export interface ReviewScope {
  /** Undefined where the other definitions are not known. */
  readonly hasApi?: ((id: string) => boolean) | undefined;
}

/** One way to write a definition. It reads a document straight into the model. */
export interface DefinitionFormat<Model> {
  /** The name of the id's field, for error messages. */
  readonly idField: string;
  detect(document: JsonObject): boolean;
  /** Throws `invalid_definition` or `unsupported_definition`, naming the fields. */
  read(document: JsonObject): Steps<Model>;
  idOf(document: JsonObject): unknown;
  withId(document: JsonObject, id: string): JsonObject;
  tenantOf?(document: JsonObject): unknown;
  /** Finds fields that have no effect. Without a `model`, as for a rejected document, only unknown fields. */
  review?(document: JsonObject, model: Model | undefined, scope: ReviewScope): Steps<readonly Warning[]>;
  /** Checks that apply only to a new document, and must not stop a stored one from loading. */
  checkNew?(document: JsonObject): Steps<void>;
  /** Throws where `after` must not replace `before`. */
  checkEdit?(before: Model | undefined, after: Model, document: JsonObject): void;
  /** Takes the definition out of what another tool has exported. */
  unwrap?(written: JsonObject): JsonObject;
  /** For a file that only accompanies a definition: the error to report if that definition is missing. */
  companionError?(document: JsonObject): string | undefined;
  /** A snapshot's files, by what follows the id in their names. By default the document itself, under `.json`. */
  readonly snapshotFiles?: Readonly<Record<string, (document: JsonObject) => Steps<JsonObject>>>;
}

/** For each kind, the formats to try in order. The last one takes any document. */
export type Formats = { readonly [K in Kind]: readonly DefinitionFormat<Models[K]>[] };

export function formatOf<K extends Kind>(formats: Formats, kind: K, document: JsonObject): DefinitionFormat<Models[K]> {
  const known: readonly DefinitionFormat<Models[K]>[] = formats[kind];
  return known.find((format) => format.detect(document)) ?? (known.at(-1) as DefinitionFormat<Models[K]>);
}

export function unwrap(formats: Formats, kind: Kind, written: JsonObject): JsonObject {
  return formatOf(formats, kind, written).unwrap?.(written) ?? written;
}
