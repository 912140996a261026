import { ConclaveError, type JsonObject, mapSteps, messageOf, type Steps } from '@conclave/core';
import { type Endpoint, MAX_WARNINGS, type Warning } from '@conclave/definitions';
import {
  type ConfigOf,
  exampleMockOf,
  type FeatureConfigs,
  fieldOf,
  type Mock,
  OperationTable,
  type RequestValidator,
  RequestValidators,
  SchemaCompiler,
} from '@conclave/gateway';
import { type Matching, readEndpoint } from '../../classic/endpoints.ts';
import type { ListEntry } from '../../classic/lists.ts';
import { headerMap, type OperationRules } from '../extension.ts';
import { operationsWith, type RuledOperation } from '../parse.ts';

/** The rules that put an operation on a list, in the order in which Tyk looks at them. */
const LISTS = { ignoreAuthentication: 'ignore', block: 'block', allow: 'allow' } as const;

/** Names the operation in whatever went wrong with it. */
function errorIn(operation: RuledOperation, error: unknown): ConclaveError {
  const cause = error instanceof ConclaveError ? error.detail : messageOf(error);
  return new ConclaveError('invalid_definition', `${fieldOf(operation)}: ${cause}`);
}

function endpointOf(operation: RuledOperation, matching: Matching, ignoreCase = false): Endpoint {
  try {
    return readEndpoint({ path: operation.pattern, method: operation.method, ignore_case: ignoreCase }, matching);
  } catch (error) {
    throw errorIn(operation, error);
  }
}

function mockOf(
  document: JsonObject,
  operation: JsonObject,
  rule: OperationRules['mockResponse'],
  asTyk: boolean,
): Mock {
  const { enabled, code, ...usual } = rule.fromOASExamples;
  const fixed = { status: rule.code || 200, headers: headerMap(rule.headers), body: rule.body };
  if (!enabled) return () => fixed;
  return exampleMockOf(document, operation, { ...usual, status: code || (asTyk ? 200 : undefined), alwaysJson: asTyk });
}

/** The features that validate and mock operations. */
export function* readOperations(
  document: JsonObject,
  described: readonly RuledOperation[],
  matching: Matching,
  warnings: Warning[],
): Steps<Pick<FeatureConfigs, 'validation' | 'mock'>> {
  const validates = described.some(({ rules }) => rules?.validateRequest.enabled);
  const mocks = described.some(({ rules }) => rules?.mockResponse.enabled);
  if (!validates && !mocks) return {};
  if (validates) yield* SchemaCompiler.load();
  const { tykRules } = matching.compat;
  const validations = new RequestValidators(document);
  const validators = new OperationTable<RequestValidator>(matching.ignoreCase);
  const mocked = new OperationTable<Mock>(matching.ignoreCase);

  function* read(each: RuledOperation): Steps<{ validation: RequestValidator | undefined; mock: Mock | undefined }> {
    const { validateRequest: validation, mockResponse: mock } = each.rules ?? {};
    const warn = (message: string): void => {
      if (warnings.length <= MAX_WARNINGS) warnings.push({ path: fieldOf(each), message });
    };
    try {
      return {
        validation: validation?.enabled
          ? yield* validations.of(each, validation.errorResponseCode || undefined, warn)
          : undefined,
        mock: mock?.enabled ? mockOf(document, each.operation, mock, tykRules) : undefined,
      };
    } catch (error) {
      throw errorIn(each, error);
    }
  }

  for (const each of described) {
    const { validation, mock } = yield* read(each);
    // Tyk also applies validation and mocks to a path that is not described, where the operation matches it as a rule.
    const loose = tykRules && (validation || mock) ? endpointOf(each, matching) : undefined;
    if (validates) validators.add(each.method, each.path, validation, loose);
    if (mocks) mocked.add(each.method, each.path, mock, loose);
    yield;
  }
  const headers = { statusHeader: 'x-tyk-accept-example-code', nameHeader: 'x-tyk-accept-example-name' };
  return {
    validation: validates ? { operations: validators } : undefined,
    mock: mocks ? { operations: mocked, ...headers } : undefined,
  };
}

/** That `/pets/{id}` needs no key says nothing of `/pets/mine`. `closed` is the verdict on an operation on no list. */
function verdictOf(operation: RuledOperation, matching: Matching, closed: boolean): ListEntry {
  const { allow, block, ignoreAuthentication: ignore, internal } = operation.rules ?? {};
  const deciding = [block, ignore, allow].find((rule) => rule?.enabled);
  const isBlocked = deciding ? deciding === block : closed && !internal?.enabled;
  const verdict = isBlocked ? 'block' : deciding && deciding === ignore ? 'ignore' : 'allow';
  return { ...endpointOf(operation, matching, deciding?.ignoreCase), verdict };
}

/** Each operation has its own verdict, the most specific first. Tyk has only the lists, one after the other. */
export function* readOperationLists(
  described: readonly RuledOperation[],
  matching: Matching,
): Steps<Omit<ConfigOf<'path_rules'>, 'internal'>> {
  const names = Object.keys(LISTS) as (keyof typeof LISTS)[];
  const listed = names.flatMap((name) => operationsWith(described, name).map((operation) => ({ name, operation })));
  const closed = listed.some(({ name }) => name === 'allow');
  const entries =
    matching.compat.tykRules || listed.length === 0
      ? yield* mapSteps(listed, ({ name, operation }) => ({
          ...endpointOf(operation, matching, operation.rules?.[name].ignoreCase),
          verdict: LISTS[name],
        }))
      : yield* mapSteps(described, (operation) => verdictOf(operation, matching, closed));
  return { entries, closed };
}
