import { unescape as percentDecode } from 'node:querystring';
import type { Condition, Trigger } from '@conclave/definitions';
import type { Call } from '../../call.ts';
import type { Inspector } from '../../inspection/inspector.ts';
import { searchBody } from '../../inspection/search.ts';
import { valuesIn } from '../../text.ts';
import { RequestContext } from '../../variables/context.ts';

const MAX_MATCHES_IN_BODY = 100;

/** For each condition on the body, its matches. */
export type BodyMatches = ReadonlyMap<Condition, string[][]>;

export async function matchBody(
  conditions: readonly Condition[],
  call: Call,
  inspector: Inspector,
): Promise<BodyMatches> {
  const searches = conditions.map(({ pattern, reverse }) => ({ pattern, max: reverse ? 1 : MAX_MATCHES_IN_BODY }));
  const found = await searchBody(call, searches, inspector);
  return new Map(conditions.map((each, at) => [each, found[at] ?? []]));
}

function valuesFor({ on, name }: Condition, { exchange, paths, grant, context }: Call): unknown[] {
  switch (on) {
    case 'header':
      return valuesIn(exchange.rawHeaders(), name.toLowerCase());
    case 'query':
      return new URLSearchParams(exchange.query).getAll(name);
    case 'segment':
      return paths.sent.whole.split('/').map((segment) => percentDecode(segment));
    case 'meta':
      return [grant?.metadata[name]];
    case 'context':
      return [context?.get(name)];
    case 'body':
      return [];
  }
}

function canonicalHeader(name: string): string {
  return name.toLowerCase().replace(/(^|-)[a-z]/g, (start) => start.toUpperCase());
}

/** What matches becomes the context variable `trigger-<n>-<name>-<i>`, and each of its groups that with `-<j>`. */
function holds(condition: Condition, number: number, call: Call, body: BodyMatches | undefined): boolean {
  const { on, name, pattern, reverse } = condition;
  const values = valuesFor(condition, call).filter((value) => typeof value === 'string');
  const inBody = body?.get(condition);
  if (reverse) return inBody ? inBody.length === 0 : values.some((value) => !pattern.test(value));
  const tried = inBody ?? values.map((value) => pattern.first(value));
  const matches = on === 'segment' ? tried.filter(Boolean) : tried;
  const stem = `trigger-${number}-${on === 'header' ? canonicalHeader(name) : name}`;
  const keep = (key: string, [whole, ...groups]: string[]): void => {
    call.context ??= new RequestContext();
    call.context.set(key, whole);
    for (const [at, group] of groups.entries()) call.context.set(`${key}-${at}`, group);
  };
  for (const [at, match] of matches.entries())
    if (match) keep(on === 'meta' || on === 'context' ? stem : `${stem}-${at}`, match);
  if (on === 'body' && matches[0]) keep(stem, matches[0].slice(0, 1));
  return matches.some(Boolean);
}

export function firstFired(triggers: readonly Trigger[], call: Call, body?: BodyMatches): Trigger | undefined {
  return triggers.find(({ needs, conditions }, number) => {
    const results = conditions.map((condition) => holds(condition, number, call, body));
    return needs === 'any' ? results.includes(true) : !results.includes(false);
  });
}
