import type { Endpoint } from '@conclave/definitions';
import type { RequestContext, StaticResponse } from '../../pipeline/index.ts';
import { defineFeature, reject, respond } from '../../pipeline/index.ts';
import { allForms, type PathForm } from '../../router/path-forms.ts';
import { covers, describeEndpoint, firstRule, ruleFor } from '../../router/rules.ts';

type Verdict = 'allow' | 'block' | 'ignore' | StaticResponse;

interface Config {
  readonly entries: readonly (Endpoint & { readonly verdict: Verdict })[];
  /** A request that no entry matches is blocked. */
  readonly closed: boolean;
  /** Only an internal redirect reaches these. */
  readonly internal: readonly Endpoint[];
}

/** Allows or blocks endpoints. One that is ignored, or has a fixed response, needs no authentication. */
export const pathRules = defineFeature<'path_rules', Config>({
  name: 'path_rules',
  traceNames: { request: 'lists' },
  needsConfig: true,
  create({ entries, closed, internal }) {
    function verdictOn({ method, redirect }: RequestContext, form: PathForm): Verdict {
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
