import type { Variable } from '@conclave/definitions';
import { defineFeature } from '../../pipeline/index.ts';
import { ruleFor } from '../../router/rules.ts';
import { recordingEdits } from '../../variables/edit-record.ts';
import { textOfVariable, type VariableDeps } from '../../variables/fill.ts';
import { editHeaders, headerRulesSchema } from '../../variables/header-edits.ts';

/** Edits the headers that the upstream gets: first by the API's rule, then by the endpoint's. */
export const requestHeaders = defineFeature({
  name: 'request_headers',
  schema: headerRulesSchema.describe('Edits the headers that the upstream gets'),
  create: ({ general, endpoints }, _api, deps: VariableDeps) => ({
    transform(ctx) {
      const resolve = recordingEdits(ctx, (variable: Variable) => textOfVariable(variable, ctx, deps));
      editHeaders(ctx.exchange, general, resolve);
      editHeaders(ctx.exchange, ruleFor(endpoints, ctx), resolve);
      return undefined;
    },
  }),
});
