import { type Template, variablesIn } from '@conclave/definitions';
import { z } from 'zod';
import { expressionField, forEveryRequest, headerNameField, templateField } from '../../pipeline/index.ts';
import { UPSTREAM_SCHEMES } from './address.ts';
import type { Condition, RewriteConfig, RewriteDestination, Trigger } from './config.ts';

const MAX_CASES = 1000;
const MAX_CONDITIONS = 100;
const REDIRECT_SCHEME = 'api';
const START = new RegExp(`^(/|(${[...UPSTREAM_SCHEMES, REDIRECT_SCHEME].join('|')})://)`);
const SUBJECTS = ['header', 'query', 'metadata', 'variable', 'segment', 'body'] as const;

const urlField = templateField.refine(
  ([first]) => typeof first !== 'string' || START.test(first),
  'expected a path that starts with /, a URL, or api://<id>/<path>',
);
const nameField = z.string().min(1).max(256);

const conditionField = z
  .strictObject({
    header: headerNameField.optional().describe('The header to look at'),
    query: nameField.optional().describe('Or a parameter of the query'),
    metadata: nameField.optional().describe("Or a field of the key's metadata"),
    variable: templateField.optional().describe('Or one variable of the request'),
    segment: z.literal(true).optional().describe('Or any segment of the path'),
    body: z.literal(true).optional().describe('Or the body'),
    matches: expressionField.describe('A regular expression'),
    not: z.boolean().optional().describe('Holds for a value that is there and does not match'),
  })
  .transform((fields, context): Condition => {
    const [subject, ...others] = SUBJECTS.filter((name) => fields[name] !== undefined);
    const [variable] = fields.variable?.length === 1 ? variablesIn(fields.variable, 'context') : [];
    if (!subject || others.length > 0) context.addIssue(`needs exactly one of ${SUBJECTS.join(', ')}`);
    if (fields.variable && variable === undefined)
      context.addIssue({
        code: 'custom',
        path: ['variable'],
        message: 'expected one variable of the request or its JWT',
      });
    return {
      on: subject === 'metadata' ? 'meta' : subject === 'variable' ? 'context' : (subject ?? 'body'),
      name: fields.header ?? fields.query ?? fields.metadata ?? variable ?? String(subject),
      pattern: fields.matches,
      reverse: fields.not === true,
    };
  });

const destinationFields = {
  to: urlField.describe('A path under the upstream, a URL, or `api://<id>/<path>` for an internal redirect'),
  redirect: z
    .strictObject({
      method: templateField.optional().describe('The method from then on'),
      limit: z.int().min(1).max(100).optional().describe('The most redirects of one request; 5 by default'),
      charge: z.boolean().optional().describe('Charges limits again; by default only in another API'),
    })
    .optional()
    .describe('For an internal redirect'),
};
type DestinationFields = z.output<z.ZodObject<typeof destinationFields>>;

function destinationOf({ to: url, redirect }: DestinationFields, context: z.RefinementCtx): RewriteDestination {
  const start = typeof url[0] === 'string' ? url[0] : '';
  if (redirect && !start.startsWith(`${REDIRECT_SCHEME}://`))
    context.addIssue({ code: 'custom', path: ['redirect'], message: 'has no effect unless to starts with api://' });
  const { method = [], limit, charge = !/^api:\/\/self(\/|\?|$)/.test(start) } = redirect ?? {};
  return { url, redirect: { method, limit, checksLimits: charge } };
}

const conditionsField = z.array(conditionField).min(1).max(MAX_CONDITIONS).optional();
const caseField = z
  .strictObject({
    all: conditionsField.describe('Conditions that must all hold'),
    any: conditionsField.describe('Or conditions of which one must hold'),
    ...destinationFields,
  })
  .refine(({ all, any }) => !all !== !any, 'needs either all or any')
  .transform(
    (fields, context): Trigger => ({
      needs: fields.all ? 'all' : 'any',
      conditions: fields.all ?? fields.any ?? [],
      to: destinationOf(fields, context),
    }),
  );

const longForm = z.strictObject({
  ...destinationFields,
  pattern: expressionField
    .optional()
    .describe('A regular expression for the path; a request that it misses is left alone'),
  with_query: z.boolean().optional().describe('`pattern` sees the query too, and only the query in `to` is sent'),
  full_path: z.boolean().optional().describe("`pattern` sees the API's own path too"),
  when: z.array(caseField).max(MAX_CASES).optional().describe('The first case that holds gives its `to` instead'),
});

/** The variables that a rewrite uses and does not define. */
function undefinedIn(templates: readonly Template[], { pattern, when = [] }: z.output<typeof longForm>): string[] {
  const groups = templates.flatMap((template) => variablesIn(template, 'group'));
  const matched = templates.flatMap((template) => variablesIn(template, 'context'));
  const isDefined = (name: string): boolean =>
    when.some(({ conditions }, at) =>
      conditions.some((each) => {
        const stem = `when:${at}:${each.on === 'header' ? each.name.toLowerCase() : each.name}`;
        return (
          name === stem ||
          (name.startsWith(`${stem}-`) && Number(name.slice(stem.length + 1)) < each.pattern.groupCount)
        );
      }),
    );
  return [
    ...groups
      .filter((name) => !pattern || Number(name) > pattern.groupCount)
      .map((name) => `pattern has no group ${name}`),
    ...matched
      .filter((name) => name.startsWith('when:') && !isDefined(name))
      .map(() => 'when has no such case, condition or group'),
  ];
}

export const rewriteSchema = z
  .union([urlField, longForm])
  .describe("Sends the request to another path, host or API. The client's query is kept")
  .transform((written, context): RewriteConfig => {
    const fields: z.output<typeof longForm> = 'to' in written ? written : { to: written };
    const rule = { pattern: fields.pattern, to: destinationOf(fields, context), triggers: fields.when ?? [] };
    const [cause] = undefinedIn(
      [rule, ...rule.triggers].flatMap(({ to }) => [to.url, to.redirect.method]),
      fields,
    );
    if (cause) context.addIssue(`has an unknown variable, since ${cause}`);
    return {
      rules: forEveryRequest(rule),
      stripsAfterwards: fields.full_path === true,
      keepsQuery: !fields.with_query,
      escapesByPlace: true,
      redirectScheme: REDIRECT_SCHEME,
    };
  });
