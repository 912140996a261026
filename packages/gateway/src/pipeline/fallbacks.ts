import { Slot } from './context.ts';

/** Where `forward` sends a request next, after a 429, a 5xx or no response. */
export interface Fallbacks {
  readonly hasNext: boolean;
  /** Changes the request for the next target. `path` has the query. */
  next(): Promise<{ readonly origin: string; readonly path: string }>;
}

export const fallbacks = new Slot<Fallbacks>();
