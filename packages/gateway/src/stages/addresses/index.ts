import { isInRanges } from '@conclave/core';
import type { Api } from '@conclave/definitions';
import type { Stage } from '../../call.ts';

/** The allow list and the block list of client addresses. */
export function addresses({ guards }: Api): Stage | undefined {
  if (!guards.addresses) return undefined;
  const { allowed, blocked } = guards.addresses;
  return (call) => {
    const address = call.exchange.clientAddress;
    const passes = (allowed.length === 0 || isInRanges(address, allowed)) && !isInRanges(address, blocked);
    return passes || call.refuse('address_forbidden');
  };
}
