import { hasCode, type Logger } from '@conclave/core';
import type { Credential, KeySource, Match } from './grant/terms.ts';
import { ImportedKeys } from './imported/source.ts';
import type { KeyContext } from './native/context.ts';
import { idIn, isId, prefixIn } from './native/format.ts';
import { proves } from './native/proof.ts';
import { type ResolvedKey, storedKeyOf } from './native/resolved-key.ts';
import { KeyResolver } from './native/resolver.ts';
import { locators } from './storage/names.ts';

type Result = Match | 'unavailable' | undefined;

/** Fills the gaps in `results` by asking about the credentials that `pick` makes something of. */
async function fillIn<Question>(
  results: Result[],
  pick: (at: number) => Question | undefined,
  ask: (questions: Question[]) => Promise<Result[]>,
): Promise<void> {
  const open = results.flatMap((result, at) => {
    const question = result ? undefined : pick(at);
    return question === undefined ? [] : [{ at, question }];
  });
  const answers = open.length === 0 ? [] : await ask(open.map(({ question }) => question));
  for (const [place, { at }] of open.entries()) results[at] = answers[place];
}

/** Finds keys of every format: native ones, those of the `foreign` source, and imported ones, in that order. */
export class AllKeys implements KeySource {
  readonly #context: KeyContext;
  readonly #foreign: KeySource;
  readonly #logger: Logger;
  readonly #standings: KeyResolver;
  readonly #imported: ImportedKeys;

  constructor(context: KeyContext, foreign: KeySource, logger: Logger) {
    this.#context = context;
    this.#foreign = foreign;
    this.#logger = logger;
    this.#standings = new KeyResolver(context.store);
    this.#imported = new ImportedKeys(context, this.#standings);
  }

  /** Needs no store. */
  isMalformed(text: string): boolean {
    return this.#hasNativePrefix(text) && idIn(text) === undefined;
  }

  async match(credentials: readonly Credential[]): Promise<Result[]> {
    const results: Result[] = credentials.map(() => undefined);
    const textAt = (at: number): string => credentials[at]?.text ?? '';
    const isForeign = (at: number): boolean => !this.#hasNativePrefix(textAt(at));
    // By its checksum and not its prefix, since a key outlives the plan that gave it one.
    await fillIn(
      results,
      (at) => idIn(textAt(at)) && textAt(at),
      async (texts) => {
        const found = await this.#standings.read(texts.map((text) => locators.byId(idIn(text) ?? '')));
        return found.map((standing, at) =>
          this.#matchOf(standing, ({ key }) => proves(this.#context, key, texts[at] ?? '')),
        );
      },
    );
    await fillIn(
      results,
      (at) => (isForeign(at) ? credentials[at] : undefined),
      (some) => this.#foreign.match(some),
    );
    await fillIn(
      results,
      (at) => (isForeign(at) ? textAt(at) : undefined),
      async (texts) => (await this.#imported.find(texts)).map((standing) => this.#matchOf(standing, () => true)),
    );
    return results;
  }

  /** Finds the keys that demand a signature, by their id or the fingerprint of their public key, with no secret. */
  readonly signers: KeySource = {
    match: async (credentials) => {
      const locatorOf = (text: string): string => (isId(text) ? locators.byId : locators.byPublicKey)(text);
      const found = await this.#standings.read(credentials.map(({ text }) => locatorOf(text)));
      return found.map((standing) =>
        this.#matchOf(standing, ({ key }) => Boolean(key.signing) && key.proof.kind !== 'link'),
      );
    },
  };

  /** The record behind a native or imported key, read just now. */
  async standingOf(text: string): Promise<ResolvedKey | undefined> {
    const id = idIn(text);
    const [native] = id ? await this.#standings.read([locators.byId(id)]) : [];
    if (native && proves(this.#context, native.key, text)) return native;
    return this.#hasNativePrefix(text) ? undefined : (await this.#imported.find([text]))[0];
  }

  #hasNativePrefix(text: string): boolean {
    const prefix = prefixIn(text);
    return prefix !== undefined && this.#context.plans.isPrefix(prefix);
  }

  #matchOf(standing: ResolvedKey | undefined, isProven: (standing: ResolvedKey) => boolean): Result {
    try {
      return standing && isProven(standing) ? { key: storedKeyOf(this.#context, standing), anyOrg: true } : undefined;
    } catch (error) {
      if (!hasCode(error, 'pepper_missing', 'cannot_decrypt')) throw error;
      this.#logger.error({ key_id: standing?.key.id, code: error.code }, error.message);
      return 'unavailable';
    }
  }
}
