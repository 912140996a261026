import { hasCode } from '@conclave/core';
import type { Api } from '@conclave/definitions';
import type { Organisation, OrganisationSource } from '@conclave/keys';
import type { Stage } from '../../call.ts';

export interface OrganisationNeeds {
  /** Undefined where their limits are not enforced. */
  readonly organisations: OrganisationSource | undefined;
}

/** Finds the limits of the API's organisation. They are confirmed and charged together with the key's. */
export function organisation({ orgId }: Api, { organisations }: OrganisationNeeds): Stage | undefined {
  if (!organisations || !orgId) return undefined;
  let known: Organisation | undefined;

  /** In an outage the last known record stands, so that keyless APIs keep working. */
  const refresh = async (): Promise<void> => {
    try {
      const read = await organisations.load(orgId);
      if (!known || read.guards[0]?.digest !== known.guards[0]?.digest) known = read;
    } catch (error) {
      if (!hasCode(error, 'store_unavailable')) throw error;
    }
  };

  return (call) => {
    call.beginAuthentication();
    call.organisation = known;
    if (known && !known.disabled && call.doubts === 0) return true;
    return call.wait(refresh(), () => {
      call.organisation = known;
      return !known?.disabled || call.refuse('org_disabled');
    });
  };
}
