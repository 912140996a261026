import { unescape as percentDecode } from 'node:querystring';
import { isLiteral, type PathTemplate } from '@conclave/definitions';
import { RE2JS } from 're2js';
import type { RequestContext } from '../../pipeline/index.ts';

const expressions = new WeakMap<PathTemplate, RE2JS>();

/** Groups are named by position, since a parameter's pattern may have groups of its own. */
function expressionOf(template: PathTemplate): RE2JS {
  const parts = template.map((part, at) =>
    typeof part === 'string' ? RE2JS.quote(part) : `(?P<p${at}>${part.pattern})`,
  );
  return RE2JS.compile(`^${parts.join('')}(?:/|$)`);
}

function ofListenPath(template: PathTemplate, path: string): [string, string][] {
  if (isLiteral(template)) return [];
  if (!expressions.has(template)) expressions.set(template, expressionOf(template));
  const matcher = (expressions.get(template) as RE2JS).matcher(path);
  // The path of an internal redirect need not have the API's own.
  if (!matcher.lookingAt()) return [];
  return template.flatMap((part, at) => (typeof part === 'string' ? [] : [[part.name, matcher.group(`p${at}`) ?? '']]));
}

export function paramsOf({ api: { listenPath, routePath }, paths }: RequestContext): Record<string, string> {
  const { whole, rest, unversioned = rest } = paths.sent;
  const ofRoute = routePath?.valuesIn(unversioned).filter(([name]) => name !== 'rest' || routePath.takesRest) ?? [];
  const all = [...ofListenPath(listenPath, whole), ...ofRoute];
  return Object.fromEntries(all.map(([name, value]) => [name, percentDecode(value)]));
}
