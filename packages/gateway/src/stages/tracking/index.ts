import type { Api } from '@conclave/definitions';
import type { Stage } from '../../call.ts';
import { covers } from '../../endpoints.ts';

/** A record is what a tenant is billed on, so a rule that waives it must match both readings of the path. */
export function tracking({ rules: { untracked } }: Api): Stage | undefined {
  if (untracked.length === 0) return undefined;
  return (call) => {
    const { method, paths, loop } = call;
    if (!loop && untracked.some((rule) => covers(rule, method, paths.sent) && covers(rule, method, paths.decoded)))
      call.tracked = false;
    return true;
  };
}
