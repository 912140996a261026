import type { Endpoint } from '@conclave/definitions';
import { allForms } from '../router/path-forms.ts';
import { type RuleSubject, ruleFor } from '../router/rules.ts';
import { PathTemplates } from './templates.ts';

export interface OperationMatch<Value> {
  readonly value: Value;
  /** The path's parameters, decoded. Undefined for a loose match. */
  readonly values?: ReadonlyMap<string, string>;
}

/** What one feature has for the operations of an OpenAPI description. */
export class OperationTable<Value> {
  readonly #templates: PathTemplates<Value | undefined>;
  readonly #loose: (Endpoint & OperationMatch<Value>)[] = [];

  constructor(ignoreCase: boolean) {
    this.#templates = new PathTemplates(ignoreCase);
  }

  /**
   * Add every operation, also one with no value, so that it is not taken for a less specific one. With `loose`, the
   * value also applies to a path that is not described and that this endpoint matches.
   */
  add(method: string, template: string, value: Value | undefined, loose?: Endpoint): void {
    this.#templates.add(method, template, value);
    if (value && loose) this.#loose.push({ ...loose, value });
  }

  /** The first operation with a value, under any form of the path. */
  match(request: RuleSubject): OperationMatch<Value> | undefined {
    const { method, paths } = request;
    const find = (path: string | undefined) => (path === undefined ? undefined : this.#templates.find(method, path));
    const matches = allForms(paths).map(({ rest, unversioned }) => find(unversioned) ?? find(rest));
    if (!matches.some(Boolean)) return ruleFor(this.#loose, request);
    return matches.find((match) => match?.value) as OperationMatch<Value> | undefined;
  }
}
