import { type ErrorCode, type ErrorStyle, errorCatalogue, type JsonObject } from '@conclave/core';
import { classicApiSchema, oasApiSchema, policySchema } from '@conclave/definitions';
import { z } from 'zod';
import { MAX_BODY_BYTES } from './body.ts';
import { roleOf } from './principal.ts';
import { type Route, route } from './route.ts';

const ERROR_SCHEMAS: Readonly<Record<ErrorStyle, z.ZodType>> = {
  standard: z.object({ error: z.string(), code: z.string() }),
  tyk: z.object({ status: z.literal('error'), message: z.string(), code: z.string(), detail: z.string().optional() }),
};

/** Large schemas that many routes have, which the document gives once. */
const SHARED = new Map<z.core.$ZodType, string>([
  [classicApiSchema, 'ClassicApi'],
  [oasApiSchema, 'OasApi'],
  [policySchema, 'Policy'],
]);

/** `routes`, and one more that describes them all, with those that are served `elsewhere`. */
export function withOpenApi(
  routes: readonly Route[],
  version: string,
  style: ErrorStyle,
  elsewhere: readonly Route[],
): Route[] {
  const all: Route[] = [
    ...routes,
    route({
      method: 'GET',
      path: '/tyk/openapi.json',
      operationId: 'getOpenApi',
      summary: 'This document',
      tenantAware: true,
      response: z.looseObject({}),
      handle: () => describeRoutes([...all, ...elsewhere], version, style),
    }),
  ];
  return all;
}

function describeRoutes(routes: readonly Route[], version: string, style: ErrorStyle): JsonObject {
  const paths: Record<string, JsonObject> = {};
  for (const row of routes) {
    const path = row.path.replace(/:(\w+)/g, '{$1}');
    paths[path] = { ...paths[path], [row.method.toLowerCase()]: describeRoute(row, style) };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Conclave admin API', version },
    security: [{ secret: [] }, { bearer: [] }],
    paths,
    components: {
      schemas: {
        Error: schemaOf(ERROR_SCHEMAS[style]),
        ...Object.fromEntries([...SHARED].map(([schema, name]) => [name, inFull(schema)])),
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

function describeRoute(row: Route, style: ErrorStyle): JsonObject {
  const { operationId, summary, open, response, status = 200 } = row;
  const body = row.body ?? row.document;
  const content = typeof response === 'string' ? { [response]: {} } : asJson(schemaOf(response));
  return {
    operationId,
    summary,
    ...(open
      ? { security: row.authenticate ? [{ selfService: [] }] : [] }
      : { 'x-conclave-role': roleOf(row), 'x-conclave-tenant-aware': row.tenantAware === true }),
    parameters: parametersOf(row),
    ...(body && { requestBody: { required: !row.body?.safeParse({}).success, content: asJson(schemaOf(body)) } }),
    ...(body && { 'x-conclave-max-body-bytes': row.maxBodyBytes ?? MAX_BODY_BYTES }),
    ...(row.upload && { requestBody: { required: true, content: { [row.upload]: {} } } }),
    responses: { [status]: { description: 'Success', content }, ...errorsOf(row, style) },
  };
}

function parametersOf({ path, query }: Route): JsonObject[] {
  const { properties = {}, required = [] } = query ? schemaOf(query) : {};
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

function errorsOf({ open, query, body, document, errors = [] }: Route, style: ErrorStyle): JsonObject {
  const codes: ErrorCode[] = [...errors];
  if (!open) codes.push('admin_unauthorized', 'admin_forbidden', 'store_unavailable');
  if (query || body) codes.push('invalid_request');
  if (body || document) codes.push('malformed_json', 'admin_body_too_large');
  const statusOf = (code: ErrorCode): number =>
    (style === 'tyk' && errorCatalogue[code].tyk?.status) || errorCatalogue[code].status;
  const content = asJson({ $ref: '#/components/schemas/Error' });
  const describe = (status: number): string => codes.filter((code) => statusOf(code) === status).join(', ');
  return Object.fromEntries(codes.map(statusOf).map((status) => [status, { description: describe(status), content }]));
}

function schemaOf(schema: z.core.$ZodType): z.core.JSONSchema.BaseSchema {
  if (SHARED.has(schema)) return { $ref: `#/components/schemas/${SHARED.get(schema)}` };
  if (schema instanceof z.ZodArray && SHARED.has(schema.element))
    return { type: 'array', items: schemaOf(schema.element) };
  return inFull(schema);
}

function inFull(schema: z.core.$ZodType): z.core.JSONSchema.BaseSchema {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  return rest;
}

function asJson(schema: object): JsonObject {
  return { 'application/json': { schema } };
}
