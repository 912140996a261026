import { z } from 'zod';
import { type Route, route } from '../route.ts';

export interface HealthOptions {
  readonly version: string;
  readonly livenessPath: string;
  readonly readinessPath: string;
  /** By component: why the node is not ready, or undefined. Anyone may read these texts. */
  problems(): Promise<Readonly<Record<string, string | undefined>>>;
}

const response = z.object({
  status: z.enum(['pass', 'fail']),
  version: z.string(),
  description: z.string(),
  details: z.record(z.string(), z.object({ status: z.enum(['pass', 'fail']), output: z.string().optional() })),
});

export function healthRoutes({ version, livenessPath, readinessPath, problems }: HealthOptions): Route[] {
  async function report(): Promise<z.infer<typeof response>> {
    const found = Object.entries(await problems());
    const details = Object.fromEntries(
      found.map(([name, output]) => [name, { status: output ? 'fail' : 'pass', output } as const]),
    );
    return { status: found.some(([, output]) => output) ? 'fail' : 'pass', version, description: 'Conclave', details };
  }
  return [
    route({
      method: 'GET',
      path: livenessPath,
      operationId: 'getLiveness',
      summary: 'Passes for as long as the process responds',
      open: true,
      response,
      handle: async () => ({ ...(await report()), status: 'pass' }),
    }),
    route({
      method: 'GET',
      path: readinessPath,
      operationId: 'getReadiness',
      summary: 'Passes while the node can serve in full; otherwise the same body comes with 503',
      open: true,
      response,
      async handle() {
        const health = await report();
        return Response.json(health, { status: health.status === 'pass' ? 200 : 503 });
      },
    }),
  ];
}
