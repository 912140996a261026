import type { UpstreamStatus } from '@conclave/core';
import { z } from 'zod';
import { type Route, route } from '../route.ts';

export const statusSchema = z.object({
  id: z.string(),
  targets: z.array(
    z.object({
      target: z.string(),
      name: z.string().optional(),
      backup: z.boolean().optional(),
      weight: z.number(),
      state: z.enum(['up', 'ejected', 'down']),
    }),
  ),
  breakers: z.array(
    z.object({
      name: z.string(),
      state: z.enum(['closed', 'open']).describe("Open while any target's breaker is"),
      open_targets: z.array(z.string()).optional().describe('Their names or origins, where there are several targets'),
    }),
  ),
});

export function upstreamRoutes(report: () => Promise<readonly UpstreamStatus[]>): Route[] {
  return [
    route({
      method: 'GET',
      path: '/tyk/v1/upstreams',
      operationId: 'listUpstreams',
      summary: "The state of each API's targets and breakers, as this node sees them",
      response: z.object({ items: z.array(statusSchema) }),
      handle: async () => ({ items: await report() }),
    }),
  ];
}
