import type { ScopeRule } from '@conclave/definitions';
import type { Call } from '../../call.ts';
import { allForms, fits, type PathForm } from '../../path-forms.ts';

/** Many upstreams take `/orders/` for `/orders`. */
function withAndWithoutSlash(reading: PathForm): PathForm[] {
  const { whole, rest, unversioned } = reading;
  const trim = (path: string): string => path.slice(0, -1) || '/';
  return whole.endsWith('/')
    ? [reading, { whole: trim(whole), rest: trim(rest), unversioned: unversioned && trim(unversioned) }]
    : [reading];
}

/** What every rule for this request demands, under either reading of its path. A HEAD tells what a GET would. */
export function scopesFor(rules: readonly ScopeRule[], { method, paths }: Call): string[] {
  const isForMethod = ({ methods }: ScopeRule): boolean =>
    methods.length === 0 || methods.includes(method) || (method === 'HEAD' && methods.includes('GET'));
  const readings = allForms(paths).flatMap(withAndWithoutSlash);
  const isForPath = ({ path }: ScopeRule): boolean => !path || readings.some((reading) => fits(path, reading));
  return rules.flatMap((rule) => (isForMethod(rule) && isForPath(rule) ? rule.scopes : []));
}

/** RFC 6750 section 3.1. */
export function refuseScopes(call: Call, scopes: readonly string[]): false {
  const challenge = `Bearer realm="api", error="insufficient_scope", scope="${[...new Set(scopes)].join(' ')}"`;
  call.exchange.setResponseHeader('www-authenticate', challenge);
  return call.refuse('scope_missing', call.grant?.missingOf(scopes));
}
