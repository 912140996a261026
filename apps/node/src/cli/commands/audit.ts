import type { AuditEntry } from '@conclave/admin';
import type { Command } from 'commander';
import { calling, limitOf, type Paging, remote, withPaging } from '../command.ts';
import { type Columns, fieldColumns, reportList, withName } from '../output.ts';
import { parseEnd, parseMoment } from '../values.ts';

type Filter = Partial<Record<'tenant' | 'actor' | 'action' | 'object' | 'since' | 'until' | 'search', string>>;

const COLUMNS: Columns<AuditEntry> = {
  ...fieldColumns('time'),
  actor: ({ actor, actor_name }) => withName(actor, actor_name),
  action: ({ action, attempted, outcome }) => (outcome === 'denied' ? `${attempted ?? action} (denied)` : action),
  object: ({ object, object_name }) => withName(object, object_name),
  ...fieldColumns('tenant', 'address'),
};

export function addAuditCommand(program: Command): void {
  withPaging(
    remote(program, 'audit', 'show who changed what, the newest first', [
      'audit --action key.revoke --since 2030-01-01',
    ]),
  )
    .option('--tenant <id>', 'of this tenant')
    .option('--actor <actor>', 'such as secret or token:7Hq2XbNa')
    .option('--action <action>', 'such as key.revoke, or a kind such as plan, or a verb such as revoke')
    .option('--object <id>', 'done to this')
    .option('--search <text>', 'done to or by what has this name, id or secret')
    .option('--since <time>', 'from then on', parseMoment)
    .option('--until <time>', 'up to the end of that day, minute or second', parseEnd)
    .action(
      calling<Filter & Paging>(async (client, options) => {
        const { tenant, actor, action, object, since, until } = options;
        const query = { tenant, actor, action, object, since, until };
        reportList(
          options,
          await client.list('GET /tyk/v1/audit', { query, search: options.search }, limitOf(options)),
          COLUMNS,
          'There is no such entry.',
        );
      }),
    );
}
