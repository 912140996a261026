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
  /** Runs the steps of a check: in slices on the event loop, or at once in the inspection thread. */
  run<Result>(steps: Steps<Result>): Promise<Result>;
}

export interface RequestValidator {
  /** In place of 422. */
  readonly status: number | undefined;
  /** The input from which `validationsIn` builds this check again in the inspection thread. */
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
