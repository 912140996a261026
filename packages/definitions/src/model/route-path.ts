import { RE2JS } from 're2js';
import { fixedTextOf } from './fixed-text.ts';
import { escapeUnsafe, type PathRule } from './path-pattern.ts';

/** Fixed text, or a parameter that takes any one segment or those that fit its pattern. */
export type Segment = string | { readonly name: string; readonly pattern?: RE2JS };

const PARAMETER = /^\{([A-Za-z_][\w-]*)(?::(.+))?\}$/s;
/** A slash within a parameter's braces divides nothing. */
const SEGMENTS = /\/((?:[^/{]|\{(?:[^{}]|\{[^{}]*\})*\}|\{)*)/g;

function segmentOf(text: string, ignoreCase: boolean): Segment {
  const [, name, pattern] = PARAMETER.exec(text) ?? [];
  if (name === 'rest') throw new Error('has {rest}, which is the name of what a final /* matches');
  if (name && pattern && /^(int|uuid|path|str(ing)?|slug)$/.test(pattern))
    throw new Error(`has {${name}:${pattern}}, but what follows the colon is a pattern, as in {id:[0-9]+}`);
  if (name && pattern) return { name, pattern: RE2JS.compile(pattern, ignoreCase ? RE2JS.CASE_INSENSITIVE : 0) };
  if (name) return { name };
  if (/^:\w+$|^<[\w:]+>$/.test(text)) throw new Error(`has ${text}; write a parameter as {${text.replace(/\W/g, '')}}`);
  if (/[{}*]/.test(text))
    throw new Error('may have {name} only as a whole segment, and * only as the last; anything else needs a regex');
  if (/[?#]/.test(text)) throw new Error('holds ? or #; match a query with query');
  if (/^\.{0,2}$/.test(text)) throw new Error('has an empty segment or a dot segment');
  // As the decoded form of a request's path has it.
  const fixed = escapeUnsafe(text).replace(/%[\da-f]{2}/gi, (code) => code.toUpperCase());
  return ignoreCase ? fixed.toLowerCase() : fixed;
}

export interface RoutePathOptions {
  readonly ignoreCase?: boolean;
  /** Otherwise a slash at the end makes no difference. */
  readonly mindsFinalSlash?: boolean;
}

/** A path of whole segments, such as `/users/{id}` or `/files/*`. It sees only what follows the API's own path. */
export class RoutePath implements PathRule {
  readonly text: string;
  readonly segments: readonly Segment[];
  /** It ends in `/*`, which takes any further segments, or none. */
  readonly takesRest: boolean;
  readonly seesWholePath = false;
  readonly options: RoutePathOptions;

  /** Throws with the cause. */
  constructor(text: string, options: RoutePathOptions = {}) {
    if (!text.startsWith('/')) throw new Error('must start with /');
    this.text = text;
    this.options = options;
    this.takesRest = text.endsWith('/*');
    const parts = [...text.replace(/\/\*?$/, '').matchAll(SEGMENTS)];
    this.segments = parts.map(([, part = '']) => segmentOf(part, options.ignoreCase === true));
    const { parameters } = this;
    if (new Set(parameters).size < parameters.length) throw new Error('has two parameters of one name');
  }

  get parameters(): string[] {
    return this.segments.filter((segment) => typeof segment !== 'string').map(({ name }) => name);
  }

  get fixedText(): string[] {
    return this.segments.flatMap((segment) => (typeof segment === 'string' ? `/${segment}` : []));
  }

  matches(asked: string): boolean {
    const path = this.options.ignoreCase ? asked.toLowerCase() : asked;
    let at = 0;
    for (const segment of this.segments) {
      const slash = path.indexOf('/', at + 1);
      const end = slash < 0 ? path.length : slash;
      if (end <= at + 1) return false;
      if (typeof segment === 'string') {
        if (end - at - 1 !== segment.length || !path.startsWith(segment, at + 1)) return false;
      } else if (segment.pattern && !segment.pattern.matches(path.slice(at + 1, end))) return false;
      at = end;
    }
    if (this.takesRest) return true;
    const left = path.length - at;
    return this.options.mindsFinalSlash ? left === Number(this.text.endsWith('/')) : left <= 1;
  }

  /** The parameters in a path, by their position, and under `rest` what follows the last segment. */
  valuesIn(path: string): [name: string, value: string][] {
    const parts = path.split('/').slice(1);
    const named = this.segments.flatMap((segment, at): [string, string][] =>
      typeof segment === 'string' ? [] : [[segment.name, parts[at] ?? '']],
    );
    return [...named, ['rest', parts.slice(this.segments.length).join('/')]];
  }
}

/** A path given as a regular expression, which matches anywhere unless it is anchored. */
export class PathExpression implements PathRule {
  readonly text: string;
  readonly seesWholePath: boolean;
  readonly #compiled: RE2JS;
  readonly #isLenient: boolean;

  /** Throws if `text` is not a regular expression. `isLenient` ignores letter case and a final slash. */
  constructor(text: string, seesWholePath: boolean, isLenient = false) {
    this.text = text;
    this.#isLenient = isLenient;
    this.seesWholePath = seesWholePath;
    this.#compiled = RE2JS.compile(escapeUnsafe(text), isLenient ? RE2JS.CASE_INSENSITIVE : 0);
  }

  get fixedText(): string[] {
    return fixedTextOf(escapeUnsafe(this.text));
  }

  matches(path: string): boolean {
    if (this.#compiled.test(path)) return true;
    return this.#isLenient && path.length > 1 && path.endsWith('/') && this.#compiled.test(path.slice(0, -1));
  }
}

export const EVERY_PATH: PathRule = { text: '/*', fixedText: [], matches: () => true };
