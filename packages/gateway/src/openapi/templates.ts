// Finds the operation that a path is for.
import { unescape as percentDecode } from 'node:querystring';
import { Expression } from '@conclave/definitions';

/** Adds the parameters in a segment to `values`, if it matches. */
type SegmentTest = (segment: string, values: Map<string, string>) => boolean;

export interface TemplateMatch<Value> {
  readonly value: Value;
  /** The path's parameters, decoded. */
  readonly values: ReadonlyMap<string, string>;
}

interface Entry<Value> {
  readonly path: string;
  readonly value: Value;
  tests?: (SegmentTest | undefined)[];
}

interface Branch<Value> {
  fixed?: Map<string, Branch<Value>>;
  /** For every segment that has a parameter. */
  variable?: Branch<Value>;
  entries?: Entry<Value>[];
}

const PARAMETER = /\{([^{}/]+)\}/;

/** An OpenAPI path is text with parameters in it, while the path of a rule is a regular expression. */
export function literalPattern(path: string, parameter = '{value}'): string {
  return path
    .split(PARAMETER)
    .map((part, at) => (at % 2 ? parameter : part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')))
    .join('');
}

function segmentsOf(path: string): string[] {
  return path.replace(/\/$/, '').split('/');
}

/** Undefined for a segment with no parameter. */
function segmentTest(template: string, ignoreCase: boolean): SegmentTest | undefined {
  const [first, name, ...rest] = template.split(PARAMETER);
  if (name === undefined) return undefined;
  if (first === '' && rest.join('') === '')
    return (segment, values) => segment !== '' && Boolean(values.set(name, segment));
  const names = [name, ...rest.filter((_part, at) => at % 2 === 1)];
  const expression = new Expression(`(?s${ignoreCase ? 'i' : ''})^${literalPattern(template, '(.+)')}$`);
  return (segment, values) => {
    const groups = expression.first(segment);
    for (const [at, each] of names.entries()) values.set(each, groups?.[at + 1] ?? '');
    return groups !== undefined;
  };
}

/** A fixed segment beats a parameter. A trailing slash decides only between templates that are otherwise equal. */
export class PathTemplates<Value> {
  readonly #root: Branch<Value> = {};
  readonly #ignoreCase: boolean;

  constructor(ignoreCase: boolean) {
    this.#ignoreCase = ignoreCase;
  }

  /** Among templates with the same fixed segments, the first that was added comes first. */
  add(method: string, path: string, value: Value): void {
    let branch = this.#root;
    for (const segment of [method, ...segmentsOf(path)]) {
      if (PARAMETER.test(segment)) {
        branch.variable ??= {};
        branch = branch.variable;
        continue;
      }
      branch.fixed ??= new Map();
      const next = branch.fixed.get(this.#folded(segment)) ?? {};
      branch.fixed.set(this.#folded(segment), next);
      branch = next;
    }
    branch.entries ??= [];
    branch.entries.push({ path, value });
  }

  find(method: string, path: string): TemplateMatch<Value> | undefined {
    const segments = segmentsOf(path).map((segment) => percentDecode(segment));
    const search = (branch: Branch<Value> | undefined, at: number): TemplateMatch<Value> | undefined => {
      const segment = segments[at];
      if (!branch || segment === undefined) return branch?.entries && this.#among(branch.entries, segments, path);
      return search(branch.fixed?.get(this.#folded(segment)), at + 1) ?? search(branch.variable, at + 1);
    };
    return search(this.#root.fixed?.get(this.#folded(method)), 0);
  }

  #folded(segment: string): string {
    return this.#ignoreCase ? segment.toLowerCase() : segment;
  }

  #among(entries: readonly Entry<Value>[], segments: string[], path: string): TemplateMatch<Value> | undefined {
    let first: (TemplateMatch<Value> & { path: string }) | undefined;
    for (const entry of entries) {
      entry.tests ??= segmentsOf(entry.path).map((template) => segmentTest(template, this.#ignoreCase));
      const values = new Map<string, string>();
      if (!entry.tests.every((test, at) => test?.(segments[at] as string, values) ?? true)) continue;
      const match = { value: entry.value, values, path: entry.path };
      if (entry.path.endsWith('/') === path.endsWith('/') && (!first || sameButSlash(first.path, entry.path)))
        return match;
      first ??= match;
    }
    return first;
  }
}

function sameButSlash(a: string, b: string): boolean {
  return literalPattern(a).replace(/\/$/, '') === literalPattern(b).replace(/\/$/, '');
}
