import type { Endpoint, PathRule } from '@conclave/definitions';
import { allForms, type PathForm, type PathForms } from './path-forms.ts';
import { RuleIndex } from './rule-index.ts';

/** What rules see of a request. */
export interface RuleSubject {
  readonly method: string;
  readonly paths: PathForms;
}

type WithPath = { readonly path: PathRule };

/** Up to this many rules, trying each is as quick as an index. */
const SHORT_LIST = 12;

const indexes = new WeakMap<readonly WithPath[], RuleIndex<WithPath>>();

export function covers({ path, method, withListenPath }: Endpoint, asked: string, form: PathForm): boolean {
  if (method !== undefined && method !== asked) return false;
  if (path.matches(form.rest) || (withListenPath && path.matches(form.whole))) return true;
  return form.unversioned !== undefined && path.matches(form.unversioned);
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
  for (const form of allForms(paths)) addTexts(texts, form);
  return index.find(texts, test);
}

/** The first rule for this request, under any form of its path. */
export function ruleFor<Rule extends Endpoint>(
  rules: readonly Rule[],
  { method, paths }: RuleSubject,
): Rule | undefined {
  if (rules.length === 0) return undefined;
  const forms = allForms(paths);
  return firstRule(rules, paths, (rule) => forms.some((form) => covers(rule, method, form)));
}

export const describeEndpoint = ({ method, path }: Endpoint): string => `${method ?? 'any method of'} ${path.text}`;
