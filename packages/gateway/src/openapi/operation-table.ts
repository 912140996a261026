import type { Endpoint } from '@conclave/definitions';
import { allForms } from '../router/path-forms.ts';
import { type RuleSubject, ruleFor } from '../router/rules.ts';
import { PathTemplates } from './templates.ts';

export interface OperationMatch<Value> {
  readonly value: Value;
  /** The path's parameters, decoded. Undefined for a loose match. */
  readonly values?: ReadonlyMap<string, string>;
  /** The path is described only in another letter case. */
  readonly differsInCase?: boolean;
}

function matchesIn<Value>(
  templates: PathTemplates<Value>,
  { method, paths }: RuleSubject,
): (OperationMatch<Value> | undefined)[] {
  const find = (path: string | undefined) => (path === undefined ? undefined : templates.find(method, path));
  return allForms(paths).map(({ rest, unversioned }) => find(unversioned) ?? find(rest));
}

/** What one feature has for the operations of an OpenAPI description. */
export class OperationTable<Value> {
  readonly #templates: PathTemplates<Value | undefined>;
  readonly #loose: (Endpoint & OperationMatch<Value>)[] = [];
  readonly #inAnyCase: PathTemplates<Value | undefined> | undefined;

  /** With `last`, letter case is ignored only for a path that is not described as it is. */
  constructor(ignoreCase: boolean | 'last') {
    this.#templates = new PathTemplates(ignoreCase === true);
    this.#inAnyCase = ignoreCase === 'last' ? new PathTemplates(true) : undefined;
  }

  /**
   * Add every operation, also one with no value, so that it is not taken for a less specific one. With `loose`, the
   * value also applies to a path that is not described and that this endpoint matches.
   */
  add(method: string, template: string, value: Value | undefined, loose?: Endpoint): void {
    this.#templates.add(method, template, value);
    this.#inAnyCase?.add(method, template, value);
    if (value && loose) this.#loose.push({ ...loose, value });
  }

  /** The first operation with a value, under any form of the path. */
  match(request: RuleSubject): OperationMatch<Value> | undefined {
    const matches = matchesIn(this.#templates, request);
    if (matches.some(Boolean)) return matches.find((match) => match?.value) as OperationMatch<Value> | undefined;
    const other = this.#inAnyCase && matchesIn(this.#inAnyCase, request).find((match) => match?.value);
    return other ? ({ ...other, differsInCase: true } as OperationMatch<Value>) : ruleFor(this.#loose, request);
  }
}
