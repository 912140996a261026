import { RE2JS } from 're2js';
import type { Dialect } from './dialect.ts';

// A name begins with a letter, which tells `{id}` from the repetition in `[0-9]{3}`.
const PARAMETER = /(?<!\\[pPx])\{[A-Za-z_][\w.-]*(?::((?:[^{}]|\{[^{}]*\})+))?\}/g;
const WHOLE_SEGMENT = /\/\{[A-Za-z_][\w.-]*\}(?=\/|$)/g;
const PLAIN = /^[\w/%~@:=,-]*$/;

type Test = (path: string) => boolean;

function plainTest(text: string, fromStart: boolean, toEnd: boolean): Test {
  if (fromStart) return toEnd ? (path) => path === text : (path) => path.startsWith(text);
  return toEnd ? (path) => path.endsWith(text) : (path) => path.includes(text);
}

/** Most paths are plain text with whole segments as parameters. For those the built-in engine is linear too, and faster. */
function templateTest(text: string, fromStart: boolean, toEnd: boolean, ignoreCase: boolean): Test | undefined {
  if (!text.startsWith('/') || !PLAIN.test(text.replace(WHOLE_SEGMENT, '/'))) return undefined;
  const source = (fromStart ? '^' : '') + text.replace(WHOLE_SEGMENT, '/[^/]+') + (toEnd ? '$' : '');
  const expression = new RegExp(source, ignoreCase ? 'i' : '');
  return (path) => expression.test(path);
}

function expressionTest(text: string, fromStart: boolean, toEnd: boolean, ignoreCase: boolean): Test {
  let source = text
    .replace(PARAMETER, (_all, pattern?: string) => `(?:${pattern ?? '[^/]+'})`)
    .replace(/\/\*(?=\/)/g, '/[^/]+')
    .replaceAll('/*', '/.*');
  // Checked before it is wrapped, or `a)(b` would pass.
  RE2JS.compile(source);
  if (fromStart) source = `^(?:${source})`;
  if (toEnd) source = `(?:${source})$`;
  const expression = RE2JS.compile(source, ignoreCase ? RE2JS.CASE_INSENSITIVE : 0);
  return (path) => expression.test(path);
}

/** The path of a rule: a regular expression in which `{name}` and `*` stand for one segment. Matches in linear time. */
export class PathPattern {
  readonly text: string;
  readonly #test: Test;

  /** Throws if `text` is not a regular expression. */
  constructor(text: string, dialect: Dialect, ignoreCase = false) {
    const escaped = escapeUnsafe(text);
    const fromStart = dialect.anchorPathStart && text.startsWith('/');
    this.text = text;
    this.#test =
      PLAIN.test(escaped) && !ignoreCase
        ? plainTest(escaped, fromStart, dialect.anchorPathEnd)
        : (templateTest(escaped, fromStart, dialect.anchorPathEnd, ignoreCase) ??
          expressionTest(escaped, fromStart, dialect.anchorPathEnd, ignoreCase));
  }

  matches(path: string): boolean {
    return this.#test(path);
  }
}

/** Paths are matched as clients send them, which is with spaces and all beyond ASCII escaped. */
export function escapeUnsafe(path: string): string {
  return path.replace(/[^!-~]+/g, (run) => Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&'));
}
