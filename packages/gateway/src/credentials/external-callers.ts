// Callers whom only another service knows, so that the cache can keep their responses apart.
import { type RequestContext, Slot } from '../pipeline/index.ts';

const slot = new Slot<readonly unknown[]>();

/** One for each service that has admitted the request, through internal redirects too. */
export const externalCallersOf = (ctx: RequestContext): readonly unknown[] => slot.get(ctx) ?? [];

/** `caller` is JSON that no other caller has. */
export function noteExternalCaller(ctx: RequestContext, caller: unknown): void {
  slot.set(ctx, [...externalCallersOf(ctx), caller]);
}
