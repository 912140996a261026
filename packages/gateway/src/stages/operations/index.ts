import type { ErrorStyle } from '@conclave/core';
import type { Api, OperationMatch, Operations, RequestParts } from '@conclave/definitions';
import { bodyJson, bodyText } from '../../body.ts';
import type { Call, Stage } from '../../call.ts';
import { COOKIES, firstValue } from '../../credentials/pairs.ts';
import { ruleFor } from '../../endpoints.ts';
import { allReadings, type Reading } from '../../readings.ts';
import { refuseWith, sendError, sendReply } from '../../reply.ts';
import { textOf, valuesIn } from '../../text.ts';

export interface OperationNeeds {
  readonly errorStyle: ErrorStyle;
}

type Match = Pick<OperationMatch, 'value'> & Partial<OperationMatch>;

/** The first operation with `rule` under any reading of the path. */
function matchFor(operations: Operations, call: Call, rule: 'validation' | 'mock'): Match | undefined {
  const { method, paths } = call;
  const find = ({ rest, unversioned }: Reading): Match | undefined =>
    (unversioned === undefined ? undefined : operations.find(method, unversioned)) ?? operations.find(method, rest);
  const matches = allReadings(paths).map(find);
  if (matches.some(Boolean)) return matches.find((match) => match?.value[rule]);
  const value = ruleFor(operations.loose[rule], call);
  return value && { value };
}

function partsOf(call: Call, path: RequestParts['path']): RequestParts {
  const { exchange } = call;
  return {
    path,
    query: exchange.query.replace(/^\?/, ''),
    header: (name) => valuesIn(exchange.headerLines(), name),
    cookie: (name) => [firstValue(textOf(exchange.header('cookie') ?? ''), name, COOKIES) ?? []].flat(),
    isEmpty: async () => (await exchange.readBody(call.bounds.maxBytes)).length === 0,
    text: () => bodyText(call),
    json: () => bodyJson(call),
  };
}

/** Checks a request against the OpenAPI description of its operation. */
export function validation({ operations }: Api, { errorStyle }: OperationNeeds): Stage | undefined {
  if (!operations?.validates) return undefined;
  return (call) => {
    const match = matchFor(operations, call, 'validation');
    const rule = match?.value.validation;
    if (!rule) return true;
    return call.wait(
      rule.faultOf(partsOf(call, match.values)),
      (detail) =>
        detail === undefined || refuseWith(call, { code: 'request_invalid', detail, status: rule.status }, errorStyle),
    );
  };
}

/** Answers for an operation that is mocked. Unlike a classic mock, it comes after authentication. */
export function mock({ operations }: Api, { errorStyle }: OperationNeeds): Stage | undefined {
  if (!operations?.mocks) return undefined;
  return (call) => {
    const { exchange } = call;
    const reply = matchFor(operations, call, 'mock')?.value.mock?.({
      status: exchange.header('x-tyk-accept-example-code'),
      name: textOf(exchange.header('x-tyk-accept-example-name') ?? ''),
      accept: exchange.header('accept'),
    });
    if (typeof reply !== 'string') return !reply || sendReply(call, reply);
    return errorStyle === 'tyk'
      ? sendError(call, 500, `failed to mock response: mock: ${reply}`)
      : call.refuse('example_not_found', reply);
  };
}
