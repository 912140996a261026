import type { ErrorCode, ErrorFormat, JsonObject } from '@conclave/core';
import { z } from 'zod';
import { MAX_BODY_BYTES } from './body.ts';
import { roleOf } from './principal.ts';
import { oncePathOf, type Route, route } from './route.ts';

export interface OpenApiOptions {
  readonly version: string;
  readonly format: ErrorFormat;
  /** Large schemas that many routes share, by name. The document holds each once. */
  readonly schemas: Readonly<Record<string, z.ZodType>>;
  /** Routes that another listener serves. */
  readonly elsewhere: readonly Route[];
}

/** Adds the route that serves the OpenAPI document of all routes. */
export function withOpenApi(routes: readonly Route[], options: OpenApiOptions): Route[] {
  const all: Route[] = [
    ...routes,
    route({
      method: 'GET',
      path: '/tyk/openapi.json',
      operationId: 'getOpenApi',
      summary: 'This document',
      tenantAware: true,
      response: z.looseObject({}),
      handle: () => describeRoutes([...all, ...options.elsewhere], options),
    }),
  ];
  return all;
}

const templateOf = (path: string): string => path.replace(/:(\w+)/g, '{$1}');

function describeRoutes(routes: readonly Route[], options: OpenApiOptions): JsonObject {
  const { version, format, schemas } = options;
  const paths: Record<string, JsonObject> = {};
  for (const row of routes) {
    const path = templateOf(row.path);
    paths[path] = { ...paths[path], [row.method.toLowerCase()]: describeRoute(row, options) };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Conclave admin API', version },
    security: [{ secret: [] }, { bearer: [] }],
    paths,
    components: {
      schemas: {
        Error: inFull(format.adminSchema),
        ...Object.fromEntries(Object.entries(schemas).map(([name, schema]) => [name, inFull(schema, schemas)])),
      },
      securitySchemes: {
        secret: { type: 'apiKey', in: 'header', name: 'X-Tyk-Authorization' },
        bearer: { type: 'http', scheme: 'bearer' },
        selfService: {
          type: 'http',
          scheme: 'bearer',
          description: 'A JWT, a session or, where the tenant allows it, an API key',
        },
      },
    },
  };
}

function describeRoute(row: Route, { format, schemas }: OpenApiOptions): JsonObject {
  const { operationId, summary, open, response, status = 200 } = row;
  const body = row.body ?? row.document;
  const content = typeof response === 'string' ? { [response]: {} } : asJson(schemaOf(response, schemas));
  return {
    operationId,
    summary,
    ...(open
      ? { security: row.authenticate ? [{ selfService: [] }] : [] }
      : { 'x-conclave-role': roleOf(row), 'x-conclave-tenant-aware': row.tenantAware === true }),
    ...retryOf(row),
    parameters: parametersOf(row),
    ...(body && {
      requestBody: { required: !row.body?.safeParse({}).success, content: asJson(schemaOf(body, schemas)) },
    }),
    ...(body && { 'x-conclave-max-body-bytes': row.maxBodyBytes ?? MAX_BODY_BYTES }),
    ...(row.upload && { requestBody: { required: true, content: { [row.upload]: { schema: { type: 'string' } } } } }),
    responses: { [status]: { description: 'Success', content }, ...errorsOf(row, format) },
  };
}

function retryOf({ retry, path }: Route): JsonObject {
  return {
    ...(retry && { 'x-conclave-retry': retry }),
    ...(retry === 'once_path' && { 'x-conclave-once-path': templateOf(oncePathOf(path)) }),
  };
}

function parametersOf({ path, query }: Route): JsonObject[] {
  const { properties = {}, required = [] } = query ? inFull(query) : {};
  return [
    ...[...path.matchAll(/:(\w+)/g)].map(([, name]) => ({
      name,
      in: 'path',
      required: true,
      schema: { type: 'string' },
    })),
    ...Object.entries(properties).map(([name, schema]) => ({
      name,
      in: 'query',
      required: required.includes(name),
      schema,
    })),
  ];
}

function errorsOf({ open, query, body, document, retry, errors = [] }: Route, format: ErrorFormat): JsonObject {
  const codes: ErrorCode[] = [...errors];
  if (!open) codes.push('admin_unauthorized', 'admin_forbidden', 'store_unavailable');
  if (query || body) codes.push('invalid_request');
  if (body || document) codes.push('malformed_json', 'admin_body_too_large');
  if (retry === 'once_path') codes.push('write_repeated');
  const statusOf = (code: ErrorCode): number => format.admin(code).status;
  const content = asJson({ $ref: '#/components/schemas/Error' });
  const describe = (status: number): string => codes.filter((code) => statusOf(code) === status).join(', ');
  return Object.fromEntries(codes.map(statusOf).map((status) => [status, { description: describe(status), content }]));
}

function schemaOf(schema: z.core.$ZodType, shared: OpenApiOptions['schemas']): z.core.JSONSchema.BaseSchema {
  const nameOf = (wanted: unknown): string | undefined => Object.keys(shared).find((name) => shared[name] === wanted);
  if (nameOf(schema)) return { $ref: `#/components/schemas/${nameOf(schema)}` };
  return inFull(schema, shared);
}

/** Its parts that are `shared` become references. */
function inFull(schema: z.core.$ZodType, shared: OpenApiOptions['schemas'] = {}): z.core.JSONSchema.BaseSchema {
  const names = new Map<unknown, string>(Object.entries(shared).map(([name, each]) => [each, name]));
  const { $schema: _, ...rest } = z.toJSONSchema(schema, {
    io: 'input',
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      if (zodSchema === schema || !names.has(zodSchema)) return;
      for (const keyword of Object.keys(jsonSchema)) delete jsonSchema[keyword];
      jsonSchema.$ref = `#/components/schemas/${names.get(zodSchema)}`;
    },
  });
  return rest;
}

function asJson(schema: object): JsonObject {
  return { 'application/json': { schema } };
}
