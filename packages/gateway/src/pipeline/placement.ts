// What the cache and `forward` both know of a request's target.
import { type RequestContext, Slot } from './context.ts';

/** Where one request to a sticky upstream goes. A target is given by its fingerprint. */
export class Placement {
  /** Asks the balancer. */
  choose: ((ctx: RequestContext) => string | undefined) | undefined;
  /** From the caller's cookie. */
  held: string | undefined;
  /** Chosen before the request is forwarded, for the cache. */
  assigned: string | undefined;
  /** The target that responded, unless with a 5xx. */
  served: string | undefined;

  /** The response is from another target than the assigned one, as after a retry. */
  get isMoved(): boolean {
    return this.served !== undefined && this.served !== this.assigned;
  }
}

/** By upstream, since an internal redirect can lead to another one, or back to the same. */
const placements = new Slot<Map<string, Placement>>();

export function placementOf(ctx: RequestContext): Placement {
  const all = placements.get(ctx) ?? new Map<string, Placement>();
  const placement = all.get(ctx.api.upstreamId) ?? new Placement();
  placements.set(ctx, all.set(ctx.api.upstreamId, placement));
  return placement;
}

/** Settles a sticky caller's target ahead of forwarding. Undefined where the request goes to no sticky upstream. */
export function assignTarget(ctx: RequestContext): Placement | undefined {
  if (!ctx.api.upstream.sticky || ctx.target?.origin) return undefined;
  const placement = placementOf(ctx);
  placement.assigned = placement.choose?.(ctx);
  return placement;
}
