import { folded } from '../native/listing.ts';

type Texts = (string | null | undefined)[];

/** No name or id is longer, and an index takes no longer prefix. */
export const MAX_WORDS_LENGTH = 200;

const ASCII = /^[ -~]*$/;
const IMPORTED_DISPLAY = /^(.{0,32}?)(?:…|\.\.\.)(.{0,4})$/u;

const fold = (text: string): string => (ASCII.test(text) ? text.toLowerCase() : folded(text));

/** Compares a search with names and ids, in any letter case. An empty search matches nothing. */
export class SearchText {
  readonly text: string;
  /** The search as the display of an imported key, if it has that form. */
  readonly display: string | undefined;
  readonly #folded: string;

  constructor(text: string) {
    this.text = text;
    this.#folded = fold(text);
    const [, prefix, end] = IMPORTED_DISPLAY.exec(text) ?? [];
    this.display = prefix || end ? `${prefix}…${end}` : undefined;
  }

  equals(...texts: Texts): boolean {
    return this.#test(texts, (text) => text === this.#folded);
  }

  starts(...texts: Texts): boolean {
    return this.#test(texts, (text) => text.startsWith(this.#folded));
  }

  isIn(...texts: Texts): boolean {
    return this.#test(texts, (text) => text.includes(this.#folded));
  }

  /** A display may be given without its end. */
  shows(display: string | undefined): boolean {
    return this.display !== undefined && (display?.startsWith(this.display) ?? false);
  }

  #test(texts: Texts, holds: (folded: string) => boolean): boolean {
    return this.text !== '' && texts.some((text) => text && holds(fold(text)));
  }
}
