import { z } from 'zod';
import { type Route, route } from '../route.ts';

/** By component: what is wrong, or undefined. Anyone may read these texts. */
type Problems = Readonly<Record<string, string | undefined>>;

export interface HealthOptions {
  readonly version: string;
  readonly livenessPath: string;
  readonly readinessPath: string;
  /** A path of its own for the serving check, for load balancers that can send no query. */
  readonly servingPath?: string;
  /** Why the node cannot serve in full. */
  problems(): Promise<Problems>;
  /** Why the node should get no traffic. */
  servingProblems(): Problems;
}

const response = z.object({
  status: z.enum(['pass', 'fail']),
  version: z.string(),
  description: z.string(),
  details: z.record(z.string(), z.object({ status: z.enum(['pass', 'fail']), output: z.string().optional() })),
});

export function healthRoutes(options: HealthOptions): Route[] {
  const { version, livenessPath, readinessPath, servingPath, problems, servingProblems } = options;
  function report(byComponent: Problems): z.infer<typeof response> {
    const found = Object.entries(byComponent);
    const details = Object.fromEntries(
      found.map(([name, output]) => [name, { status: output ? 'fail' : 'pass', output } as const]),
    );
    return { status: found.some(([, output]) => output) ? 'fail' : 'pass', version, description: 'Conclave', details };
  }
  function verdict(byComponent: Problems): Response {
    const health = report(byComponent);
    return Response.json(health, { status: health.status === 'pass' ? 200 : 503 });
  }
  const serving = (path: string): Route =>
    route({
      method: 'GET',
      path,
      operationId: 'getServing',
      summary: 'Passes while the node should get traffic, with or without its store; otherwise 503',
      open: true,
      response,
      handle: () => verdict(servingProblems()),
    });
  return [
    route({
      method: 'GET',
      path: livenessPath,
      operationId: 'getLiveness',
      summary: 'Passes for as long as the process responds',
      open: true,
      response,
      handle: async () => ({ ...report(await problems()), status: 'pass' }),
    }),
    route({
      method: 'GET',
      path: readinessPath,
      operationId: 'getReadiness',
      summary: 'Passes while the node can serve in full; otherwise the same body comes with 503',
      open: true,
      // A query, since a new path could be one that an API already serves.
      query: z.object({
        for: z.literal('traffic').optional().describe('Pass while the node should get traffic, even without its store'),
      }),
      response,
      handle: async ({ query }) => verdict(query.for ? servingProblems() : await problems()),
    }),
    ...(servingPath ? [serving(servingPath)] : []),
  ];
}
