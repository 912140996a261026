import { type Author, type ErrorCode, isJsonObject, type JsonObject } from '@conclave/core';
import type { Warning } from '@conclave/definitions';
import type { Role } from '@conclave/keys';
import { z } from 'zod';
import type { Principal } from './principal.ts';

export const MIB = 1024 * 1024;
/** The limit for a body of a few fields, and for any body from a caller who is not an operator. */
export const SMALL_BODY_BYTES = 64 * 1024;

/** A request that has been authenticated and validated. */
export interface RouteInput<Query, Body> {
  readonly query: Query;
  readonly body: Body;
  /** The body as it was sent. */
  readonly document: JsonObject;
  /** The names that the body gives twice. */
  readonly bodyWarnings: readonly Warning[];
  readonly principal: Principal;
  readonly author: Author;
  readonly request: Request;
  /** The decoded value of a `:name` in the route's path. */
  param(name: string): string;
}

/**
 * When a client may send a request again, though the first may have arrived.
 * - `always`: it changes nothing.
 * - `with_key`: every release makes it once for each `Idempotency-Key`.
 * - `once_path`: the same, but the first release ignores the key. So the route is also served under `oncePathOf`, which
 *   that release rejects, and a client that uses it cannot have the write made twice in a mixed cluster.
 */
export type Retry = 'always' | 'with_key' | 'once_path';

export const oncePathOf = (path: string): string => path.replace(/^\/tyk\/v1\//, '/tyk/v1/once/');

/** One row of the route table. The router, the validation and the OpenAPI document are all made from it. */
export interface Route<Query = unknown, Body = unknown> {
  readonly method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** With `:name` for a parameter. A trailing slash is accepted too. */
  readonly path: string;
  readonly operationId: string;
  readonly summary: string;
  /** The route needs no admin credential. */
  readonly open?: boolean;
  /** The lowest role that may call the route: by default `viewer` for a GET, and `admin` for the rest. */
  readonly role?: Role;
  /** The lowest role for a request whose body has `dry_run: true`. */
  readonly dryRunRole?: Role;
  /** `handle` confines itself to `principal.tenant`. Only such a route accepts a token that is bound to a tenant. */
  readonly tenantAware?: boolean;
  /** Authenticates the callers of an open route of the self-service API. */
  authenticate?(request: Request, origin: Pick<Author, 'address' | 'node'>): Promise<Principal>;
  /** By default a GET is `always`, and any other request is not retried. */
  readonly retry?: Retry;
  readonly query?: z.ZodType<Query>;
  /** A JSON object, validated before `handle` runs. */
  readonly body?: z.ZodType<Body>;
  /** A JSON object that a reader validates with this schema, once `handle` has filled in what may be left out. */
  readonly document?: z.ZodType;
  /** 1 MiB by default. */
  readonly maxBodyBytes?: number;
  /** The body may also be YAML. */
  readonly takesYaml?: boolean;
  /** The media type of a body that is not JSON, which `handle` reads from the request. */
  readonly upload?: string;
  /** The status of success, where that is not 200. */
  readonly status?: number;
  /** The JSON of a success, or the media type of one that is not JSON. */
  readonly response: z.ZodType | string;
  /** Error codes in addition to those that any route can give. */
  readonly errors?: readonly ErrorCode[];
  /** Returns the response's JSON, or a whole Response. Rejects a request by throwing a ConclaveError. */
  handle(call: RouteInput<Query, Body>): Promise<object> | object;
}

/** Lets `handle` take its types from the schemas. */
export function route<Query, Body>(row: Route<Query, Body>): Route {
  return row;
}

/** An object that a reader validates later. The OpenAPI document describes it by the schema that has this name there. */
export function documentOf(name: 'AnyApi' | 'AnyPlan' | 'Plugin' | 'TenantDocument'): z.ZodType<JsonObject> {
  return z.custom<JsonObject>(isJsonObject, 'expected an object').meta({ $ref: `#/components/schemas/${name}` });
}

/** A query has only text, but a generated client should take `true`. */
const AS_BOOLEAN = { type: ['boolean', 'string'] };
const FALSE = ['0', 'f', 'false', 'no', 'n', 'off', 'disabled'];

/** Matches in any letter case, which covers every spelling of Go's `strconv.ParseBool`. */
export const queryBoolean = z
  .stringbool({ truthy: ['1', 't', 'true', 'yes', 'y', 'on', 'enabled'], falsy: FALSE })
  .meta(AS_BOOLEAN);

/** A query parameter that is on with any value but a false one. */
export const querySwitch = z
  .string()
  .meta(AS_BOOLEAN)
  .optional()
  .transform((value) => value !== undefined && !['', ...FALSE].includes(value.toLowerCase()));

/** Fields of a response that appear only when there is something to say. */
export const warningsField = { warnings: z.array(z.string()).optional() };

export function warningsOf(warnings: readonly string[]): { warnings?: readonly string[] } {
  return warnings.length > 0 ? { warnings } : {};
}
