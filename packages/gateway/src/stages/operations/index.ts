import type { ErrorFormat } from '@conclave/core';
import {
  type Api,
  type OperationMatch,
  type Operations,
  OverBudget,
  type RequestValidator,
} from '@conclave/definitions';
import { heldBody, MAX_INLINE_BYTES, onEventLoop } from '../../body.ts';
import type { Call, Stage } from '../../call.ts';
import { ruleFor } from '../../endpoints.ts';
import type { ErrorStyle } from '../../error-style.ts';
import type { Inspector, InspectorNeeds } from '../../inspection/inspector.ts';
import { partsOf } from '../../inspection/parts.ts';
import { allForms, type PathForm } from '../../path-forms.ts';
import { refuseWith, sendError, sendReply } from '../../reply.ts';
import { textOf } from '../../text.ts';

export interface OperationNeeds extends InspectorNeeds {
  readonly errorFormat: ErrorFormat;
  readonly errorStyle: ErrorStyle;
}

type Match = Pick<OperationMatch, 'value'> & Partial<OperationMatch>;

/** The first operation with `rule` under any reading of the path. */
function matchFor(operations: Operations, call: Call, rule: 'validation' | 'mock'): Match | undefined {
  const { method, paths } = call;
  const find = ({ rest, unversioned }: PathForm): Match | undefined =>
    (unversioned === undefined ? undefined : operations.find(method, unversioned)) ?? operations.find(method, rest);
  const matches = allForms(paths).map(find);
  if (matches.some(Boolean)) return matches.find((match) => match?.value[rule]);
  const value = ruleFor(operations.loose[rule], call);
  return value && { value };
}

async function faultOf(
  call: Call,
  rule: RequestValidator,
  match: Match,
  inspector: Inspector,
): Promise<string | undefined> {
  const { exchange, bounds } = call;
  const head = { path: match.values, query: exchange.query.replace(/^\?/, ''), lines: exchange.rawHeaders() };
  const read = (): Promise<Buffer> => heldBody(call);
  const parts = partsOf(head, bounds, { read, run: onEventLoop, maxBytes: MAX_INLINE_BYTES });
  try {
    return await rule.errorIn(parts);
  } catch (error) {
    if (!(error instanceof OverBudget)) throw error;
  }
  const { document, method, template } = rule.origin;
  const body = rule.readsBody(parts.header('content-type')[0] ?? '') ? await read() : Buffer.alloc(0);
  return inspector.run(call, document, { kind: 'operation', method, template, head }, body);
}

/** Checks a request against the OpenAPI description of its operation. */
export function validation({ operations }: Api, { errorFormat, inspector }: OperationNeeds): Stage | undefined {
  if (!operations?.validates) return undefined;
  return (call) => {
    const match = matchFor(operations, call, 'validation');
    const rule = match?.value.validation;
    if (!rule) return true;
    return call.wait(
      faultOf(call, rule, match, inspector),
      (detail) =>
        detail === undefined || refuseWith(call, { code: 'request_invalid', detail, status: rule.status }, errorFormat),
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
