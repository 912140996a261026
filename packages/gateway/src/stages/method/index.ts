import type { Api } from '@conclave/definitions';
import type { Stage } from '../../call.ts';
import { ruleFor } from '../../endpoints.ts';

export function method({ rules: { methods } }: Api): Stage | undefined {
  if (methods.length === 0) return undefined;
  return (call) => {
    call.exchange.method = ruleFor(methods, call)?.toMethod ?? call.method;
    return true;
  };
}
