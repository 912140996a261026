import { COOKIES, firstValue } from '../http/pairs.ts';
import { valuesIn } from '../http/text.ts';
import { OverBudget } from '../json-schema/budget.ts';
import type { RequestParts } from '../openapi/operation.ts';
import type { BodyBounds } from '../pipeline/index.ts';
import { jsonIn } from './body.ts';
import type { Head } from './tasks.ts';

/** Where a check runs. */
export interface CheckEnvironment extends Pick<RequestParts, 'run'> {
  read(): Promise<Buffer>;
  /** A larger body throws `OverBudget`. */
  readonly maxBytes: number;
}

export function requestPartsOf(
  { path, query, rawHeaders }: Head,
  bounds: BodyBounds,
  environment: CheckEnvironment,
): RequestParts {
  const { read, run, maxBytes } = environment;
  async function body(): Promise<Buffer> {
    const bytes = await read();
    if (bytes.length > maxBytes) throw new OverBudget();
    return bytes;
  }
  return {
    path,
    query,
    run,
    header: (name) => valuesIn(rawHeaders, name),
    cookie: (name) => [firstValue(valuesIn(rawHeaders, 'cookie').join('; '), name, COOKIES) ?? []].flat(),
    isEmpty: async () => (await read()).length === 0,
    text: async () => new TextDecoder().decode(await body()),
    json: async () => run(jsonIn(await body(), bounds)),
  };
}
