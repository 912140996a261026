import { atOnce, isJsonObject, type JsonObject } from '@conclave/core';
import { describeWarning, formatOf, isOwnFormat, readSource, type Source } from '@conclave/definitions';
import { asOpenApi, bundle, isDescription } from '@conclave/gateway';
import { isOas, unwrapped } from '@conclave/tyk';
import type { Client } from '../client.ts';
import { Failure } from '../failure.ts';
import { FORMATS } from '../files/gather.ts';
import { describeProblem, problemsIn, warningProblems } from '../files/problems.ts';
import { convertedDraftOf } from '../new-api/converted-draft.ts';
import type { AddOptions, Draft } from '../new-api/draft.ts';
import { ownDraftOf } from '../new-api/own-draft.ts';
import { holderOf, save } from '../new-api/save.ts';
import { fromDescription, fromFlags, tykDraftOf } from '../new-api/tyk-draft.ts';
import { note, report, say } from '../output.ts';
import { isViewOfOwn } from '../own-format.ts';

interface Input {
  readonly kind: 'flags' | 'description' | 'own' | 'tyk';
  readonly written: JsonObject;
  readonly source?: Source;
  /** The definition's path within a dashboard's export. */
  readonly at: string;
}

interface Choice {
  readonly draft: Draft;
  /** For a cluster that cannot take our format. */
  readonly fallback?: Draft;
  /** Why our format is not used, although it was wanted. */
  readonly obstacle?: string;
}

function noteWarnings(source: Source): void {
  for (const problem of warningProblems(source, '', source.warnings)) note(describeProblem(problem));
}

async function readInput(file: string): Promise<Input> {
  const source = await readSource(file);
  noteWarnings(source);
  const { document, at } = unwrapped(source.value);
  if (!isJsonObject(document)) throw new Failure(`${file}: expected one definition, as an object`);
  if (isViewOfOwn(document))
    throw new Failure(
      `${file} is a read-only view of an API; \`conclave apis get ID\`, without --json, prints all of it`,
    );
  if (isOwnFormat(FORMATS, 'api', document)) {
    if (document.kind === 'plan' || document.kind === 'tenant')
      throw new Failure(`${file} holds a ${document.kind}, not an API; \`conclave apply\` takes it`);
    const written = await formatOf(FORMATS, 'api', document).withFiles?.(source, document, noteWarnings);
    return { kind: 'own', written: written ?? document, source, at };
  }
  const written = isDescription(document) ? atOnce(asOpenApi(await bundle(source, document, noteWarnings))) : document;
  return { kind: 'openapi' in written && !isOas(written) ? 'description' : 'tyk', written, source, at };
}

function choose({ kind, written, source }: Input, options: AddOptions): Choice {
  const file = source?.file ?? '';
  if (kind !== 'description' && (options.validate || options.mock))
    throw new Failure('--validate and --mock go with a plain OpenAPI description');
  if (kind === 'own' && options.tyk) throw new Failure(`${file} is in Conclave's own format; leave out --tyk`);
  if (kind === 'own') return { draft: ownDraftOf(written, file, options) };
  const inTykFormat = (given: AddOptions): Draft => {
    if (kind === 'description') return tykDraftOf(fromDescription(written, file, given), file, given);
    // The upstream must not get the key, whichever format the cluster takes.
    const strips = kind === 'flags' && !given.tyk && !given.keyless;
    return tykDraftOf(strips ? { ...written, strip_auth_data: true } : written, file, given);
  };
  const fallback = inTykFormat(options);
  if (kind === 'tyk' || options.tyk) return { draft: fallback };
  // Our format validates with one field, where the converter would write a route for each operation.
  const unvalidated = options.validate ? inTykFormat({ ...options, validate: undefined }) : fallback;
  const draft = convertedDraftOf(unvalidated, kind === 'description' ? written : undefined, options);
  return typeof draft === 'string'
    ? { draft: fallback, obstacle: `Conclave's own cannot say the same: ${draft}` }
    : { draft, fallback };
}

/** A description's fields are under `openapi` in the API, and at the top of its file. */
function asInFile(text: string, { kind }: Input): string {
  return kind === 'description' ? text.replace(/(^|; )openapi\./g, '$1') : text;
}

/** Adds the file and line to a warning that names a field. */
function located(warning: string, source: Source, at: string): string {
  const [, path, message] = /^([\w$-]+(?:[.[].*?)?): (.*)$/s.exec(warning) ?? [];
  const [problem] = path && message ? warningProblems(source, at, [{ path, message }]) : [];
  return problem ? describeProblem(problem) : `Warning: ${warning}`;
}

function throwLocated(error: unknown, input: Input): never {
  const { source, at } = input;
  if (!source || !(error instanceof Failure) || !error.code?.endsWith('_definition')) throw error;
  for (const problem of problemsIn(source, at, error.code, asInFile(error.message.replace(/^.*?: /, ''), input)))
    note(describeProblem(problem));
  throw new Failure(`${source.file} is refused`);
}

export async function addApi(client: Client, options: AddOptions, file: string | undefined): Promise<void> {
  const input: Input =
    file === undefined ? { kind: 'flags', written: fromFlags(options), at: '' } : await readInput(file);
  const choice = choose(input, options);
  const { id } = choice.draft;
  const holder = await holderOf(client, id);
  if (holder !== 'none' && !options.replace)
    throw new Failure(`there is an API ${id} already; give --replace, or another --id`);

  async function send({ draft, fallback, obstacle }: Choice): Promise<Choice & { response: JsonObject }> {
    try {
      return { draft, obstacle, response: await save(client, draft, holder, options.replace) };
    } catch (error) {
      if (!(fallback && error instanceof Failure && error.code === 'format_not_supported')) throwLocated(error, input);
      return send({ draft: fallback, obstacle: "a node runs an earlier release, which cannot read Conclave's own" });
    }
  }
  const { draft, obstacle, response } = await send(choice);
  if (obstacle) note(`The API is written in Tyk's format, since ${obstacle}.`);
  if (holder === 'tyk' && draft.format === 'conclave' && input.kind !== 'own')
    note(`The API ${id} was in Tyk's format, and is now in Conclave's own. --tyk keeps Tyk's.`);

  const { source, at } = input;
  const warnings = [...(draft.warnings ?? []).map(describeWarning), ...((response.warnings ?? []) as string[])];
  // With --json the warnings are part of the output.
  const hasLines = source && !options.json;
  if (hasLines) for (const warning of warnings) note(located(asInFile(warning, input), source, at));
  report(options, { ...response, warnings: hasLines || warnings.length === 0 ? undefined : warnings }, () =>
    say(
      `The API ${id} is live${draft.path ? ` at ${draft.path}` : ''} in revision ${response.revision}.`,
      draft.access,
    ),
  );
}
