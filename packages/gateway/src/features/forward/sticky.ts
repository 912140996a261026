import type { Sticky } from '@conclave/definitions';
import type { ForwardOptions } from '@conclave/proxy';
import type { RequestContext } from '../../pipeline/index.ts';
import { placementOf } from '../../pipeline/placement.ts';

function stickyValueOf(sticky: Sticky, { caller, exchange }: RequestContext): string | undefined {
  switch (sticky.by) {
    case 'key':
      return (caller.grant ?? caller.earlierGrant)?.id;
    case 'address':
      return exchange.clientAddress;
    case 'header':
      return exchange.header(sticky.name);
    case 'cookie':
      return undefined;
  }
}

/** What keeps the caller of a request on one target. */
export function stickyOptions(
  sticky: Sticky,
  ctx: RequestContext,
): Pick<ForwardOptions, 'stickyValue' | 'pinned' | 'onServed'> {
  const stickyValue = stickyValueOf(sticky, ctx);
  if (sticky.by !== 'cookie' && !ctx.api.features.cache) return { stickyValue };
  const placement = placementOf(ctx);
  const onServed = (fingerprint: string): void => {
    placement.served = fingerprint;
  };
  return { stickyValue, pinned: placement.assigned ?? placement.held, onServed };
}
