// Turns Swagger 2.0 into OpenAPI 3.0. https://spec.openapis.org/oas/v2.0
import { ConclaveError, isJsonObject, type JsonObject, listOf, mapSteps, objectAt, type Steps } from '@conclave/core';
import { mapSubschemas } from '../json-schema/keywords.ts';
import { METHODS, resolved } from './document.ts';
import { FORM_TYPE } from './validation.ts';

const JSON_TYPE = 'application/json';
const MULTIPART = 'multipart/form-data';
const STYLES = new Map<unknown, string>([
  ['ssv', 'spaceDelimited'],
  ['pipes', 'pipeDelimited'],
  ['tsv', 'tabDelimited'],
]);
const FLOWS = new Map<unknown, string>([
  ['application', 'clientCredentials'],
  ['accessCode', 'authorizationCode'],
]);

export function isSwagger(document: unknown): boolean {
  return isJsonObject(document) && 'swagger' in document && !('openapi' in document);
}

function defined(object: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined));
}

function* mapValues(map: unknown, change: (value: unknown, name: string) => unknown): Steps<JsonObject> {
  const object = objectAt(map);
  return Object.fromEntries(yield* mapSteps(Object.keys(object), (name) => [name, change(object[name], name)]));
}

function schemaOf(written: unknown): JsonObject {
  const { collectionFormat: _, 'x-nullable': nullable, ...schema } = mapSubschemas(objectAt(written), schemaOf);
  const { $ref, type, discriminator } = schema;
  return {
    ...schema,
    ...(typeof $ref === 'string' && { $ref: $ref.replace(/^#\/definitions\//, '#/components/schemas/') }),
    ...(type === 'file' && { type: 'string', format: 'binary' }),
    ...(typeof discriminator === 'string' && { discriminator: { propertyName: discriminator } }),
    ...(nullable === true && { nullable }),
  };
}

/** Outside a body, the keywords of the schema stand among those of the parameter or header. */
function ownSchemaOf(parameter: JsonObject): JsonObject {
  const { name: _name, in: _in, description: _text, required: _required, allowEmptyValue: _, ...keywords } = parameter;
  return schemaOf(keywords.schema ?? keywords);
}

function styleOf({ type, in: place, collectionFormat }: JsonObject): JsonObject {
  if (type !== 'array') return {};
  const style = STYLES.get(collectionFormat);
  // OpenAPI 3 has no name for tabs, and allows the other two in a query or a form only.
  const isStandard = style !== 'tabDelimited' && (place === 'query' || place === 'formData');
  return { [isStandard ? 'style' : 'x-style']: style, explode: collectionFormat === 'multi' };
}

function parameterOf(parameter: JsonObject): JsonObject {
  const { name, in: place, description, required, allowEmptyValue } = parameter;
  const schema = ownSchemaOf(parameter);
  return defined({ name, in: place, description, required, allowEmptyValue, ...styleOf(parameter), schema });
}

function requestBodyOf(parameters: readonly JsonObject[], consumes: readonly string[]): JsonObject | undefined {
  const content = (types: readonly string[], media: JsonObject): JsonObject =>
    Object.fromEntries(types.map((type) => [type, media]));
  const body = parameters.find((parameter) => parameter.in === 'body');
  if (body) {
    const { description, required, schema } = body;
    const types = consumes.length > 0 ? consumes : [JSON_TYPE];
    return defined({ description, required, content: content(types, { schema: schemaOf(schema) }) });
  }
  const fields = parameters.filter((parameter) => parameter.in === 'formData');
  if (fields.length === 0) return undefined;
  const byName = (some: readonly JsonObject[], make: (field: JsonObject) => JsonObject): JsonObject =>
    Object.fromEntries(some.map((field) => [field.name, defined(make(field))]));
  const required = fields.filter((field) => field.required === true).map(({ name }) => name);
  const schema = { type: 'object', properties: byName(fields, ownSchemaOf), ...(required.length > 0 && { required }) };
  const lists = fields.filter(({ type }) => type === 'array');
  const named = consumes.filter((type) => type.startsWith(FORM_TYPE) || type.startsWith(MULTIPART));
  const usual = fields.some(({ type }) => type === 'file') ? [MULTIPART] : [FORM_TYPE, MULTIPART];
  const media = { schema, ...(lists.length > 0 && { encoding: byName(lists, styleOf) }) };
  return { required: required.length > 0, content: content(named.length > 0 ? named : usual, media) };
}

function responseOf({ schema, examples, headers, ...response }: JsonObject, produces: readonly string[]): JsonObject {
  const described = schema === undefined ? [] : produces.length > 0 ? produces : [JSON_TYPE];
  const types = [...new Set([...described, ...Object.keys(objectAt(examples))])];
  const media = (type: string): JsonObject =>
    defined({ schema: schema && schemaOf(schema), example: objectAt(examples)[type] });
  const header = (written: JsonObject): JsonObject =>
    defined({ description: written.description, schema: ownSchemaOf(written) });
  return defined({
    ...response,
    headers:
      headers &&
      Object.fromEntries(Object.entries(objectAt(headers)).map(([name, each]) => [name, header(objectAt(each))])),
    content: types.length > 0 ? Object.fromEntries(types.map((type) => [type, media(type)])) : undefined,
  });
}

/** Shared parameters and responses are written out, since what they become depends on the operation. */
function operationOf(document: JsonObject, shared: unknown, written: JsonObject): JsonObject {
  const { consumes = document.consumes, produces = document.produces, schemes: _, ...operation } = written;
  const all = [...listOf(shared), ...listOf(operation.parameters)].map((each) => resolved(document, each));
  const parameters = [...new Map(all.map((each) => [`${each.in} ${each.name}`, each])).values()];
  const plain = parameters.filter((each) => each.in !== 'body' && each.in !== 'formData');
  const responses = Object.entries(objectAt(operation, 'responses')).map(([code, each]) => [
    code,
    code.startsWith('x-') ? each : responseOf(resolved(document, each), listOf(produces).map(String)),
  ]);
  return defined({
    ...operation,
    parameters: plain.length > 0 ? plain.map(parameterOf) : undefined,
    requestBody: requestBodyOf(parameters, listOf(consumes).map(String)),
    responses: Object.fromEntries(responses),
  });
}

function pathItemOf(document: JsonObject, written: unknown): JsonObject {
  const { parameters, ...item } = resolved(document, written);
  for (const method of METHODS.filter((name) => isJsonObject(item[name])))
    item[method] = operationOf(document, parameters, resolved(document, item[method]));
  return item;
}

function securitySchemeOf(written: unknown): JsonObject {
  const { flow, authorizationUrl, tokenUrl, scopes = {}, ...scheme } = objectAt(written);
  if (scheme.type === 'basic') return { ...scheme, type: 'http', scheme: 'basic' };
  if (scheme.type !== 'oauth2') return scheme;
  return { ...scheme, flows: { [FLOWS.get(flow) ?? String(flow)]: defined({ authorizationUrl, tokenUrl, scopes }) } };
}

function serversOf({ host, basePath = '', schemes }: JsonObject): JsonObject[] | undefined {
  if (!host) return basePath ? [{ url: basePath }] : undefined;
  const named = listOf(schemes).length > 0 ? listOf(schemes) : ['https'];
  // The first server becomes the upstream, so `https` is listed first.
  return [...named]
    .sort((a, b) => Number(b === 'https') - Number(a === 'https'))
    .map((scheme) => ({ url: `${scheme}://${host}${basePath}` }));
}

/** Gives any other document back as it is. */
export function* asOpenApi(document: JsonObject): Steps<JsonObject> {
  if (!isSwagger(document)) return document;
  if (!/^2(\.0)?$/.test(String(document.swagger)))
    throw new ConclaveError('invalid_definition', 'swagger: must be 2.0');
  const replaced = /^(swagger|host|basePath|schemes|consumes|produces|parameters|responses|(securityD|d)efinitions)$/;
  return defined({
    openapi: '3.0.3',
    ...Object.fromEntries(Object.entries(document).filter(([name]) => !replaced.test(name))),
    servers: serversOf(document) ?? document.servers,
    paths: yield* mapValues(document.paths, (item, path) => (path.startsWith('/') ? pathItemOf(document, item) : item)),
    components: {
      schemas: yield* mapValues(document.definitions, schemaOf),
      securitySchemes: yield* mapValues(document.securityDefinitions, securitySchemeOf),
    },
  });
}
