import type { Api } from '@conclave/definitions';
import type { Stage } from '../../call.ts';
import { covers, firstRule } from '../../endpoints.ts';

/** A record is what a tenant is billed on, so a rule that waives it must match both readings of the path. */
export function tracking({ rules: { untracked } }: Api): Stage | undefined {
  if (untracked.length === 0) return undefined;
  return (call) => {
    const { method, paths, loop } = call;
    if (
      !loop &&
      firstRule(untracked, paths, (rule) => covers(rule, method, paths.sent) && covers(rule, method, paths.decoded))
    )
      call.tracked = false;
    return true;
  };
}
