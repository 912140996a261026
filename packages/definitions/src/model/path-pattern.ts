import { RE2JS } from 're2js';
import { fixedTextOf } from './fixed-text.ts';

const BRACES = /(?<!\\[pPx]?)\{((?:[^{}]|\{[^{}]*\})+)\}/g;
const COUNT = /^\d+(,\d*)?$/;
/** The characters after which `{3}` is read as a repeat count. */
const REPEATABLE = /[A-Za-z\d\]).}]/;
const PLAIN = /^[\w/%~@:=,-]*$/;
const SEGMENT = '(?:[^/]+)';
const WHOLE_SEGMENT = /\/\(\?:\[\^\/\]\+\)(?=\/|$)/g;

type Test = (path: string) => boolean;

/** The path of a rule, in the syntax of any format. */
export interface PathRule {
  readonly text: string;
  /** Literal substrings that every matching path contains, in some letter case. */
  readonly fixedText: readonly string[];
  /** Whether it is tried on a request's whole path too. Undefined leaves that to the kind of rule. */
  readonly seesWholePath?: boolean;
  matches(path: string): boolean;
}

/** How a format reads the path of a rule. */
export interface PathSyntax {
  /** The rule must match from the start of the request's path. */
  readonly anchorPathStart: boolean;
  /** The rule must match to the end of the request's path. */
  readonly anchorPathEnd: boolean;
  /** Anything in braces is one segment. Otherwise `[0-9]{3}` repeats, and `{id:[0-9]+}` has a pattern. */
  readonly bracesAreSegments: boolean;
}

export const STANDARD_PATHS: PathSyntax = { anchorPathStart: true, anchorPathEnd: true, bracesAreSegments: false };

function sourceOf(text: string, { bracesAreSegments }: Pick<PathSyntax, 'bracesAreSegments'>): string {
  const escaped = escapeUnsafe(text);
  if (PLAIN.test(escaped)) return escaped;
  return escaped
    .replace(BRACES, (whole, inside: string, at: number) => {
      // Braces within braces can only be a pattern with a count.
      if (bracesAreSegments && !inside.includes('{')) return SEGMENT;
      if (COUNT.test(inside) && REPEATABLE.test(escaped[at - 1] ?? '')) return whole;
      return `(?:${/^[^:]+:(.+)$/.exec(inside)?.[1] ?? '[^/]+'})`;
    })
    .replace(/\/\*(?=\/)/g, `/${SEGMENT}`)
    .replaceAll('/*', '/.*');
}

/** Most paths are plain text with whole segments as parameters. There the built-in engine is linear, and faster. */
function isTemplate(source: string): boolean {
  return PLAIN.test(source.replace(WHOLE_SEGMENT, '/'));
}

function plainTest(text: string, fromStart: boolean, toEnd: boolean): Test {
  if (fromStart) return toEnd ? (path) => path === text : (path) => path.startsWith(text);
  return toEnd ? (path) => path.endsWith(text) : (path) => path.includes(text);
}

function testOf(source: string, fromStart: boolean, toEnd: boolean, ignoreCase: boolean): Test {
  if (PLAIN.test(source) && !ignoreCase) return plainTest(source, fromStart, toEnd);
  const anchored = `${fromStart ? '^' : ''}(?:${source})${toEnd ? '$' : ''}`;
  const expression = isTemplate(source)
    ? new RegExp(anchored, ignoreCase ? 'i' : '')
    : RE2JS.compile(anchored, ignoreCase ? RE2JS.CASE_INSENSITIVE : 0);
  return (path) => expression.test(path);
}

/** Before the source is put in parentheses, or `a)(b` would pass. */
function check(source: string): void {
  // Compiling is slow, and in most of the remaining paths the only syntax is a dot, which is always valid.
  if (!isTemplate(source.replace(/\\?\.\*?/g, '_'))) {
    RE2JS.compile(source);
    // An open \Q would swallow the closing parenthesis.
    if (source.includes('\\Q')) RE2JS.compile(`(?:${source})`);
  }
}

/** Throws unless `text` is a path under every syntax. */
export function checkPathPattern(text: string): string {
  for (const source of new Set([false, true].map((bracesAreSegments) => sourceOf(text, { bracesAreSegments }))))
    check(source);
  return text;
}

/** The path of a rule: a regular expression in which `{name}` and `*` stand for one segment. Matches in linear time. */
export class PathPattern implements PathRule {
  readonly text: string;
  readonly #syntax: PathSyntax;
  readonly #ignoreCase: boolean;
  /** Compiled at the first use, which most rules of a long list never get. */
  #test: Test | undefined;

  /** Throws if `text` is not a regular expression. */
  constructor(text: string, syntax: PathSyntax, ignoreCase = false) {
    check(sourceOf(text, syntax));
    this.text = text;
    this.#syntax = syntax;
    this.#ignoreCase = ignoreCase;
  }

  /** As a regular expression with its anchors, and with `(?i)` where it ignores letter case. */
  get expression(): string {
    const [source, [start, end]] = [sourceOf(this.text, this.#syntax), this.#anchors];
    const grouped = source.includes('|') && (start || end) ? `(?:${source})` : source;
    return `${this.#ignoreCase ? '(?i)' : ''}${start ? '^' : ''}${grouped}${end ? '$' : ''}`;
  }

  get #anchors(): [start: boolean, end: boolean] {
    return [this.#syntax.anchorPathStart && this.text.startsWith('/'), this.#syntax.anchorPathEnd];
  }

  get fixedText(): string[] {
    return fixedTextOf(sourceOf(this.text, this.#syntax));
  }

  matches(path: string): boolean {
    this.#test ??= testOf(sourceOf(this.text, this.#syntax), ...this.#anchors, this.#ignoreCase);
    return this.#test(path);
  }
}

/** Paths are matched as clients send them, which is with spaces and all beyond ASCII escaped. */
export function escapeUnsafe(path: string): string {
  return path.replace(/[^!-~]+/g, (run) => Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&'));
}
