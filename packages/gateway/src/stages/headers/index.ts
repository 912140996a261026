import type { HeaderFields } from '@conclave/core';
import type { Api, HeaderEdits, HeaderRules } from '@conclave/definitions';
import type { Stage } from '../../call.ts';
import { ruleFor } from '../../endpoints.ts';
import { headerValueOf } from '../../text.ts';
import type { RequestContext } from '../../variables/context.ts';
import { fill, textOfVariable, type VariableNeeds, type VariableSource } from '../../variables/fill.ts';

function isUsed({ general, endpoints }: HeaderRules): boolean {
  return general !== undefined || endpoints.length > 0;
}

function edit(fields: HeaderFields, edits: HeaderEdits | undefined, call: VariableSource, needs: VariableNeeds): void {
  if (!edits) return;
  for (const name of edits.remove) fields.removeHeader(name);
  for (const [name, phrase] of edits.set) {
    fields.setHeader(name, headerValueOf(fill(phrase, (variable) => textOfVariable(variable, call, needs))));
  }
}

/** Reads the variables now, while a request with one that is too long can still be refused. */
function readAhead(edits: HeaderEdits | undefined, context: RequestContext): void {
  for (const [, phrase] of edits?.set ?? [])
    for (const part of phrase) if (typeof part !== 'string' && part.source === 'context') context.get(part.name);
}

/** The API's edits, then the endpoint's. */
export function requestHeaders({ rules: { requestHeaders: rules } }: Api, needs: VariableNeeds): Stage | undefined {
  if (!isUsed(rules)) return undefined;
  return (call) => {
    edit(call.exchange, rules.general, call, needs);
    edit(call.exchange, ruleFor(rules.endpoints, call), call, needs);
    return true;
  };
}

/** The endpoint's edits, then the API's. */
export function answerHeaders({ rules: { responseHeaders: rules } }: Api, needs: VariableNeeds): Stage | undefined {
  if (!isUsed(rules)) return undefined;
  return (call) => {
    const own = ruleFor(rules.endpoints, call);
    if (call.context) for (const edits of [own, rules.general]) readAhead(edits, call.context);
    // By the time of the response, a loop may have had another API identify the caller.
    const { grant, earlierGrant } = call;
    call.exchange.onResponse((head) => {
      const known = { grant: grant ?? call.grant, earlierGrant, context: call.context };
      edit(head, own, known, needs);
      edit(head, rules.general, known, needs);
    });
    return true;
  };
}
