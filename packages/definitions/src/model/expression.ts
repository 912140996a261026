import { atOnce, type Steps } from '@conclave/core';
import { RE2JS } from 're2js';

/** A user's regular expression, in RE2 syntax. It matches in linear time. */
export class Expression {
  readonly #compiled: RE2JS;
  readonly source: string;

  /** Throws if `text` is not a regular expression. */
  constructor(text: string) {
    this.#compiled = RE2JS.compile(text);
    this.source = text;
  }

  /** The work for each character of a text grows with this. */
  get programSize(): number {
    return this.#compiled.programSize();
  }

  get groupCount(): number {
    return this.#compiled.groupCount();
  }

  test(text: string): boolean {
    return this.#compiled.test(text);
  }

  /** The first match, followed by its groups. */
  first(text: string): string[] | undefined {
    return this.all(text, 1)[0];
  }

  all(text: string, max: number): string[][] {
    return atOnce(this.allInSteps(text, max));
  }

  /** The search for each match may read the text to its end. */
  *allInSteps(text: string, max: number): Steps<string[][]> {
    const matcher = this.#compiled.matcher(text);
    const matches: string[][] = [];
    while (matches.length < max && matcher.find()) {
      matches.push(Array.from({ length: this.groupCount + 1 }, (_, group) => matcher.group(group) ?? ''));
      yield;
    }
    return matches;
  }
}
