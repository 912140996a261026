import { type Variable, variablesIn } from '@conclave/definitions';
import { defineFeature } from '../../pipeline/index.ts';
import { ruleFor } from '../../router/rules.ts';
import { textOfVariable, type VariableDeps } from '../../variables/fill.ts';
import { editHeaders, type HeaderEdits, headerRulesSchema } from '../../variables/header-edits.ts';
import { type RequestVariables, variablesOf } from '../../variables/request-variables.ts';

/** Reads the variables now, while a request with one that is too long can still be rejected. */
function readAhead(edits: HeaderEdits | undefined, variables: RequestVariables): void {
  for (const [, template] of edits?.set ?? []) for (const name of variablesIn(template, 'context')) variables.get(name);
}

/** Edits the headers of any response to an admitted request: first by the endpoint's rule, then by the API's. */
export const responseHeaders = defineFeature({
  name: 'response_headers',
  traceNames: { transform: 'answer_headers' },
  schema: headerRulesSchema.describe('Edits the headers of every response to an admitted request'),
  create: ({ general, endpoints }, _api, deps: VariableDeps) => ({
    transform(ctx) {
      const own = ruleFor(endpoints, ctx);
      const variables = variablesOf(ctx);
      if (variables) for (const edits of [own, general]) readAhead(edits, variables);
      ctx.exchange.onResponse((head) => {
        // After an internal redirect, another API may have identified the caller.
        const grant = ctx.caller.grant ?? ctx.request.context.caller.grant;
        const resolve = (variable: Variable): string => textOfVariable(variable, ctx, deps, grant);
        editHeaders(head, own, resolve);
        editHeaders(head, general, resolve);
      });
      return undefined;
    },
  }),
});
