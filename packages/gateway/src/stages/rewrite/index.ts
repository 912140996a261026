import { unescape as percentDecode } from 'node:querystring';
import type { Api, Rewrite, Template, Variable } from '@conclave/definitions';
import type { Call, Stage } from '../../call.ts';
import { ruleFor } from '../../endpoints.ts';
import type { InspectorNeeds } from '../../inspection/inspector.ts';
import { pathFormOf } from '../../path-forms.ts';
import { RouteMatcher } from '../../router/matcher.ts';
import { fill, queryEscape, textOfVariable, type VariableNeeds } from '../../variables/fill.ts';
import { originOf, parseAddress } from './address.ts';
import { type BodyMatches, firstFired, matchBody } from './triggers.ts';

function groupsOf({ pattern, stripsAfterwards }: Rewrite, { paths, exchange }: Call): string[] | undefined {
  const url = (stripsAfterwards ? paths.sent.whole : paths.sent.rest) + (exchange.query && `?${exchange.query}`);
  const groups = pattern.first(url);
  if (groups || !url.includes('%')) return groups;
  // What was escaped to keep it from being a delimiter stays so.
  return pattern.first(url.replace(/(?:%(?!2[356]|3[df])[\da-f]{2})+/gi, (run) => percentDecode(run)));
}

/** Only the definition, a secret or a key's metadata can name another host; what a client sent cannot. */
function mayNameHost([first]: Template): boolean {
  if (typeof first === 'string') return first.includes('://');
  return first !== undefined && first.source !== 'group' && first.source !== 'context';
}

export interface RewriteDeps extends VariableNeeds, InspectorNeeds {
  /** Doubled slashes within a path are not merged. */
  readonly keepsSlashes?: boolean;
}

/** Works out where the request goes instead. The rules of later stages still see the path that was asked for. */
export function rewrite(api: Api, needs: RewriteDeps): Stage | undefined {
  const { rewrites } = api.rules;
  if (rewrites.length === 0) return undefined;
  const place = new RouteMatcher(api);

  function underTarget(path: string, { stripsAfterwards }: Rewrite): string {
    const length = stripsAfterwards && api.upstream.stripListenPath ? place.lengthIn(path) : -1;
    return length < 0 ? path : parseAddress(pathFormOf(path, length).rest, false, needs.keepsSlashes).path;
  }

  function redirect(call: Call, rule: Rewrite, groups: readonly string[], body?: BodyMatches): true {
    const { url, loop } = firstFired(rule.triggers, call, body)?.to ?? rule.to;
    const textOf = (variable: Variable): string => {
      if (variable.source === 'group') return groups[Number(variable.name)] ?? '';
      const text = textOfVariable(variable, call, needs);
      const isEscaped = variable.source === 'context' || (variable.source === 'meta' && !text.startsWith('http'));
      return isEscaped ? queryEscape(text) : text;
    };
    const address = parseAddress(fill(url, textOf), mayNameHost(url), needs.keepsSlashes);
    const { scheme, authority, path, query } = address;
    if (scheme === 'tyk') call.nextLoop = { ...loop, to: authority, path, query, method: fill(loop.method, textOf) };
    else if (scheme) call.detour = { origin: originOf(address), path, query };
    else call.detour = { origin: undefined, path: underTarget(path, rule), query };
    return true;
  }

  return (call) => {
    const rule = ruleFor(rewrites, call);
    const groups = rule && groupsOf(rule, call);
    if (!rule || !groups) return true;
    const onBody = rule.triggers.flatMap(({ conditions }) => conditions.filter(({ on }) => on === 'body'));
    return onBody.length > 0
      ? call.wait(matchBody(onBody, call, needs.inspector), (body) => redirect(call, rule, groups, body))
      : redirect(call, rule, groups);
  };
}
