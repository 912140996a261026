import { type Preview as Applied, type Dependents, MAX_APPLY_BYTES } from '@conclave/admin';
import { describeDefinitionWarning, withoutSecrets } from '@conclave/definitions';
import type { Client } from '../client.ts';
import { connect, type RemoteOptions } from '../command.ts';
import { dependentsOf, noteDependents } from '../dependents.ts';
import { EXIT, Failure } from '../failure.ts';
import { type Found, gather } from '../files/gather.ts';
import {
  describeProblem,
  type Problem,
  problemAt,
  problemOfFile,
  problemsIn,
  warningProblems,
} from '../files/problems.ts';
import { count, note, report, say } from '../output.ts';
import { takesOwnFormat } from '../own-format.ts';

const MAX_VALUE = 2000;
const SIGNS = { added: '+', modified: '~', deleted: '-' };

interface ApplyOptions extends RemoteOptions {
  readonly values?: readonly string[];
  readonly prune?: boolean;
  readonly dryRun?: boolean;
  readonly exitCode?: boolean;
}

function stopOn(problems: readonly Problem[]): void {
  for (const problem of problems) note(describeProblem(problem));
  const errors = problems.filter(({ severity }) => severity === 'error').length;
  if (errors > 0) throw new Failure(`${count(errors, 'error')}; nothing was changed`);
}

async function readFolder(folder: string, { prune, values }: ApplyOptions): Promise<[Found[], warnings: Problem[]]> {
  const { found, problems, skipped } = await gather([folder], { values, withPlugins: true });
  const definitions = found.filter(({ kind }) => kind !== 'config' && kind !== 'openapi');
  const plain = 'is a plain OpenAPI description; name it under openapi in an API, or make an API of it with `apis add`';
  stopOn([
    ...problems,
    // A skipped file may be a definition, which --prune would then delete.
    ...skipped.map((problem): Problem => (prune ? { ...problem, severity: 'error' } : problem)),
    ...found.filter(({ kind }) => kind === 'openapi').map(({ source }) => problemAt(source, '', plain)),
  ]);
  if (definitions.length === 0) throw new Failure(`${folder} holds no API and no policy`);
  return [definitions, [...problems, ...skipped]];
}

interface Prepared {
  readonly preview: Applied;
  readonly plans: ReadonlySet<string>;
  commit(): Promise<Applied>;
  /** Of what `applied` deletes. */
  dependentsOf(applied: Applied): Promise<Dependents | undefined>;
}

function requireFitting(body: { readonly plugins: object[] | undefined }): void {
  const sizeOf = (part: object): number => Buffer.byteLength(JSON.stringify(part));
  const all = sizeOf(body);
  if (all <= MAX_APPLY_BYTES) return;
  const ofPlugins = sizeOf(body.plugins ?? []);
  const mib = (bytes: number): string => `${Math.ceil(bytes / 1024 / 1024)} MiB`;
  throw new Failure(
    `the folder makes ${mib(all)}, of which plugins are ${mib(ofPlugins)}, and the limit is ${mib(MAX_APPLY_BYTES)}; apply it in parts`,
  );
}

/** Makes a dry run and throws if anything is rejected. */
async function previewApply(folder: string, options: ApplyOptions): Promise<Prepared> {
  const [definitions, ofFiles] = await readFolder(folder, options);
  const client: Client = await connect(options);
  const documents = (kind: Found['kind']): object[] | undefined => {
    const some = definitions.filter((found) => found.kind === kind).map(({ document }) => document);
    return some.length > 0 ? some : undefined;
  };
  const body = {
    apis: documents('api'),
    policies: documents('policy'),
    plugins: documents('plugin'),
    tenants: documents('tenant'),
    prune: options.prune,
  };
  requireFitting(body);
  // A node of an earlier release would not reject our format, but misread it.
  if (definitions.some(({ isOwn }) => isOwn) && !(await takesOwnFormat(client)))
    throw new Failure(
      `${client.url} runs an earlier release, which cannot read Conclave's own format; nothing was changed`,
    );
  const send = async (dry_run: boolean): Promise<Applied> => {
    const response = await client.call<Applied>('POST /tyk/v1/apply', { body: { ...body, dry_run }, repeatable: true });
    // Warnings about definitions are printed separately, with their line numbers.
    const printed = new Set(response.definition_warnings?.map(describeDefinitionWarning));
    const warnings = options.json
      ? [...ofFiles.map(describeProblem), ...(response.warnings ?? [])]
      : (response.warnings ?? []).filter((warning) => !printed.has(warning));
    const changes = response.changes.map((change) => ({
      ...change,
      differences: change.differences?.map(withoutSecrets),
    }));
    return { ...response, changes, warnings: warnings.length > 0 ? warnings : undefined };
  };
  const preview = await send(true);
  const byName = new Map(definitions.map((found) => [`${found.kind} ${found.id}`, found]));
  const foundFor = ({ kind, id }: { kind: string; id: string }): Found => byName.get(`${kind} ${id}`) as Found;
  const refusals = preview.refusals.flatMap(({ kind, id, code, error }) => {
    // What --prune would delete has no file.
    if (!byName.has(`${kind} ${id}`)) return problemOfFile(`${kind} ${id}`, error);
    const { source, at } = foundFor({ kind, id });
    const detail = code === 'plugins_disabled' ? error.replace(': ', '; ') : error.replace(/^.*?: /, '');
    return kind === 'plugin' ? problemOfFile(source.file, detail) : problemsIn(source, at, code, detail);
  });
  const refused = new Set(refusals.map(({ file, line, path }) => `${file}:${line}:${path}`));
  const warnings = (preview.definition_warnings ?? [])
    .flatMap((warning) => warningProblems(foundFor(warning).source, foundFor(warning).at, [warning]))
    .filter(({ file, line, path }) => !refused.has(`${file}:${line}:${path}`));
  stopOn([...warnings, ...refusals]);
  const plans = new Set(definitions.flatMap(({ kind, id, isOwn }) => (kind === 'policy' && isOwn ? [id] : [])));
  const deleted = ({ changes }: Applied, wanted: string): string[] =>
    changes.flatMap(({ kind, id, action }) => (kind === wanted && action === 'deleted' ? [id] : []));
  return {
    preview,
    plans,
    commit: () => send(false),
    dependentsOf: (applied) =>
      dependentsOf(client, { apis: deleted(applied, 'api'), plans: deleted(applied, 'policy') }),
  };
}

/** `plans` are the ids of the policies that are written as `kind: plan`. */
function sayChanges({ changes }: Applied, plans: ReadonlySet<string>): string {
  const shown = (value: unknown): string => {
    const text = JSON.stringify(value) ?? '(none)';
    return text.length > MAX_VALUE ? `${text.slice(0, MAX_VALUE)}…` : text;
  };
  for (const { action, kind, id, differences = [] } of changes) {
    say(
      `${SIGNS[action]} ${kind === 'policy' && (action === 'deleted' ? plans.size > 0 : plans.has(id)) ? 'plan' : kind} ${id}`,
      ...differences.map(({ path, before, after }) => `    ${path}: ${shown(before)} -> ${shown(after)}`),
    );
  }
  return Object.keys(SIGNS)
    .map((action) => `${changes.filter((change) => change.action === action).length} ${action}`)
    .join(', ');
}

export async function diff(folder: string, options: ApplyOptions): Promise<void> {
  const { preview, plans, dependentsOf } = await previewApply(folder, options);
  const differs = preview.changes.length > 0;
  const dependents = await dependentsOf(preview);
  report(options, { ...preview, dependents }, () =>
    say(
      differs
        ? `Against revision ${preview.revision}: ${sayChanges(preview, plans)}.`
        : `Nothing differs from revision ${preview.revision}.`,
    ),
  );
  noteDependents(dependents, 'these now depend on what would be deleted:');
  if (differs && options.exitCode) throw new Failure('', EXIT.differs);
}

export async function apply(folder: string, options: ApplyOptions): Promise<void> {
  if (options.dryRun) return diff(folder, options);
  const { commit, plans, dependentsOf } = await previewApply(folder, options);
  const applied = await commit();
  const dependents = await dependentsOf(applied);
  report(options, { ...applied, dependents }, () =>
    say(
      applied.changes.length > 0
        ? `Revision ${applied.revision} is live: ${sayChanges(applied, plans)}.`
        : `Nothing differs from revision ${applied.revision}.`,
    ),
  );
  noteDependents(dependents, 'these still depend on what was deleted:');
}
