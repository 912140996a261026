import { ConclaveError, healthOf, TARGET_HEALTHS, type UpstreamStatus } from '@conclave/core';
import { z } from 'zod';
import { type Route, route } from '../route.ts';

const MAX_APIS = 100;

export const statusSchema = z.object({
  id: z.string(),
  targets: z.array(
    z.object({
      target: z.string(),
      name: z.string().optional(),
      backup: z.boolean().optional(),
      priority: z.int().optional().describe('Of its SRV record'),
      weight: z.number(),
      state: z.enum(['up', 'ejected', 'down']).describe('`up` means that it is sent requests, whether or not it works'),
      health: z.enum(TARGET_HEALTHS).describe('`healthy` has passed its checks; `responded` has only served a request'),
      check: z.enum(['none', 'pending', 'passed', 'failed']).describe('The latest round of its health checks'),
      last_request: z
        .object({
          at: z.iso.datetime(),
          status: z.int().nullable().describe('Null if no response came'),
          failed: z.boolean().describe('It counts towards an ejection'),
        })
        .nullable(),
    }),
  ),
  breakers: z.array(
    z.object({
      name: z.string(),
      state: z.enum(['closed', 'open']).describe("Open while any target's breaker is"),
      open_targets: z.array(z.string()).optional().describe('Their names or origins, where there are several targets'),
    }),
  ),
  discovery: z
    .object({
      type: z.enum(['addresses', 'srv']),
      name: z.string(),
      found: z.int().describe('The targets in use'),
      resolved_at: z.iso.datetime().nullable().describe('Of the latest lookup that succeeded in full'),
      error: z.string().nullable().describe('Of the latest lookup'),
    })
    .optional()
    .describe('Only where the targets come from DNS'),
});

const withHealth = (status: UpstreamStatus): object => ({
  ...status,
  targets: status.targets.map((target) => ({ ...target, health: healthOf(target) })),
});

export function upstreamRoutes(report: (apiIds?: readonly string[]) => Promise<readonly UpstreamStatus[]>): Route[] {
  return [
    route({
      method: 'GET',
      path: '/tyk/v1/upstreams',
      operationId: 'listUpstreams',
      summary: "The state of each API's targets and breakers, as this node sees them",
      query: z.object({ api: z.string().optional().describe(`Only this API's; repeat it for up to ${MAX_APIS}`) }),
      response: z.object({ items: z.array(statusSchema) }),
      async handle({ request }) {
        // An id may hold a comma, so the parameter is repeated.
        const ids = new URL(request.url).searchParams.getAll('api');
        if (ids.length > MAX_APIS) throw new ConclaveError('invalid_request', `api: expected at most ${MAX_APIS}`);
        return { items: (await report(ids.length > 0 ? ids : undefined)).map(withHealth) };
      },
    }),
  ];
}
