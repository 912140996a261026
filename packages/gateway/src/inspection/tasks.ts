// The messages between the event loop and the inspection thread.

import type { ErrorCode } from '@conclave/core';
import type { BodyBounds } from '../pipeline/index.ts';

/** A request's head, as far as validation reads it. */
export interface Head {
  readonly path: ReadonlyMap<string, string> | undefined;
  readonly query: string;
  readonly rawHeaders: readonly string[];
}

export interface Search {
  readonly pattern: string;
  readonly max: number;
}

/** The subject of `schema` is a JSON Schema, and that of `operation` an OpenAPI description. */
export type Task =
  | { readonly kind: 'schema' }
  | { readonly kind: 'operation'; readonly method: string; readonly template: string; readonly head: Head }
  | { readonly kind: 'search'; readonly searches: readonly Search[] };

export interface Results {
  schema: string | undefined;
  operation: string | undefined;
  /** For each search its matches, each followed by its groups. */
  search: string[][][];
}

export interface TaskMessage {
  readonly task: Task;
  /** The JSON of a subject that is new to the thread is sent first, as strings. */
  readonly subject: number;
  /** A subject that the thread may let go of. */
  readonly forget: number | undefined;
  readonly body: Uint8Array;
  readonly bounds: BodyBounds;
}

/** `begun` comes once the subject is read. */
export type ResultMessage =
  | 'begun'
  | { readonly result: Results[keyof Results] }
  | { readonly code: ErrorCode; readonly detail: string | undefined };
