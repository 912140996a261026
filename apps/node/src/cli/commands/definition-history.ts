// The history of APIs, plans and plugins, and the way back to an earlier or a deleted one.
import type { DeletedDefinition, Version } from '@conclave/admin';
import type { Command } from 'commander';
import { calling, remote } from '../command.ts';
import { fieldColumns, report, reportList, say, withName } from '../output.ts';
import { parseCount } from '../values.ts';

export interface HistoryKind {
  /** The command's name. */
  readonly list: 'apis' | 'plans' | 'plugins';
  readonly noun: string;
  /** The noun with its article. */
  readonly one: string;
  /** An id for the examples. */
  readonly id: string;
}

function describeChange(version: Version, at: number, versions: readonly Version[]): string {
  const [before, after] = [versions[at + 1]?.document, version.document];
  if (!after) return 'deleted';
  if (!before) return versions[at + 1] ? 'added again' : 'oldest kept';
  const names = Object.keys({ ...before, ...after });
  return names.filter((name) => JSON.stringify(before[name]) !== JSON.stringify(after[name])).join(', ');
}

export function addHistoryCommands(parent: Command, { list, noun, one, id: example }: HistoryKind): void {
  const segment = list === 'plans' ? 'policies' : list;

  remote(parent, 'history <id>', `list the last 20 versions of ${one}`, [`${list} history ${example}`]).action(
    calling(async (client, options, id) => {
      const { items }: { items: Version[] } = await client.request(`GET /tyk/v1/${segment}/{id}/history`, {
        path: { id },
      });
      const columns = {
        revision: (version: Version) => version.revision,
        time: (version: Version) => version.updated_at,
        actor: (version: Version) => withName(version.actor, version.actor_name),
        change: (version: Version) =>
          list === 'plugins' && version.document
            ? `bundle ${version.document.digest}`
            : describeChange(version, items.indexOf(version), items),
      };
      reportList(options, [items, false], columns, 'It has no history.');
    }),
  );

  remote(parent, 'deleted', `list the last 1,000 deleted ${noun}s, which \`rollback\` brings back`, [
    `${list} deleted`,
  ]).action(
    calling(async (client, options) => {
      const { items } = await client.request(`GET /tyk/v1/deleted/${list}`, { query: { limit: 1000 } });
      const columns = {
        ...fieldColumns('id', 'name'),
        deleted: ({ deleted_at }: DeletedDefinition) => deleted_at,
        by: ({ actor, actor_name }: DeletedDefinition) => withName(actor, actor_name),
      };
      reportList(options, [items, false], columns, `No ${noun} has been deleted.`);
    }),
  );

  const examples = [`${list} rollback ${example}`, `${list} rollback ${example} 12`];
  remote(parent, 'rollback <id>', 'bring back an earlier version', examples)
    .argument('[revision]', 'one from `history` (default: the version before the present one)', parseCount)
    .action(
      calling(async (client, options, id, revision) => {
        const response = await client.request(`POST /tyk/v1/${segment}/{id}/rollback`, {
          path: { id },
          body: { revision: revision === undefined ? undefined : Number(revision) },
          retry: 'always',
        });
        report(options, response, () =>
          say(
            `The ${noun} ${id} is as it was in revision ${response.restored_revision}. This is revision ${response.revision}.`,
          ),
        );
      }),
    );
}
