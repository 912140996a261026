// Mistakes in the order of routes.
import { fieldPath, type JsonObject, objectAt, type Steps } from '@conclave/core';
import type { ApiRoute } from '@conclave/definitions';
import { hiddenAmong, takesPath } from './hidden-routes.ts';
import type { Issues, Path } from './issues.ts';
import { CHECKS } from './route-effect.ts';

type Routes = readonly (ApiRoute | undefined)[];

/** Beyond this, the rest of a long list gets no warning of this kind. */
const MAX_PAIRS = 1_000_000;
const PAIRS_PER_STEP = 2000;

/** Such as a canary: it takes some of the requests to each of its paths. */
const isConditional = ({ values, share, hosts, tenants, plans }: ApiRoute): boolean =>
  values.length > 0 || Boolean(share ?? hosts ?? tenants ?? plans);

/** Whatever their other conditions. */
const takesEndpoints = (outer: ApiRoute, inner: ApiRoute): boolean =>
  (!outer.methods || (inner.methods?.every((method) => outer.methods?.includes(method)) ?? false)) &&
  takesPath(outer.path, inner.path);

/** A route within the guard's own paths is an exception that is meant, and so is one that has no field. */
function passesOver(route: ApiRoute, fields: JsonObject, guard: ApiRoute, guarded: JsonObject): boolean {
  const sharesMethod = !route.methods || !guard.methods || route.methods.some((each) => guard.methods?.includes(each));
  return (
    sharesMethod &&
    takesPath(route.path, guard.path) &&
    !takesEndpoints(guard, route) &&
    CHECKS.some((name) => name in guarded && !(name in fields))
  );
}

function* warnOfEvadedChecks(routes: Routes, list: readonly JsonObject[], at: Path, issues: Issues): Steps<void> {
  const guards = [...routes.entries()].filter(
    ([, route]) => route && route.effect !== 'none' && route.effect !== 'opens',
  );
  let pairs = 0;
  for (const [index, route] of routes.entries()) {
    const fields = list[index] ?? {};
    const hasFields = Object.keys(fields).some((name) => !/^(match|name|description)$/.test(name));
    if (!route || route.effect === 'denies' || !isConditional(route) || !hasFields) continue;
    for (const [later, guard] of guards) {
      if (++pairs > MAX_PAIRS)
        return issues.warn(at, 'is too long to check in full for routes that evade later checks');
      if (pairs % PAIRS_PER_STEP === 0) yield;
      if (later <= index || !passesOver(route, fields, guard as ApiRoute, list[later] ?? {})) continue;
      const name = fieldPath([...at, later]);
      issues.warn(
        [...at, index],
        `takes requests that ${name} would deny or check, since only the first match applies; move it after that route`,
      );
      break;
    }
  }
}

/** `- match: /health` and then `- auth: none` would open all but that path. */
function rejectStrayDashes(routes: Routes, list: readonly JsonObject[], at: Path, issues: Issues): void {
  for (const [index, route] of routes.entries()) {
    if (route?.effect === 'opens' && !list[index]?.match && Object.keys(list[index - 1] ?? {}).join() === 'match')
      issues.add(
        [...at, index],
        'opens every other path; remove its dash to join it to the match above, or give it match: /*',
      );
  }
}

export function* checkOrder(routes: Routes, written: readonly unknown[], at: Path, issues: Issues): Steps<void> {
  const list = written.map((each) => objectAt(each));
  // Whether a route is hidden would tell whoever may try a definition something of a secret in its conditions.
  const plain = routes.map((route, index) =>
    JSON.stringify(list[index]?.match ?? '').includes('${') ? undefined : route,
  );
  for (const [hidden, by] of yield* hiddenAmong(plain)) issues.add([...at, hidden], describeHidden([...at, by]));
  rejectStrayDashes(routes, list, at, issues);
  yield* warnOfEvadedChecks(plain, list, at, issues);
}

export const describeHidden = (by: Path): string =>
  `is never reached, since ${fieldPath(by)} takes every request that it matches; move it before that route, or join the two`;
