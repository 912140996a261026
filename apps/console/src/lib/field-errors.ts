// Puts the gateway's errors at the fields of a form, in words.
import { ApiError } from './api.ts';

/** An error of one field. `path` is its name, or its path in the request's body. */
export class FieldError extends Error {
  readonly path: string;

  constructor(path: string, message: string) {
    super(message);
    this.path = path;
  }
}

/** The errors that have no path of their own, and the field that each is about. */
const PATH_OF_CODE: Readonly<Record<string, string>> = {
  api_exists: 'id',
  plan_exists: 'id',
  tenant_exists: 'id',
  owner_exists: 'id',
  listen_path_taken: 'path',
  tenant_not_found: 'tenant',
  owner_not_found: 'owner',
  plan_not_available: 'plan',
  api_not_available: 'apis',
};

const HEADLINE = /^(The request|The definition|Another API) [^:]*: (the (api|policy) ".*?": )?/;
/** The error lists `field.path[2]: what is wrong`, separated by semicolons. */
const NEXT_PROBLEM = /; (?=[\w$-]+[^\s:]*(?::| \())/;

/** No form has a field for plugins, although a route's first field takes the route's other errors. */
const OF_PLUGINS = /(^|\]\.)plugins\b/;

const KINDS: Readonly<Record<string, string>> = {
  int: 'a whole number',
  number: 'a number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
};

const WORDINGS: readonly (readonly [RegExp, (...parts: string[]) => string])[] = [
  [/^expected (int|number|string|boolean|array), received \w+$/, (kind = '') => `must be ${KINDS[kind]}`],
  [/^expected \w+, received \w+$/, () => 'is not in the form that this field takes'],
  [/^(?:Too small: )?expected \w+ to be >=(\S+)$/, (least) => `must be at least ${Number(least).toLocaleString('en')}`],
  [/^(?:Too small: )?expected \w+ to be >(\S+)$/, (least) => `must be more than ${least}`],
  [/^(?:Too big: )?expected \w+ to be <=?(\S+)$/, (most) => `must be at most ${Number(most).toLocaleString('en')}`],
  [/^(?:Too small: )?expected \w+ to have >=?(\d+) (\w+)$/, (least, unit) => `needs at least ${least} ${unit}`],
  [/^(?:Too big: )?expected \w+ to have <=?(\d+) (\w+)$/, (most, unit) => `may have at most ${most} ${unit}`],
  [/^expected (.*)$/s, (rest) => `must be ${rest}`.replace(/^must be no /, 'must have no ')],
];

/** `Too small: expected number to be >=1` as `must be at least 1`. */
export function inWords(message: string): string {
  for (const [pattern, reword] of WORDINGS) {
    const parts = pattern.exec(message);
    if (parts) return reword(...parts.slice(1));
  }
  return message;
}

/** The separate problems that one of the gateway's errors lists. */
export const problemsOf = (message: string): string[] => message.replace(HEADLINE, '').split(NEXT_PROBLEM);

const isWithin = (path: string, outer: string): boolean =>
  path === outer || path.startsWith(`${outer}.`) || path.startsWith(`${outer}[`);

export interface FormField {
  readonly name: string;
  readonly label: string;
  /** Where its value is in the request's body. */
  readonly paths: readonly string[];
}

export interface PlacedErrors {
  /** By the field's name. */
  readonly ofFields: ReadonlyMap<string, string>;
  /** What belongs to no field. */
  readonly general?: string;
}

/** The field that holds the value at `path`, or else the first that holds a part of it. */
function fieldAt(path: string, fields: readonly FormField[]): FormField | undefined {
  const depthOf = ({ paths }: FormField): number =>
    Math.max(0, ...paths.filter((own) => isWithin(path, own)).map(({ length }) => length));
  const [deepest] = fields.filter(depthOf).sort((a, b) => depthOf(b) - depthOf(a));
  return deepest ?? fields.find(({ paths }) => paths.some((own) => isWithin(own, path)));
}

export function placeErrors(error: Error, fields: readonly FormField[]): PlacedErrors {
  const ofFields = new Map<string, string>();
  const wholePath = error instanceof FieldError ? error.path : error instanceof ApiError && PATH_OF_CODE[error.code];
  const whole = wholePath && fieldAt(wholePath, fields);
  if (whole) return { ofFields: ofFields.set(whole.name, error.message) };
  if (!(error instanceof ApiError) || !HEADLINE.test(error.message)) return { ofFields, general: error.message };
  const rest = problemsOf(error.message).flatMap((problem) => {
    const [, path = '', text = problem] = /^([^\s:]+): (.*)$/s.exec(problem) ?? [];
    const field = OF_PLUGINS.test(path) ? undefined : fieldAt(path, fields);
    if (!field) return `${path} ${inWords(text)}`.trim();
    const words = inWords(text);
    // One field may hold a whole list.
    const entry = field.paths.includes(path) ? undefined : /\[(\d+)\]$/.exec(path)?.[1];
    const sentence = /^(must|is|may|needs|has|holds) /.test(words) ? `${field.label} ${words}` : words;
    if (!ofFields.has(field.name))
      ofFields.set(
        field.name,
        sentence.charAt(0).toUpperCase() + sentence.slice(1) + (entry ? ` (entry ${Number(entry) + 1})` : ''),
      );
    return [];
  });
  return { ofFields, general: rest.join('; ') || undefined };
}
