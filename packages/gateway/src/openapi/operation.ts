import type { JsonObject, Steps } from '@conclave/core';
import type { StaticResponse } from '../pipeline/results.ts';

/** Each list holds the values of one name, in order. */
export interface RequestParts {
  readonly path: ReadonlyMap<string, string> | undefined;
  /** As it was sent, without the `?`. */
  readonly query: string;
  header(name: string): readonly string[];
  cookie(name: string): readonly string[];
  /** These three read the whole body. `json` throws `body_not_json`. */
  isEmpty(): Promise<boolean>;
  text(): Promise<string>;
  json(): Promise<unknown>;
  /** Does the work of a check. */
  run<Result>(steps: Steps<Result>): Promise<Result>;
}

export interface RequestValidator {
  /** In place of 422. */
  readonly status: number | undefined;
  /** What `validationsIn` makes the same check of, in a thread. */
  readonly origin: { readonly document: JsonObject; readonly method: string; readonly template: string };
  /** Whether `errorIn` may read the body of a request with this header. */
  readsBody(contentType: string): boolean;
  /** Says what is wrong with a request; undefined where it fits. */
  errorIn(request: RequestParts): Promise<string | undefined>;
}

/** Which of several examples a client asks for. */
export interface ExampleChoice {
  readonly status: string | undefined;
  readonly name: string | undefined;
  readonly accept: string | undefined;
}

/** Gives the response, or says why there is none. */
export type Mock = (choice: ExampleChoice) => StaticResponse | string;
