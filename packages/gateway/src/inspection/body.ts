import { ConclaveError, inSharedSlices, JsonBoundError, parseJson, type Steps } from '@conclave/core';
import { ON_EVENT_LOOP, withBudget } from '../json-schema/budget.ts';
import type { BodyBounds, RequestContext } from '../pipeline/index.ts';

/** A larger body is inspected in a thread. */
export const MAX_INLINE_BYTES = 64 * 1024;

export async function bufferedBody({ exchange, request }: RequestContext): Promise<Buffer> {
  const { buffer, byteOffset, length } = await exchange.readBody(request.bounds.maxBytes);
  return Buffer.from(buffer, byteOffset, length);
}

/** Throws `OverBudget` for a check that belongs in a thread. */
export function onEventLoop<Result>(steps: Steps<Result>): Promise<Result> {
  return inSharedSlices(withBudget(ON_EVENT_LOOP, steps));
}

/** Throws `body_not_json`, also for a body that is beyond a bound. */
export function* jsonIn(body: Buffer, { maxJsonDepth, maxJsonValues }: BodyBounds): Steps<unknown> {
  try {
    return yield* parseJson(new TextDecoder().decode(body), { maxDepth: maxJsonDepth, maxValues: maxJsonValues });
  } catch (error) {
    throw new ConclaveError('body_not_json', error instanceof JsonBoundError ? error.message : undefined);
  }
}
