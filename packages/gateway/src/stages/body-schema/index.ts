import type { ErrorStyle } from '@conclave/core';
import type { Api } from '@conclave/definitions';
import { bodyJson } from '../../body.ts';
import type { Stage } from '../../call.ts';
import { ruleFor } from '../../endpoints.ts';
import { refuseWith } from '../../reply.ts';

export interface BodySchemaNeeds {
  readonly errorStyle: ErrorStyle;
}

/** Checks a JSON body against the schema of its endpoint. */
export function bodySchema({ rules: { bodySchemas } }: Api, { errorStyle }: BodySchemaNeeds): Stage | undefined {
  if (bodySchemas.length === 0) return undefined;
  return (call) => {
    const rule = ruleFor(bodySchemas, call);
    if (!rule) return true;
    return call.wait(bodyJson(call), (value) => {
      const detail = rule.check(value);
      return (
        detail === undefined || refuseWith(call, { code: 'request_invalid', detail, status: rule.status }, errorStyle)
      );
    });
  };
}
