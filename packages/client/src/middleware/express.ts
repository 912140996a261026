import type { Client } from '../client.ts';
import type { Caller } from './decision.ts';
import { type KeyAuthOptions, keyVerifier } from './verify.ts';

/** What is used of Express's request. Its own types are not imported, so that nobody needs them installed. */
export interface ExpressRequest {
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  /** Follows Express's `trust proxy`. */
  readonly ip?: string | undefined;
}

export interface ExpressResponse {
  statusCode: number;
  setHeader(name: string, value: string): unknown;
  end(body: string): unknown;
}

const callers = new WeakMap<object, Caller>();

/** Throws for a request that `expressKeyAuth` has not passed, so that a route which lacks it cannot serve anyone. */
export function callerOf(request: ExpressRequest): Caller {
  const caller = callers.get(request);
  if (!caller) throw new Error('The request has no caller: put expressKeyAuth before this handler');
  return caller;
}

/** Lets a request on only if the gateway passes its key. The handler finds the caller with `callerOf(request)`. */
export function expressKeyAuth<Request extends ExpressRequest = ExpressRequest>(
  client: Client,
  options: KeyAuthOptions<Request> = {},
): (request: NoInfer<Request>, response: ExpressResponse, next: (error?: unknown) => void) => void {
  const verify = keyVerifier(client, options);
  const header = (options.header ?? 'authorization').toLowerCase();

  async function admits(request: Request, response: ExpressResponse): Promise<boolean> {
    const decision = await verify(request.headers[header]?.toString(), options.ip ? options.ip(request) : request.ip);
    for (const [name, value] of Object.entries(decision.headers)) response.setHeader(name, value);
    if (decision.caller) {
      callers.set(request, decision.caller);
      return true;
    }
    response.statusCode = decision.status;
    response.setHeader('content-type', 'application/json');
    response.end(JSON.stringify(decision.body));
    return false;
  }

  // Express 4 ignores a rejected promise, and takes `next(undefined)` and `next('route')` for a pass.
  return (request, response, next) =>
    void admits(request, response).then(
      (isAdmitted) => isAdmitted && next(),
      (cause: unknown) => next(cause instanceof Error ? cause : new Error('The key was not verified', { cause })),
    );
}
