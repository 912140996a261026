import type { Cluster } from '@conclave/cluster';
import type { Author } from '@conclave/core';
import { z } from 'zod';
import { queryBoolean, type Route, route, warningsField, warningsOf } from '../route.ts';

const UNREPLICATED = 'No replica of Redis confirmed the change, so a failover could undo it';

const response = z.object({
  id: z.string(),
  drained: z.boolean(),
  changed: z.boolean().describe('False if the node was already in that state'),
  master: z.string().describe('The master afterwards'),
  ...warningsField,
});

export function drainRoutes(cluster: Cluster): Route[] {
  async function change(node: string, isDrained: boolean, author: Author, force?: boolean): Promise<object> {
    const { id, changed, unreplicated } = await cluster.setDrained({ node, isDrained, force }, author);
    const [master] = await cluster.report();
    return { id, drained: isDrained, changed, master: master.id, ...warningsOf(unreplicated ? [UNREPLICATED] : []) };
  }
  return [
    route({
      method: 'POST',
      path: '/tyk/v1/nodes/:node/drain',
      operationId: 'drainNode',
      summary: 'Take a node out of service, by its id or address: it fails its probes and hands over',
      query: z.object({ force: queryBoolean.optional().describe('Drain it even if no other node serves') }),
      response,
      errors: ['node_not_found', 'last_serving_node', 'drain_not_supported'],
      handle: ({ param, query, author }) => change(param('node'), true, author, query.force),
    }),
    route({
      method: 'POST',
      path: '/tyk/v1/nodes/:node/undrain',
      operationId: 'undrainNode',
      summary: 'Put a drained node back into service',
      response,
      errors: ['node_not_found'],
      handle: ({ param, author }) => change(param('node'), false, author),
    }),
  ];
}
