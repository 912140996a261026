import { unescape as percentDecode } from 'node:querystring';
import { ConclaveError, type JsonObject, messageOf } from '@conclave/core';
import { type Matching, readEndpoint } from '../classic/endpoints.ts';
import {
  type Endpoint,
  Expression,
  type ListEntry,
  type Operation,
  type OperationMatch,
  type Operations,
} from '../model/index.ts';
import type { RuledOperation } from './endpoints.ts';
import { mockOf } from './mock.ts';
import { Schemas } from './schemas.ts';
import { validationOf } from './validation.ts';

/** Adds the parameters in a segment to `values`, if it matches. */
type SegmentTest = (segment: string, values: Map<string, string>) => boolean;

const PARAMETER = /\{([^{}/]+)\}/;

/** An OpenAPI path is text with parameters in it, while the path of a rule is a regular expression. */
export function literalPattern(path: string, parameter = '{value}'): string {
  return path
    .split(PARAMETER)
    .map((part, at) => (at % 2 ? parameter : part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')))
    .join('');
}

function segmentsOf(path: string): string[] {
  return path.replace(/\/$/, '').split('/');
}

function segmentTest(template: string, ignoreCase: boolean): SegmentTest {
  const [first, name, ...rest] = template.split(PARAMETER);
  if (name === undefined)
    return ignoreCase
      ? (segment) => segment.toLowerCase() === template.toLowerCase()
      : (segment) => segment === template;
  if (first === '' && rest.join('') === '')
    return (segment, values) => segment !== '' && Boolean(values.set(name, segment));
  const names = [name, ...rest.filter((_part, at) => at % 2 === 1)];
  const expression = new Expression(`(?s${ignoreCase ? 'i' : ''})^${literalPattern(template, '(.+)')}$`);
  return (segment, values) => {
    const groups = expression.first(segment);
    for (const [at, each] of names.entries()) values.set(each, groups?.[at + 1] ?? '');
    return groups !== undefined;
  };
}

function endpointOf({ pattern, method }: RuledOperation, matching: Matching, ignoreCase = false): Endpoint {
  return readEndpoint({ path: pattern, method, ignore_case: ignoreCase }, matching);
}

/** Names the operation in whatever goes wrong with it. */
function within<Value>({ path, method }: RuledOperation, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    const cause = error instanceof ConclaveError ? error.detail : messageOf(error);
    throw new ConclaveError('invalid_definition', `paths.${path}.${method.toLowerCase()}: ${cause}`);
  }
}

/** Undefined where none is validated or mocked. */
export function readOperations(
  document: JsonObject,
  described: readonly RuledOperation[],
  matching: Matching,
): Operations | undefined {
  const validates = described.some(({ rules }) => rules?.validateRequest.enabled);
  const mocks = described.some(({ rules }) => rules?.mockResponse.enabled);
  if (!validates && !mocks) return undefined;
  const { tykRules } = matching.dialect;
  const schemas = new Schemas(document);
  const byShape = new Map<string, { operation: Operation; tests: SegmentTest[] }[]>();
  const loose: Operation[] = [];

  for (const each of described) {
    const { validateRequest: validation, mockResponse: mock } = each.rules ?? {};
    const isRuled = validation?.enabled || mock?.enabled;
    const operation = within(each, () => ({
      ...endpointOf(isRuled ? each : { ...each, pattern: '' }, matching),
      validation: validation?.enabled
        ? validationOf(schemas, each, validation.errorResponseCode || undefined)
        : undefined,
      mock: mock?.enabled ? mockOf(document, each.operation, mock, tykRules) : undefined,
    }));
    const tests = segmentsOf(each.path).map((template) => segmentTest(template, matching.ignoreCase));
    const shape = `${each.method} ${tests.length}`;
    if (!byShape.get(shape)?.push({ operation, tests })) byShape.set(shape, [{ operation, tests }]);
    if (isRuled && tykRules) loose.push(operation);
  }

  function find(method: string, path: string): OperationMatch | undefined {
    const segments = segmentsOf(path).map((segment) => percentDecode(segment));
    for (const { operation, tests } of byShape.get(`${method} ${segments.length}`) ?? []) {
      const values = new Map<string, string>();
      if (tests.every((test, at) => test(segments[at] as string, values))) return { operation, values };
    }
    return undefined;
  }

  return { find, loose, validates, mocks };
}

/**
 * Each operation's own verdict, the most specific first: that `/pets/{id}` needs no key says nothing of `/pets/mine`.
 * `closed` is the verdict on an operation that is on no list.
 */
export function verdictsOf(described: readonly RuledOperation[], matching: Matching, closed: boolean): ListEntry[] {
  return described.map((each) => {
    const { allow, block, ignoreAuthentication: ignore, internal } = each.rules ?? {};
    const deciding = [block, ignore, allow].find((rule) => rule?.enabled);
    const isBlocked = deciding ? deciding === block : closed && !internal?.enabled;
    const verdict = isBlocked ? 'block' : deciding && deciding === ignore ? 'ignore' : 'allow';
    return { ...within(each, () => endpointOf(each, matching, deciding?.ignoreCase)), verdict };
  });
}
