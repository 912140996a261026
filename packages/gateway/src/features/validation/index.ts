import { bufferedBody, MAX_INLINE_BYTES, onEventLoop } from '../../inspection/body.ts';
import type { Inspector, InspectorDeps } from '../../inspection/inspector.ts';
import { requestPartsOf } from '../../inspection/parts.ts';
import { OverBudget } from '../../json-schema/budget.ts';
import type { RequestValidator } from '../../openapi/operation.ts';
import type { OperationMatch, OperationTable } from '../../openapi/operation-table.ts';
import type { RequestContext } from '../../pipeline/index.ts';
import { defineFeature, reject } from '../../pipeline/index.ts';

async function errorIn(
  ctx: RequestContext,
  match: OperationMatch<RequestValidator>,
  inspector: Inspector,
): Promise<string | undefined> {
  const { exchange, request } = ctx;
  const { value: validator, values: path } = match;
  const head = { path, query: exchange.query.replace(/^\?/, ''), rawHeaders: exchange.rawHeaders() };
  const read = (): Promise<Buffer> => bufferedBody(ctx);
  const parts = requestPartsOf(head, request.bounds, { read, run: onEventLoop, maxBytes: MAX_INLINE_BYTES });
  try {
    return await validator.errorIn(parts);
  } catch (error) {
    if (!(error instanceof OverBudget)) throw error;
  }
  const { document, method, template } = validator.origin;
  const body = validator.readsBody(parts.header('content-type')[0] ?? '') ? await read() : Buffer.alloc(0);
  return inspector.run(ctx, document, { kind: 'operation', method, template, head }, body);
}

interface Config {
  readonly operations: OperationTable<RequestValidator>;
  /** A request for an operation that is not described is rejected. */
  readonly isClosed?: boolean;
  /** In place of the operation's own. */
  readonly status?: number | undefined;
}

/** Checks a request against the OpenAPI description of its operation. */
export const validation = defineFeature<'validation', Config, InspectorDeps>({
  name: 'validation',
  needsConfig: true,
  create: ({ operations, isClosed, status }, _api, { inspector }) => ({
    transform(ctx) {
      const match = operations.match(ctx);
      if (isClosed && (!match || match.differsInCase)) return reject('endpoint_forbidden');
      if (!match) return undefined;
      return errorIn(ctx, match, inspector).then((detail) =>
        detail === undefined ? undefined : reject('request_invalid', detail, { status: status ?? match.value.status }),
      );
    },
  }),
});
