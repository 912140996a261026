import { RE2JS } from 're2js';
import type { Dialect } from './dialect.ts';

// A name begins with a letter, which tells `{id}` from the repetition in `[0-9]{3}`.
const PARAMETER = /(?<!\\[pPx])\{[A-Za-z_][\w.-]*(?::((?:[^{}]|\{[^{}]*\})+))?\}/g;

/** The path of a rule: a regular expression in which `{name}` and `*` stand for one segment. Matches in linear time. */
export class PathPattern {
  readonly text: string;
  readonly #expression: RE2JS;

  /** Throws if `text` is not a regular expression. */
  constructor(text: string, dialect: Dialect) {
    let source = escapeUnsafe(text)
      .replace(PARAMETER, (_all, pattern?: string) => `(?:${pattern ?? '[^/]+'})`)
      .replace(/\/\*(?=\/)/g, '/[^/]+')
      .replaceAll('/*', '/.*');
    // Checked before it is wrapped, or `a)(b` would pass.
    RE2JS.compile(source);
    if (dialect.anchorPathStart && text.startsWith('/')) source = `^(?:${source})`;
    if (dialect.anchorPathEnd) source = `(?:${source})$`;
    this.text = text;
    this.#expression = RE2JS.compile(source);
  }

  matches(path: string): boolean {
    return this.#expression.test(path);
  }
}

/** Paths are matched as clients send them, which is with spaces and all beyond ASCII escaped. */
export function escapeUnsafe(path: string): string {
  return path.replace(/[^!-~]+/g, (run) => Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&'));
}
