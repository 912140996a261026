import type { Cluster } from '@conclave/cluster';
import type { FileSource } from '@conclave/definitions';
import { z } from 'zod';
import { querySwitch, type Route, route, warningsField, warningsOf } from '../route.ts';

const ALIASES = [
  ['GET', '/tyk/reload', 'reload'],
  ['GET', '/tyk/reload/group', 'reloadGroup'],
  ['POST', '/tyk/actions/reload', 'reloadCluster'],
] as const;

const response = z.object({
  status: z.literal('ok'),
  message: z.string().describe('Empty unless a file was rejected or a node lags'),
  revision: z.int(),
  changes: z.array(z.object({ kind: z.string(), id: z.string(), action: z.string() })),
  errors: z.array(z.object({ file: z.string(), message: z.string() })),
  lagging: z.array(z.string()).optional().describe('With block: the nodes that had not applied the revision in time'),
  ...warningsField,
});

export function reloadRoutes(files: FileSource, cluster: Cluster): Route[] {
  return ALIASES.map(([method, path, operationId]) =>
    route({
      method,
      path,
      operationId,
      role: 'admin',
      summary: "Apply to the whole cluster what has changed in this node's files",
      query: z.object({ block: querySwitch }),
      response,
      errors: ['master_unavailable', 'definitions_recovering'],
      async handle({ query }) {
        const { position, changes, problems, warnings } = await files.load();
        const lagging = query.block ? await cluster.awaitApplied(position) : undefined;
        const notes = problems.map(({ message }) => message);
        if (lagging?.length) notes.push(`Not yet applied by ${lagging.join(', ')}`);
        const { revision } = position;
        return {
          status: 'ok',
          message: notes.join('; '),
          revision,
          changes,
          errors: problems,
          lagging,
          ...warningsOf(warnings),
        };
      },
    }),
  );
}
