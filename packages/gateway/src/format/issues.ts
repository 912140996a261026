// Turns what a schema finds into messages that name the field and say what was meant.
import { ConclaveError, fieldPath, nearest } from '@conclave/core';
import { MAX_WARNINGS, type Warning } from '@conclave/definitions';
import { z } from 'zod';
import { TemplateText } from '../pipeline/index.ts';
import { HINTS } from './hints.ts';

export type Path = readonly PropertyKey[];
type Issue = z.core.$ZodIssue;

const MAX_NAMED = 20;
const MAX_NAME_LENGTH = 80;
const NOUNS: Readonly<Record<string, string>> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'fields',
  record: 'fields',
};

export function didYouMean(name: string, known: readonly string[]): string {
  const plain = name.replace(/(?<=[a-z])(?=[A-Z])|[- ]/g, '_').toLowerCase();
  const meant = nearest(plain, known) ?? known.find((each) => each.replaceAll('_', '') === plain.replaceAll('_', ''));
  return meant ? `; did you mean ${meant}?` : '';
}

/** Only the raw issue knows its schema, so the names that the object takes travel in the message. */
const keepNames: z.core.$ZodErrorMap = (issue) =>
  issue.code === 'unrecognized_keys' && issue.inst instanceof z.ZodObject
    ? Object.keys(issue.inst.shape).join()
    : undefined;

/** What a branch of a union takes, if the value is not even of that kind. */
function expectedBy(issues: readonly Issue[]): string[] | undefined {
  // To a schema of fields, a text with variables looks like an object.
  if (
    issues.some(
      ({ code, input, path }) => code === 'unrecognized_keys' && path.length === 0 && input instanceof TemplateText,
    )
  )
    return [];
  const [issue] = issues;
  if (!issue || issue.path.length > 0) return undefined;
  if (issue.code === 'invalid_type') return [NOUNS[issue.expected] ?? ''];
  if (issue.code === 'custom' && issue.params?.expected !== undefined) return [issue.params.expected];
  if (issue.code === 'invalid_value') return issue.values.map(String);
  if (issue.code !== 'invalid_union') return undefined;
  const inner = issue.errors.map(expectedBy);
  return inner.includes(undefined) ? undefined : (inner.flat() as string[]);
}

function mismatchOf(expected: readonly string[], input: unknown): string {
  if (input === undefined) return 'is required';
  if (input === null) return 'is empty; give it a value, or leave it out';
  if (input instanceof TemplateText) return 'cannot hold a variable of the request; write $${ for a literal ${';
  const isTwice = (form: string): boolean => /^(true|false)$/.test(form) && expected.includes('true or false');
  const forms = [...new Set(expected)].filter((form) => form && !isTwice(form));
  const list = forms.length > 1 ? `${forms.slice(0, -1).join(', ')} or ${forms.at(-1)}` : forms.join();
  if (typeof input === 'number' && forms.includes('text')) return `expected ${list}; put it in quotes`;
  const words = forms.flatMap((form) =>
    form === 'true or false' ? ['true', 'false'] : /^\w+$/.test(form) ? form : [],
  );
  return `expected ${list}${
    typeof input === 'string'
      ? didYouMean(
          input,
          words.filter((word) => !(word in NOUNS) && word !== 'text' && word !== 'fields'),
        )
      : ''
  }`;
}

function unknownField(name: string, known: readonly string[]): string {
  if (/^[A-Z]+(\s+\/|$)/.test(name) && known.includes('match'))
    return 'is unknown; within braces a comma ends a value, so put the match in quotes';
  const hint = HINTS.find(([names, needed]) => names.test(name) && known.includes(needed));
  const suggestion = hint ? `; ${hint[2] ?? `did you mean ${hint[1]}?`}` : didYouMean(name, known);
  return `is unknown${suggestion || (known.length <= 12 ? `; the fields here are ${known.join(', ')}` : '')}`;
}

function plainly(issue: Issue): string {
  if (issue.code === 'too_small' && issue.minimum === 1 && issue.origin !== 'number') return 'is empty';
  return issue.message.replace(/^Invalid (input|option|string): /, '').replace(/^Too (big|small): /, '');
}

/** Collects the errors of one document, so that its author sees them all at once. Values are never quoted. */
export class Issues {
  readonly #warnings = new Map<string, Warning>();
  readonly #found = new Map<string, string>();

  get count(): number {
    return this.#found.size;
  }

  get warnings(): Warning[] {
    return [...this.#warnings.values()];
  }

  /** The first error of a field is the cause of any others. */
  add(path: Path, message: string): void {
    const at = fieldPath(path.map((step) => (typeof step === 'string' ? step.slice(0, MAX_NAME_LENGTH) : step)));
    if (!this.#found.has(at) && this.#found.size <= MAX_NAMED) this.#found.set(at, message);
  }

  warn(path: Path, message: string): void {
    const at = fieldPath(path);
    if (this.#warnings.size <= MAX_WARNINGS) this.#warnings.set(at + message, { path: at, message });
  }

  /** Undefined where the value has an error. */
  parse<Schema extends z.ZodType>(schema: Schema, value: unknown, at: Path): z.output<Schema> | undefined {
    const result = schema.safeParse(value, { error: keepNames, reportInput: true });
    for (const issue of result.error?.issues ?? []) this.#take(issue, at);
    return result.data;
  }

  throwIfAny(): void {
    if (this.#found.size === 0) return;
    const all = [...this.#found].map(([at, message]) => (at ? `${at}: ${message}` : message));
    const more = all.length > MAX_NAMED ? ' (and there are more errors)' : '';
    throw new ConclaveError('invalid_definition', all.slice(0, MAX_NAMED).join('; ') + more);
  }

  #take(issue: Issue, outer: Path): void {
    if (this.#found.size > MAX_NAMED) return;
    const path = [...outer, ...issue.path];
    const expected = expectedBy([{ ...issue, path: [] }]);
    if (expected) this.add(path, mismatchOf(expected, issue.input));
    else if (issue.code === 'unrecognized_keys') {
      for (const name of issue.keys.slice(0, MAX_NAMED + 1))
        this.add([...path, name], unknownField(name, issue.message.split(',')));
    } else if (issue.code === 'invalid_union') {
      // Of the forms that a field takes, the one that its author has tried.
      for (const inner of issue.errors.find((branch) => !expectedBy(branch)) ?? []) this.#take(inner, path);
    } else if (issue.code === 'invalid_key') for (const inner of issue.issues) this.#take(inner, path);
    else this.add(path, plainly(issue));
  }
}
