import { type ParseResult, parseResultsOf } from '../import-formats.ts';
import type { KeyContext } from '../native/context.ts';
import { isSameDigest } from '../native/proof.ts';
import type { ResolvedKey } from '../native/resolved-key.ts';
import type { KeyResolver } from '../native/resolver.ts';
import { IMPORT_FORMATS, locators } from '../storage/names.ts';
import { openSchemes } from './schemes.ts';

export const MAX_KEY_LENGTH = 1024;

function isProven(parsed: ParseResult, resolved: ResolvedKey | undefined): boolean {
  const proof = resolved?.key.proof;
  return proof?.kind === 'imported' && isSameDigest(proof.digest, parsed.digestUnder(proof));
}

/** Finds keys that another system made. One result for each text. */
export async function findImported(
  { store, vault, settings }: KeyContext,
  resolver: KeyResolver,
  texts: readonly string[],
): Promise<(ResolvedKey | undefined)[]> {
  const [entry] = await store.read([IMPORT_FORMATS]);
  const schemes = openSchemes(vault, settings.retiredPeppers, entry?.value);
  const groups = texts.map((text) =>
    text.length > MAX_KEY_LENGTH ? [] : schemes.flatMap((scheme) => parseResultsOf(text, scheme)),
  );
  const found = await resolver.read(groups.flat().map(({ lookup }) => locators.byImport(lookup)));
  return groups.map((parseResults) =>
    found.splice(0, parseResults.length).find((resolved, at) => isProven(parseResults[at] as ParseResult, resolved)),
  );
}
