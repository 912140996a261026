import type { Route } from '@conclave/admin';
import { z } from 'zod';

/** APIs share key sets, so a flush for one API flushes every key set. */
export function jwksRoutes(flush: () => Promise<void>): Route[] {
  return Object.entries({ flushJwks: '/tyk/cache/jwks', flushJwksOfApi: '/tyk/cache/jwks/:id' }).map(
    ([operationId, path]): Route => ({
      method: 'DELETE',
      path,
      operationId,
      summary: 'Have every node fetch its JSON Web Key Sets anew',
      response: z.object({ status: z.literal('ok'), message: z.string() }),
      async handle() {
        await flush();
        return { status: 'ok', message: 'cache invalidated' };
      },
    }),
  );
}
