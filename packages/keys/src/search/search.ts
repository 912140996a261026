// Reads a search: which keys and tokens it names outright, and in what form it may be put in a URL.
import { parseResultsOf } from '../import-formats.ts';
import { readableSchemes } from '../imported/schemes.ts';
import { MAX_KEY_LENGTH } from '../imported/source.ts';
import { allApisOf } from '../native/api-set.ts';
import type { KeyContext } from '../native/context.ts';
import { idIn, idInLabel, isId } from '../native/format.ts';
import { type Manager, sees, seesTenant } from '../native/manager.ts';
import { type KeyRecord, parseKey, parseLocation } from '../native/record.ts';
import { IMPORT_FORMATS, locators, ofTenant, tokenName } from '../storage/names.ts';
import { readRecords } from '../storage/pages.ts';
import { generationOf } from '../storage/tenants.ts';
import { parseToken, tokenIdIn } from '../tokens/admin-tokens.ts';
import type { SearchDeps } from './deps.ts';
import { SearchText } from './text.ts';

/** A key or a token that a search names by its id, display or secret. */
export interface Hit {
  readonly kind: 'key' | 'tyk_key' | 'token';
  readonly id: string;
  readonly name: string | undefined;
  readonly tenant: string | undefined;
  /** Of a native key that exists. */
  readonly key?: KeyRecord;
  /** Set on what has been deleted, with a key's public start. */
  readonly deleted?: { readonly prefix: string | undefined };
}

export interface Search {
  readonly hits: readonly Hit[];
  /** For comparing with names and ids. It matches nothing where the hits are all that the search can mean. */
  readonly words: SearchText;
  /**
   * The form of the search that gives the same result and holds no secret, or null. Text that matched nothing may be a
   * mistyped secret. `matchedWords` says that `words` matched something that the caller may see.
   */
  safeForm(matchedWords: boolean): string | null;
}

type Candidate = readonly [kind: Hit['kind'], id: string];

/** Where the chosen name of a key of another format is looked for. `tenant` is the one that the caller is bound to. */
export const orgIdsToSearch = ({ plans }: KeyContext, tenant: string | undefined): string[] =>
  tenant === undefined ? ['', ...allApisOf(plans).byTenant.keys()] : [tenant];

/** An imported key's locator is made from its secret, or from its public id, and outlasts the key. */
async function importedIdsOf({ store, vault }: KeyContext, text: string): Promise<string[]> {
  const [entry] = text.length > MAX_KEY_LENGTH ? [] : await store.read([IMPORT_FORMATS]);
  const parsed = readableSchemes(vault, entry?.value).flatMap((scheme) => parseResultsOf(text, scheme));
  const names = parsed.map(({ lookup }) => locators.byImport(lookup));
  return names.length > 0 ? (await readRecords(store, names, parseLocation)).map(({ id }) => id) : [];
}

async function keyHits({ store }: KeyContext, manager: Manager, ids: readonly string[]): Promise<Hit[]> {
  if (ids.length === 0) return [];
  const locations = (await readRecords(store, ids.map(locators.byId), parseLocation)).filter((at) => sees(manager, at));
  const names = locations.map(({ tenant, id }) => ofTenant.key(tenant, id));
  const keys = names.length > 0 ? await readRecords(store, names, parseKey) : [];
  return keys.map((key) => ({ kind: 'key', id: key.id, name: key.name, tenant: key.tenant, key }));
}

/** Tokens, keys of another format, and what has been deleted, none of which self-service has. */
async function operatorHits(deps: SearchDeps, manager: Manager, text: string, keyIds: string[]): Promise<Hit[]> {
  const { context, foreignKeys, deleted } = deps;
  const { store } = context;
  const tokenIds = [tokenIdIn(text) ?? text].filter(isId);
  const orgIds = orgIdsToSearch(context, manager.tenant);
  const [tokens, foreign, generation = 0] = await Promise.all([
    tokenIds.length > 0 ? readRecords(store, tokenIds.map(tokenName), parseToken) : [],
    foreignKeys.find(text, orgIds),
    generationOf(store, manager.tenant),
    deleted.refresh(),
  ]);
  const candidates = [
    ...keyIds.map((id): Candidate => ['key', id]),
    ...tokenIds.map((id): Candidate => ['token', id]),
    ...foreignKeys.idsOf(text, orgIds).map((id): Candidate => ['tyk_key', id]),
  ];
  const hits: Hit[] = [
    ...tokens
      .filter(({ revoked_at = Infinity }) => revoked_at >= generation)
      .map(({ id, name, tenant }) => ({ kind: 'token', id, name, tenant }) as const),
    ...foreign.map(
      ({ id, terms }) =>
        ({ kind: 'tyk_key', id, name: terms.alias || undefined, tenant: terms.orgId || undefined }) as const,
    ),
    ...candidates.flatMap(([kind, id]) => {
      const gone = deleted.get(kind, id);
      return gone && gone.at >= generation ? [{ kind, id, name: gone.name, tenant: gone.tenant, deleted: gone }] : [];
    }),
  ];
  return hits.filter(({ tenant = '' }) => seesTenant(manager, tenant));
}

/** What the manager may not see has no effect on the result, so that a search tells nothing of another's secrets. */
export async function readSearch(deps: SearchDeps, manager: Manager, text: string): Promise<Search> {
  if (text === '') return { hits: [], words: new SearchText(''), safeForm: () => null };
  const ownId = idInLabel(text) ?? text.replace(/^key:/, '');
  const keyIds = [...new Set([ownId, ...(await importedIdsOf(deps.context, text))])].filter(isId);
  const found = await Promise.all([
    keyHits(deps.context, manager, keyIds),
    manager.isSelfService ? [] : operatorHits(deps, manager, text, keyIds),
  ]);
  // What was deleted and has been made or restored again is not deleted.
  const hits = found.flat().filter((hit, at, all) => all.findIndex(({ id }) => id === hit.id) === at);
  const isSecret = hits.some(({ id }) => id !== text) || idIn(text) !== undefined || tokenIdIn(text) !== undefined;
  // The name that was chosen for a Tyk key may be a plain word, which other names hold too.
  const mayBeWords = hits.every(({ kind, id }) => kind === 'tyk_key' && id !== text);
  return {
    hits,
    words: new SearchText(mayBeWords ? text : ''),
    safeForm(matchedWords) {
      if (!isSecret) return matchedWords || hits.length > 0 ? text : null;
      return hits.length === 1 && !matchedWords ? (hits[0] as Hit).id : null;
    },
  };
}
