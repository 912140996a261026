import { z } from 'zod';
import type { RequestContext } from '../../pipeline/index.ts';
import { defineFeature, endpointRules, reject, respond } from '../../pipeline/index.ts';
import { allForms, type PathForm } from '../../router/path-forms.ts';
import { covers, describeEndpoint, firstRule, ruleFor } from '../../router/rules.ts';

const errors = { endpoint_forbidden: { status: 403, message: 'The API does not offer this method and path' } };

declare module '@conclave/core' {
  interface FeatureErrors extends Readonly<typeof errors> {}
}

const response = z.strictObject({ status: z.int(), headers: z.record(z.string(), z.string()), body: z.string() });
const verdict = z.union([z.enum(['allow', 'block', 'ignore']), response]);

/** Allows or blocks endpoints. One that is ignored, or has a fixed response, needs no authentication. */
export const pathRules = defineFeature({
  name: 'path_rules',
  traceNames: { request: 'lists' },
  schema: z.strictObject({
    entries: endpointRules({ verdict }),
    closed: z.boolean().default(false).describe('A request that no entry matches is blocked'),
    internal: endpointRules({}).describe('Only an internal redirect reaches these'),
  }),
  errors,
  create({ entries, closed, internal }) {
    function verdictOn({ method, redirect }: RequestContext, form: PathForm): z.output<typeof verdict> {
      const paths = { sent: form, decoded: form };
      const isInternal = firstRule(internal, paths, (endpoint) => covers(endpoint, method, form)) !== undefined;
      if (isInternal && !redirect) return 'block';
      const listed = firstRule(entries, paths, (entry) => covers(entry, method, form));
      return listed?.verdict ?? (closed && !isInternal ? 'block' : 'allow');
    }

    return {
      request(ctx) {
        const verdicts = allForms(ctx.paths).map((form) => verdictOn(ctx, form));
        if (verdicts.includes('block')) return reject('endpoint_forbidden');
        if (verdicts.every((each) => each === 'ignore')) ctx.caller.isExempt = true;
        const fixed = verdicts.find((each) => typeof each === 'object');
        return fixed && respond(fixed);
      },
      explain(ctx, code) {
        if (code !== 'endpoint_forbidden') return undefined;
        const [hidden, entry] = [ruleFor(internal, ctx), ruleFor(entries, ctx)];
        if (hidden && !ctx.redirect) return `Only a loop may reach ${describeEndpoint(hidden)}`;
        return entry?.verdict === 'block'
          ? `The block list has ${describeEndpoint(entry)}`
          : 'No entry of the allow list matches';
      },
    };
  },
});
