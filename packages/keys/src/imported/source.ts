import { type ParseResult, readingsOf } from '../import-formats.ts';
import type { KeyContext } from '../native/context.ts';
import { isSameDigest } from '../native/proof.ts';
import type { ResolvedKey } from '../native/resolved-key.ts';
import type { KeyResolver } from '../native/resolver.ts';
import { IMPORT_FORMATS, locators } from '../storage/names.ts';
import { openSchemes } from './schemes.ts';

const MAX_KEY_LENGTH = 1024;

function isProven(reading: ParseResult, standing: ResolvedKey | undefined): boolean {
  const proof = standing?.key.proof;
  return proof?.kind === 'imported' && isSameDigest(proof.digest, reading.digestUnder(proof));
}

/** Finds keys that another system made. */
export class ImportedKeys {
  readonly #context: KeyContext;
  readonly #standings: KeyResolver;

  constructor(context: KeyContext, standings: KeyResolver) {
    this.#context = context;
    this.#standings = standings;
  }

  /** One result for each text. */
  async find(texts: readonly string[]): Promise<(ResolvedKey | undefined)[]> {
    const { store, vault, settings } = this.#context;
    const [entry] = await store.read([IMPORT_FORMATS]);
    const schemes = openSchemes(vault, settings.retiredPeppers, entry?.value);
    const groups = texts.map((text) =>
      text.length > MAX_KEY_LENGTH ? [] : schemes.flatMap((scheme) => readingsOf(text, scheme)),
    );
    const found = await this.#standings.read(groups.flat().map(({ lookup }) => locators.byImport(lookup)));
    return groups.map((readings) =>
      found.splice(0, readings.length).find((standing, at) => isProven(readings[at] as ParseResult, standing)),
    );
  }
}
