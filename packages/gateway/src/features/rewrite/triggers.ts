import { unescape as percentDecode } from 'node:querystring';
import { valuesIn } from '../../http/text.ts';
import type { Inspector } from '../../inspection/inspector.ts';
import { searchBody } from '../../inspection/search.ts';
import type { RequestContext } from '../../pipeline/index.ts';
import { ownVariablesOf, variablesOf } from '../../variables/request-variables.ts';
import { type Condition, matchedName, type Trigger } from './config.ts';

const MAX_MATCHES_IN_BODY = 100;

/** For each condition on the body, its matches. */
export type BodyMatches = ReadonlyMap<Condition, string[][]>;

export async function matchBody(
  conditions: readonly Condition[],
  ctx: RequestContext,
  inspector: Inspector,
): Promise<BodyMatches> {
  const searches = conditions.map(({ pattern, reverse }) => ({ pattern, max: reverse ? 1 : MAX_MATCHES_IN_BODY }));
  const found = await searchBody(ctx, searches, inspector);
  return new Map(conditions.map((each, at) => [each, found[at] ?? []]));
}

function valuesFor({ on, name }: Condition, ctx: RequestContext): unknown[] {
  const { exchange, paths } = ctx;
  switch (on) {
    case 'header':
      return valuesIn(exchange.rawHeaders(), name.toLowerCase());
    case 'query':
      return new URLSearchParams(exchange.query).getAll(name);
    case 'segment':
      return paths.sent.whole.split('/').map((segment) => percentDecode(segment));
    case 'meta':
      return [ctx.caller.grant?.metadata[name]];
    case 'context':
      return [variablesOf(ctx)?.get(name)];
    case 'body':
      return [];
  }
}

/**
 * What matches becomes the context variable `trigger-<n>-<name>-<i>`, and each of its groups that with `-<j>`.
 * The first match is also `when:<n>:<name>`.
 */
function holds(condition: Condition, number: number, ctx: RequestContext, body: BodyMatches | undefined): boolean {
  const { on, pattern, reverse } = condition;
  const values = valuesFor(condition, ctx).filter((value) => typeof value === 'string');
  const inBody = body?.get(condition);
  if (reverse) return inBody ? inBody.length === 0 : values.some((value) => !pattern.test(value));
  const tried = inBody ?? values.map((value) => pattern.first(value));
  const matches = on === 'segment' ? tried.filter(Boolean) : tried;
  const stem = matchedName(number, condition);
  const keep = (key: string, [whole, ...groups]: string[]): void => {
    const variables = ownVariablesOf(ctx);
    variables.set(key, whole);
    for (const [at, group] of groups.entries()) variables.set(`${key}-${at}`, group);
  };
  for (const [at, match] of matches.entries())
    if (match) keep(on === 'meta' || on === 'context' ? stem : `${stem}-${at}`, match);
  if (on === 'body' && matches[0]) keep(stem, matches[0].slice(0, 1));
  const first = matches.find(Boolean);
  if (first) keep(`when:${number}:${on === 'header' ? condition.name.toLowerCase() : condition.name}`, first);
  return matches.some(Boolean);
}

export function firstFired(triggers: readonly Trigger[], ctx: RequestContext, body?: BodyMatches): Trigger | undefined {
  return triggers.find(({ needs, conditions }, number) => {
    const results = conditions.map((condition) => holds(condition, number, ctx, body));
    return needs === 'any' ? results.includes(true) : !results.includes(false);
  });
}
