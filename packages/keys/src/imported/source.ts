import { IMPORT_FORMATS, locators } from '../ledger/names.ts';
import type { KeyContext } from '../native/context.ts';
import type { Standing } from '../native/holder.ts';
import { isSameDigest } from '../native/proof.ts';
import type { Standings } from '../native/standings.ts';
import { type Reading, readingsOf } from './formats.ts';
import { openSchemes } from './schemes.ts';

const MAX_KEY_LENGTH = 1024;

function isProven(reading: Reading, standing: Standing | undefined): boolean {
  const proof = standing?.key.proof;
  return proof?.kind === 'imported' && isSameDigest(proof.digest, reading.digestUnder(proof));
}

/** Finds keys that another system made. */
export class ImportedKeys {
  readonly #context: KeyContext;
  readonly #standings: Standings;

  constructor(context: KeyContext, standings: Standings) {
    this.#context = context;
    this.#standings = standings;
  }

  /** One result for each text. */
  async find(texts: readonly string[]): Promise<(Standing | undefined)[]> {
    const { store, vault, settings } = this.#context;
    const [entry] = await store.read([IMPORT_FORMATS]);
    const schemes = openSchemes(vault, settings.retiredPeppers, entry?.value);
    const groups = texts.map((text) =>
      text.length > MAX_KEY_LENGTH ? [] : schemes.flatMap((scheme) => readingsOf(text, scheme)),
    );
    const found = await this.#standings.read(groups.flat().map(({ lookup }) => locators.byImport(lookup)));
    return groups.map((readings) =>
      found.splice(0, readings.length).find((standing, at) => isProven(readings[at] as Reading, standing)),
    );
  }
}
