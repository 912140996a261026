// Checks that both formats of an API share, or that policies share with them.

import { METHODS } from 'node:http';
import type { Api, ReviewScope, Warning } from '@conclave/definitions';
import { featuresOf } from '@conclave/gateway';
import type { Field } from '../classic/field.ts';
import type { CompatOptions } from '../compat.ts';

/** The settings and the other definitions that a review goes by. */
export interface ReviewContext extends ReviewScope {
  readonly compat: CompatOptions;
}

/** Gives warnings, and undefined wherever it can be paused. */
export type Findings = Generator<Warning | undefined, void, void>;

/** The events that the gateway sends to an API's handlers. */
export const API_EVENTS: readonly string[] = [
  ...['AuthFailure', 'KeyExpired', 'VersionFailure', 'RatelimitExceeded', 'QuotaExceeded'],
  ...['OrgRateLimitExceeded', 'OrgQuotaExceeded', 'BreakerTripped', 'BreakerReset', 'BreakerTriggered'],
  ...['HostDown', 'HostUp'],
];

const OTHER_PARAMETER = /\/(:[A-Za-z_]\w*|<[\w:]+>)(?=[/.?(]|$)/;
const TYPED_PARAMETER = /\{\w+:(int(eger)?|long|float|number|str(ing)?|slug|[ug]uid|alpha|bool|date(time)?|path)\}/i;
const REST_PARAMETER = /\{(\*+\w*|\w+(\+|\*|\.\.\.))\}/;

export function* reviewEvent(field: Field, event: string): Findings {
  if (API_EVENTS.includes(event)) return;
  const meant = API_EVENTS.find((known) => known.toLowerCase() === event.toLowerCase());
  yield field.warning(`is not an event that is sent, so its handlers never run${meant ? `; write ${meant}` : ''}`);
}

/** `per` is a number of seconds, or a duration. */
export function* reviewRate(limit: Field): Findings {
  const per = limit.at('per');
  const hasPeriod = per.number > 0 || /^[\d.]*[1-9][\d.]*[a-zµ]|\D[1-9]/.test(per.text.replace(/^-.*/, ''));
  if (limit.at('rate').number > 0 && !hasPeriod && !limit.at('disabled').isOn)
    yield per.warning('is not set, so the rate beside it limits nothing');
}

function* reviewTypedParameter(path: Field): Findings {
  const [written, type] = TYPED_PARAMETER.exec(path.text) ?? [];
  if (written) yield path.warning(`has ${written}, which matches only "${type}": what follows the colon is a pattern`);
}

export function* reviewRulePath(path: Field, compat?: CompatOptions): Findings {
  const [, written] = OTHER_PARAMETER.exec(path.text) ?? /\/(\{\})/.exec(path.text) ?? [];
  if (written) yield path.warning(`has ${written}, which matches only that very text; write {name} for a segment`);
  const [rest] = REST_PARAMETER.exec(path.text) ?? [];
  // A rule that need not match to the end covers the rest anyway.
  if (rest && compat?.anchorPathEnd) yield path.warning(`has ${rest}, which is one segment; write /* for the rest`);
  if (!compat?.tykRules) yield* reviewTypedParameter(path);
}

export function* reviewMethod(field: Field, method = field.text): Findings {
  if (method && !METHODS.includes(method.toUpperCase()))
    yield field.warning('is not an HTTP method, so no request matches it');
}

export function* reviewScopes(rules: Field, compat: CompatOptions): Findings {
  for (const rule of rules.members()) {
    yield* reviewRulePath(rule.at('path'), compat);
    for (const method of rule.at('methods').members()) yield* reviewMethod(method);
  }
}

export function* reviewApiId(field: Field, id: string, { hasApi }: ReviewContext): Findings {
  if (hasApi && !hasApi(id)) yield field.warning(`names the API "${id.slice(0, 200)}", which does not exist`);
}

export function* reviewListenPath(field: Field, api: Api, { ownPaths }: CompatOptions): Findings {
  if (api.internal) return;
  yield* reviewTypedParameter(field);
  const fixed = api.listenPath.map((part) => (typeof part === 'string' ? part : '_')).join('');
  const own = ownPaths.find((path) => (path.endsWith('/') ? `${fixed}/`.startsWith(path) : fixed === path));
  if (own) yield field.warning(`cannot be reached, since the node answers ${own} itself`);
  const [, parameter] = OTHER_PARAMETER.exec(fixed) ?? /\/(\[[.\w]+\])(?=\/|$)/.exec(fixed) ?? [];
  if (parameter) yield field.warning(`has ${parameter}, which matches only that very text; write {name} for a segment`);
  else if (/[*^\\]|\.\+|\$$/.test(fixed))
    yield field.warning('is plain text and not a pattern; it takes all paths that start with it, with no wildcard');
}

/** Warns of a `domain` or an `active` flag that the node's Tyk settings make it ignore. */
export function* reviewRouteMatch(domain: Field, active: Field, compat: CompatOptions): Findings {
  if (domain.text && !compat.customDomains)
    yield domain.warning('is ignored, so the API answers under any host name; set enable_custom_domains in the config');
  if (/(^|\.)\*(\.|$)/.test(domain.text))
    yield domain.warning('has *, which matches no host; write {name} for a label');
  yield* reviewActive(active, compat);
}

export function* reviewActive(active: Field, { honourInactive }: CompatOptions): Findings {
  if (active.value === false && !honourInactive) yield active.warning('is ignored under tyk.conf, as Tyk ignores it');
}

export function* reviewCors(credentials: Field, api: Api): Findings {
  const cors = featuresOf(api).cors?.policy;
  if (cors?.credentials && cors.origins.includes('*'))
    yield credentials.warning('does not apply to the origin *, as browsers forbid that; list the origins that need it');
}
