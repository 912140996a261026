import { availableParallelism } from 'node:os';
import { z } from 'zod';
import type { Settings } from './schema.ts';

const MAX_WORKERS = 256;

export const workerFields = {
  workers: z
    .union([z.int().min(1).max(MAX_WORKERS), z.literal('auto')], { error: `expected 1 to ${MAX_WORKERS}, or auto` })
    .default(1)
    .describe('Processes that proxy; `auto` is one for each core. With 1, the node is a single process'),
};

export function workerCountOf({ workers }: Settings): number {
  return workers === 'auto' ? Math.min(availableParallelism(), MAX_WORKERS) : workers;
}
