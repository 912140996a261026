import { hasCode } from '@conclave/core';
import type { Organisation, OrganisationSource } from '@conclave/keys';
import type { Caller } from '../../pipeline/index.ts';
import { defineFeature, type HookResult, reject } from '../../pipeline/index.ts';

const errors = { org_disabled: { status: 403, message: 'The organisation is disabled' } };

declare module '@conclave/core' {
  interface FeatureErrors extends Readonly<typeof errors> {}
}

interface Deps {
  /** Undefined where their limits are not enforced. */
  readonly organisations: OrganisationSource | undefined;
}

/** Finds the limits of the API's organisation. They are confirmed and charged together with the key's. */
export const organisation = defineFeature({
  name: 'organisation',
  errors,
  create(_, { orgId }, { organisations }: Deps) {
    if (!organisations || !orgId) return undefined;
    let known: Organisation | undefined;

    const refresh = async (caller: Caller): Promise<HookResult> => {
      try {
        const read = await organisations.load(orgId);
        if (!known || read.preconditions[0]?.digest !== known.preconditions[0]?.digest) known = read;
      } catch (error) {
        // In an outage the last known record stands, so that keyless APIs keep working.
        if (!hasCode(error, 'store_unavailable')) throw error;
      }
      caller.organisation = known;
      return known?.disabled ? reject('org_disabled') : undefined;
    };

    return {
      authenticate({ caller, request }) {
        caller.organisation = known;
        return known && !known.disabled && request.authRetries === 0 ? undefined : refresh(caller);
      },
    };
  },
});
