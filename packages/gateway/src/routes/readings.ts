// An upstream may read a path otherwise than it was sent, and must not get a request under the wrong route's checks.
import { ConclaveError } from '@conclave/core';
import type { ApiRoute, PathRule } from '@conclave/definitions';
import { allForms, type PathForm, type PathForms } from '../router/path-forms.ts';
import { firstRule } from '../router/rules.ts';

/** Undefined stands for no route, where the API's own fields apply. */
export type Choice = ApiRoute | undefined;

function covers(path: PathRule, { whole, rest, unversioned = rest }: PathForm): boolean {
  return path.matches(unversioned) || (path.seesWholePath === true && path.matches(whole));
}

/** The first route under each reading of the path, without repeats. The reading as sent comes first. */
export function choicesFor(
  routes: readonly ApiRoute[],
  paths: PathForms,
  triesAnyCase: boolean,
  fits: (route: ApiRoute) => boolean,
): Choice[] {
  const choices: Choice[] = [];
  for (const form of allForms(paths)) {
    const exact = firstRule(routes, paths, (route) => covers(route.path, form) && fits(route));
    if (!choices.includes(exact)) choices.push(exact);
    if (!triesAnyCase) continue;
    // A route with no checks of its own matters only where it keeps a later one from opening the path.
    const pathOf = ({ path, anyCasePath = path, effect }: ApiRoute): PathRule =>
      effect === 'none' && exact?.effect !== 'opens' ? path : anyCasePath;
    const lenient = firstRule(routes, paths, (route) => covers(pathOf(route), form) && fits(route));
    if (!choices.includes(lenient)) choices.push(lenient);
  }
  return choices;
}

/** The choice whose checks include those of all the others. Throws `ambiguous_path` if there is none. */
export function strictestOf(choices: readonly Choice[]): Choice {
  if (choices.length === 1) return choices[0];
  const denying = choices.find((route) => route?.effect === 'denies');
  if (denying) return denying;
  const closed = choices.filter((route) => route?.effect !== 'opens');
  if (closed.length <= 1) return (closed.length === 0 ? choices : closed)[0];
  const [checking, ...others] = closed.filter((route) => route && route.effect !== 'none');
  if (!checking) return closed.find(Boolean);
  if (others.length > 0 || checking.effect === 'replaces') throw new ConclaveError('ambiguous_path');
  return checking;
}
