import type { Client } from '../client.ts';
import type { Caller, RejectionStatus } from './decision.ts';
import { type KeyAuthOptions, keyVerifier } from './verify.ts';

/** For `new Hono<CallerEnv>()`, which gives `c.get('caller')` its type. */
export interface CallerEnv {
  Variables: { caller: Caller };
}

/** What is used of Hono's context. Hono's own types are not imported, so that any version of it fits. */
export interface HonoContext {
  readonly env: unknown;
  readonly req: { header(name: string): string | undefined };
  set(name: 'caller', caller: Caller): void;
  header(name: string, value: string): void;
  json(body: object, status: RejectionStatus): Response;
}

/** Only Hono's server for Node has the socket here. */
function peerOf({ env }: HonoContext): string | undefined {
  return (env as { incoming?: { socket?: { remoteAddress?: string } } } | undefined)?.incoming?.socket?.remoteAddress;
}

/** Lets a request on only if the gateway passes its key. The handler finds the caller in `c.get('caller')`. */
export function honoKeyAuth<Context extends HonoContext = HonoContext>(
  client: Client,
  options: KeyAuthOptions<Context> = {},
): (context: Context, next: () => Promise<void>) => Promise<Response | undefined> {
  const verify = keyVerifier(client, options);
  const { header = 'authorization', ip = peerOf } = options;
  return async (context, next) => {
    const decision = await verify(context.req.header(header), ip(context));
    if (decision.caller) {
      context.set('caller', decision.caller);
      await next();
    }
    // After the handler, since a `Response` of its own would drop them.
    for (const [name, value] of Object.entries(decision.headers)) context.header(name, value);
    return decision.caller ? undefined : context.json(decision.body, decision.status);
  };
}
