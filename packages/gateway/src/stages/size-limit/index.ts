import type { Api } from '@conclave/definitions';
import type { Stage } from '../../call.ts';
import { ruleFor } from '../../endpoints.ts';

export function sizeLimit({ rules: { maxBodyBytes, sizeLimits, unmeasuredMethods } }: Api): Stage | undefined {
  if (maxBodyBytes === Infinity && sizeLimits.length === 0) return undefined;
  return (call) => {
    if (unmeasuredMethods.includes(call.method)) return true;
    const maxBytes = Math.min(maxBodyBytes, ruleFor(sizeLimits, call)?.maxBytes ?? Infinity);
    return call.exchange.limitBody(maxBytes) || call.refuse('body_too_large');
  };
}
