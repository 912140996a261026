import type { Endpoint, PathPattern } from '@conclave/definitions';
import type { Call } from './call.ts';
import { allForms, type PathForm, type PathForms } from './path-forms.ts';
import { RuleIndex } from './rule-index.ts';

type WithPath = { readonly path: PathPattern };

/** Up to so many rules, trying each is as quick as an index. */
const SHORT_LIST = 12;

const indexes = new WeakMap<readonly WithPath[], RuleIndex<WithPath>>();

export function covers({ path, method, withListenPath }: Endpoint, asked: string, reading: PathForm): boolean {
  if (method !== undefined && method !== asked) return false;
  if (path.matches(reading.rest) || (withListenPath && path.matches(reading.whole))) return true;
  return reading.unversioned !== undefined && path.matches(reading.unversioned);
}

function addTexts(texts: string[], { whole, rest, unversioned }: PathForm): void {
  texts.push(whole);
  if (!whole.endsWith(rest)) texts.push(rest);
  if (unversioned !== undefined) texts.push(unversioned);
}

/** As `rules.find(test)`, for a test of the rule's path against `paths`. The list must outlast the request. */
export function firstRule<Rule extends WithPath>(
  rules: readonly Rule[],
  paths: PathForms,
  test: (rule: Rule) => boolean,
): Rule | undefined {
  if (rules.length <= SHORT_LIST) return rules.find(test);
  let index = indexes.get(rules) as RuleIndex<Rule> | undefined;
  if (!index) {
    index = new RuleIndex(rules);
    indexes.set(rules, index);
  }
  const texts: string[] = [];
  for (const reading of allForms(paths)) addTexts(texts, reading);
  return index.find(texts, test);
}

/** The first rule for this request, under any reading of its path. */
export function ruleFor<Rule extends Endpoint>(rules: readonly Rule[], { method, paths }: Call): Rule | undefined {
  if (rules.length === 0) return undefined;
  const readings = allForms(paths);
  return firstRule(rules, paths, (rule) => readings.some((reading) => covers(rule, method, reading)));
}
