import type { PathRule } from '@conclave/definitions';

/** This many characters of seven bits fit in a small integer. */
const GRAM = 4;
const MASKS = Array.from({ length: GRAM + 1 }, (_, length) => 2 ** (7 * length) - 1);

interface Bucket {
  /** Indexes of rules in the list, ascending. */
  readonly places: number[];
  /** The last search that tried these rules. */
  search: number;
}

/** Bit 5 folds letter case, and keeps grams of different lengths apart, since no character is then zero. */
function shifted(gram: number, code: number): number {
  return ((gram << 7) | (code & 0x7f) | 0x20) & (MASKS[GRAM] as number);
}

/** The runs of four characters in each piece, or a shorter piece whole. */
function gramsOf(pieces: readonly string[]): number[] {
  const grams: number[] = [];
  for (const piece of pieces) {
    for (let at = 0, gram = 0; at < piece.length; at++) {
      gram = shifted(gram, piece.charCodeAt(at));
      if (at >= GRAM - 1 || at === piece.length - 1) grams.push(gram);
    }
  }
  return grams;
}

/**
 * Finds the first rule of a long list that a request matches. Each rule is filed under the rarest run of characters in
 * its fixed text, and is tried only on a path that holds this run. That works for paths that match anywhere, too.
 */
export class RuleIndex<Rule extends { readonly path: PathRule }> {
  readonly #rules: readonly Rule[];
  /** Rules with no fixed text are under 0. */
  readonly #buckets = new Map<number, Bucket>();
  readonly #masks: readonly number[];
  #search = 0;

  constructor(rules: readonly Rule[]) {
    this.#rules = rules;
    const gramsByRule = rules.map(({ path }) => gramsOf(path.fixedText));
    const counts = new Map<number, number>();
    for (const grams of gramsByRule) for (const gram of grams) counts.set(gram, (counts.get(gram) ?? 0) + 1);
    const masks = new Set<number>();
    for (const [place, grams] of gramsByRule.entries()) {
      let rarest = 0;
      let least = Infinity;
      for (const gram of grams) {
        // A short run is in many paths, however few rules have it.
        const count = (counts.get(gram) as number) * (gram > (MASKS[GRAM - 1] as number) ? 1 : 8);
        if (count < least) [rarest, least] = [gram, count];
      }
      if (rarest > 0) masks.add(MASKS.find((mask) => rarest <= mask) as number);
      const bucket = this.#buckets.get(rarest);
      if (bucket) bucket.places.push(place);
      else this.#buckets.set(rarest, { places: [place], search: 0 });
    }
    this.#masks = [...masks];
  }

  /** As `rules.find(test)`, where `test` passes only a rule whose path matches one of `paths`. */
  find(paths: readonly string[], test: (rule: Rule) => boolean): Rule | undefined {
    this.#search++;
    let first = this.#rules.length;
    for (const path of paths) {
      for (let at = 0, gram = 0; at < path.length; at++) {
        gram = shifted(gram, path.charCodeAt(at));
        for (const mask of this.#masks) first = this.#firstIn(gram & mask, first, test);
      }
    }
    return this.#rules[this.#firstIn(0, first, test)];
  }

  #firstIn(gram: number, before: number, test: (rule: Rule) => boolean): number {
    const bucket = this.#buckets.get(gram);
    if (!bucket || bucket.search === this.#search) return before;
    bucket.search = this.#search;
    for (const place of bucket.places) {
      if (place >= before) break;
      if (test(this.#rules[place] as Rule)) return place;
    }
    return before;
  }
}
