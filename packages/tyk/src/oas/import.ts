// Makes a Tyk OAS definition of a plain OpenAPI description.
import {
  atOnce,
  ConclaveError,
  type JsonObject,
  listOf,
  mapSteps,
  objectAt,
  type Steps,
  validate,
  withValue,
} from '@conclave/core';
import { asOpenApi, type DescribedOperation, openApiSchema, operationsOf, resolved } from '@conclave/gateway';
import { TYK_EXTENSION } from './names.ts';
import { describedScheme, isOAuth, methodOf, namesIn } from './security.ts';

/** The query parameters of Tyk's import. What is left out stays as it is. */
export interface ImportOptions {
  readonly apiID?: string | undefined;
  readonly listenPath?: string | undefined;
  /** The first of `servers` by default. */
  readonly upstreamURL?: string | undefined;
  readonly customDomain?: string | undefined;
  readonly authentication?: boolean | undefined;
  readonly securityProcessingMode?: string | undefined;
  readonly allowList?: boolean | undefined;
  readonly validateRequest?: boolean | undefined;
  readonly mockResponse?: boolean | undefined;
}

function serverUrlOf(document: JsonObject): string {
  const server = objectAt(listOf(document.servers)[0]);
  const url = String(server.url ?? '').replace(/\{([^{}]+)\}/g, (whole, name) =>
    String(objectAt(server, 'variables', name).default ?? whole),
  );
  if (/^\w+:\/\/[^{}]+$/.test(url)) return url;
  throw new ConclaveError(
    'invalid_definition',
    'servers: the first must have an absolute URL, unless an upstream URL is given',
  );
}

function schemeNames(document: JsonObject, operations: readonly DescribedOperation[]): Set<string> {
  const holders = [document, ...operations.map(({ operation }) => operation)];
  return new Set(holders.flatMap(({ security }) => namesIn(security).flat()));
}

/** Whether the description, or any of its operations, asks for a credential. */
export function hasSecurity(description: JsonObject): boolean {
  return schemeNames(description, atOnce(operationsOf(description))).size > 0;
}

function authenticationOf(
  document: JsonObject,
  operations: readonly DescribedOperation[],
  before: JsonObject,
  enabled: boolean,
): JsonObject {
  const names = schemeNames(document, operations);
  if (names.size === 0 && enabled)
    throw new ConclaveError('invalid_definition', 'security: authentication needs a requirement');
  const schemes = { ...objectAt(before, 'securitySchemes') };
  const methods = new Set<string | undefined>();
  for (const name of names) {
    const described = describedScheme(document, name);
    const method = isOAuth(described) ? 'token' : methodOf(described);
    const header = method === 'basic' || method === 'jwt' ? { header: { enabled: true, name: 'Authorization' } } : {};
    schemes[name] = { ...header, ...objectAt(schemes, name), enabled };
    methods.add(method);
  }
  const identity = methods.size > 1 && { baseIdentityProvider: methods.has('token') ? 'auth_token' : 'jwt_claim' };
  const perOperation = enabled && operations.some(({ operation }) => Array.isArray(operation.security));
  return { ...identity, ...before, enabled, securitySchemes: schemes, ...(perOperation && { perOperation }) };
}

function rulesOf(
  document: JsonObject,
  { item, operation }: DescribedOperation,
  before: JsonObject,
  options: ImportOptions,
): JsonObject {
  const rules = { ...before };
  const turn = (name: string, enabled: boolean | undefined, usual: JsonObject = {}): void => {
    if (enabled !== undefined) rules[name] = { ...usual, ...objectAt(before, name), enabled };
  };
  turn('allow', options.allowList);
  if (options.allowList && before.block) turn('block', false);
  if (operation.requestBody || [...listOf(item.parameters), ...listOf(operation.parameters)].length > 0) {
    turn('validateRequest', options.validateRequest, { errorResponseCode: 422 });
  }
  const responses = options.mockResponse === undefined ? [] : Object.values(objectAt(operation, 'responses'));
  const media = responses.flatMap((response) => Object.values(objectAt(resolved(document, response), 'content')));
  if (media.some((each) => ['example', 'examples', 'schema'].some((name) => name in objectAt(each)))) {
    turn('mockResponse', options.mockResponse, { fromOASExamples: { enabled: true } });
  }
  return rules;
}

/** Gives `description` this extension, changed by the options and rid of rules for operations that are gone. */
export function* withExtension(written: JsonObject, before: JsonObject, options: ImportOptions): Steps<JsonObject> {
  const description = yield* asOpenApi(written);
  validate(openApiSchema, description, 'invalid_definition');
  const operations = yield* operationsOf(description);
  let extension = before;
  const set = (path: string, value: unknown): void => {
    if (value) extension = withValue(extension, path.split('.'), value);
  };
  set('info.id', options.apiID);
  set('server.listenPath.value', options.listenPath);
  set(
    'server.customDomain',
    options.customDomain && {
      ...objectAt(before, 'server', 'customDomain'),
      enabled: true,
      name: options.customDomain,
    },
  );
  set('upstream.url', options.upstreamURL || objectAt(before, 'upstream').url || serverUrlOf(description));
  if (options.authentication !== undefined) {
    set(
      'server.authentication',
      authenticationOf(description, operations, objectAt(before, 'server', 'authentication'), options.authentication),
    );
  }
  set('server.authentication.securityProcessingMode', options.securityProcessingMode);
  const kept = objectAt(before, 'middleware', 'operations');
  const all = yield* mapSteps(operations, (each) => {
    const old = objectAt(kept, Object.hasOwn(kept, each.id) ? each.id : each.writtenId);
    return [each.id, rulesOf(description, each, old, options)] as const;
  });
  const rules = all.filter(([, own]) => Object.keys(own).length > 0);
  if (rules.length > 0 || objectAt(before, 'middleware').operations)
    set('middleware.operations', Object.fromEntries(rules));
  return { ...description, [TYK_EXTENSION]: extension };
}

/** OpenAPI 3 stays as it is, beside a new extension. Without `apiID`, the result has no id yet. */
export function* importInSteps(description: JsonObject, options: ImportOptions = {}): Steps<JsonObject> {
  if (TYK_EXTENSION in description) throw new ConclaveError('oas_extension_present');
  const extension = {
    info: { name: objectAt(description, 'info').title, state: { active: true } },
    server: { listenPath: { value: '/', strip: true } },
    middleware: { global: { contextVariables: { enabled: true }, trafficLogs: { enabled: true } } },
  };
  return yield* withExtension(description, extension, options);
}

export function importOpenApi(description: JsonObject, options?: ImportOptions): JsonObject {
  return atOnce(importInSteps(description, options));
}
