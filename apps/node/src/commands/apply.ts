import type { Edited } from '@conclave/definitions';
import type { Client } from '../cli/client.ts';
import { connect, type RemoteOptions } from '../cli/command.ts';
import { EXIT, Failure } from '../cli/failure.ts';
import { count, note, report, say } from '../cli/output.ts';
import { describeFault, type Fault, faultAt, faultsIn, typosIn } from '../files/faults.ts';
import { type Found, gather } from '../files/gather.ts';

const MAX_VALUE = 100;
const SIGNS = { added: '+', modified: '~', deleted: '-' };

interface ApplyOptions extends RemoteOptions {
  readonly prune?: boolean;
  readonly dryRun?: boolean;
  readonly exitCode?: boolean;
}

interface Applied {
  readonly revision: number;
  readonly changes: readonly (Edited & { differences?: { path: string; before?: unknown; after?: unknown }[] })[];
  readonly refusals: readonly { kind: string; id: string; code: string; error: string }[];
}

function stopOn(faults: readonly Fault[]): void {
  for (const fault of faults) note(describeFault(fault));
  const errors = faults.filter(({ severity }) => severity === 'error').length;
  if (errors > 0) throw new Failure(`${count(errors, 'error')}; nothing was changed`);
}

async function readFolder(folder: string, prune: boolean | undefined): Promise<Found[]> {
  const { found, faults } = await gather([folder]);
  const definitions = found.filter(({ kind }) => kind === 'api' || kind === 'policy');
  const plain =
    'is a plain OpenAPI description; make a definition of it with `apis add`, and save that with `apis get`';
  stopOn([
    // A file that is passed over may be a definition, which would then be deleted.
    ...faults.map((fault): Fault => (prune ? { ...fault, severity: 'error' } : fault)),
    ...found.filter(({ kind }) => kind === 'openapi').map(({ source }) => faultAt(source, '', plain)),
    ...definitions.flatMap(typosIn),
  ]);
  if (definitions.length === 0) throw new Failure(`${folder} holds no API and no policy`);
  return definitions;
}

/** Gives the answer of a dry run that refuses nothing, and a way to do it in earnest. */
async function rehearse(folder: string, options: ApplyOptions): Promise<[Applied, () => Promise<Applied>]> {
  const definitions = await readFolder(folder, options.prune);
  const client: Client = await connect(options);
  const documents = (kind: Found['kind']): object[] | undefined => {
    const some = definitions.filter((found) => found.kind === kind).map(({ document }) => document);
    return some.length > 0 ? some : undefined;
  };
  const body = { apis: documents('api'), policies: documents('policy'), prune: options.prune };
  const send = (dry_run: boolean): Promise<Applied> =>
    client.call('POST /tyk/v1/apply', { body: { ...body, dry_run }, repeatable: true });
  const preview = await send(true);
  stopOn(
    preview.refusals.flatMap(({ kind, id, code, error }) => {
      const { source, at } = definitions.find((found) => found.kind === kind && found.id === id) as Found;
      return faultsIn(source, at, code, error.replace(/^.*?: /, ''));
    }),
  );
  return [preview, () => send(false)];
}

function sayChanges({ changes }: Applied): string {
  const shown = (value: unknown): string => {
    const text = JSON.stringify(value) ?? '(none)';
    return text.length > MAX_VALUE ? `${text.slice(0, MAX_VALUE)}…` : text;
  };
  for (const { action, kind, id, differences = [] } of changes) {
    say(
      `${SIGNS[action]} ${kind} ${id}`,
      ...differences.map(({ path, before, after }) => `    ${path}: ${shown(before)} -> ${shown(after)}`),
    );
  }
  return Object.keys(SIGNS)
    .map((action) => `${changes.filter((change) => change.action === action).length} ${action}`)
    .join(', ');
}

export async function diff(folder: string, options: ApplyOptions): Promise<void> {
  const [preview] = await rehearse(folder, options);
  const differs = preview.changes.length > 0;
  report(options, preview, () =>
    say(
      differs
        ? `Against revision ${preview.revision}: ${sayChanges(preview)}.`
        : `Nothing differs from revision ${preview.revision}.`,
    ),
  );
  if (differs && options.exitCode) throw new Failure('', EXIT.differs);
}

export async function apply(folder: string, options: ApplyOptions): Promise<void> {
  if (options.dryRun) return diff(folder, options);
  const [, commit] = await rehearse(folder, options);
  const applied = await commit();
  report(options, applied, () =>
    say(
      applied.changes.length > 0
        ? `Revision ${applied.revision} is live: ${sayChanges(applied)}.`
        : `Nothing differs from revision ${applied.revision}.`,
    ),
  );
}
