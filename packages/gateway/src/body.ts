import { ConclaveError, inSlices, JsonBoundError, parseJson } from '@conclave/core';
import type { Call } from './call.ts';

export async function bodyText({ exchange, bounds }: Call): Promise<string> {
  return new TextDecoder().decode(await exchange.readBody(bounds.maxBytes));
}

/** Throws `body_not_json`, also for a body that is beyond a bound. */
export async function bodyJson(call: Call): Promise<unknown> {
  const text = await bodyText(call);
  try {
    return await inSlices(
      parseJson(text, { maxDepth: call.bounds.maxJsonDepth, maxValues: call.bounds.maxJsonValues }),
    );
  } catch (error) {
    throw new ConclaveError('body_not_json', error instanceof JsonBoundError ? error.message : undefined);
  }
}
