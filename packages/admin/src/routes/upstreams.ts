import type { ResponseCache, UpstreamStatus } from '@conclave/core';
import { z } from 'zod';
import { type Route, route } from '../route.ts';

export const statusSchema = z.object({
  id: z.string(),
  targets: z.array(z.object({ target: z.string(), weight: z.number(), state: z.enum(['up', 'ejected', 'down']) })),
  breakers: z.array(z.object({ name: z.string(), state: z.enum(['closed', 'open']) })),
});

export function upstreamRoutes(report: () => Promise<readonly UpstreamStatus[]>, cache: ResponseCache): Route[] {
  return [
    route({
      method: 'GET',
      path: '/tyk/v1/upstreams',
      operationId: 'listUpstreams',
      summary: "The state of each API's targets and breakers, as this node sees them",
      response: z.object({ items: z.array(statusSchema) }),
      handle: async () => ({ items: await report() }),
    }),
    route({
      method: 'DELETE',
      path: '/tyk/cache/:id',
      operationId: 'flushCache',
      summary: 'Forget the cached answers of one API, on every node',
      response: z.object({ status: z.literal('ok'), message: z.string() }),
      async handle({ param }) {
        await cache.flush(param('id'));
        return { status: 'ok', message: 'cache invalidated' };
      },
    }),
  ];
}
