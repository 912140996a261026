import type { AuditEntry } from '@conclave/store';
import type { Command } from 'commander';
import { calling, limitOf, type Paging, remote, withPaging } from '../command.ts';
import { type Columns, fieldColumns, reportList } from '../output.ts';
import { parseMoment } from '../values.ts';

type Filter = Partial<Record<'tenant' | 'actor' | 'action' | 'object' | 'since' | 'until', string>>;

const COLUMNS: Columns<AuditEntry> = {
  ...fieldColumns('time', 'actor'),
  action: ({ action, outcome }) => (outcome === 'denied' ? `${action} (denied)` : action),
  ...fieldColumns('object', 'tenant', 'address'),
};

export function addAuditCommand(program: Command): void {
  withPaging(
    remote(program, 'audit', 'show who changed what, the newest first', [
      'audit --action key.revoke --since 2030-01-01',
    ]),
  )
    .option('--tenant <id>', 'of this tenant')
    .option('--actor <actor>', 'such as secret or token:7Hq2XbNa')
    .option('--action <action>', 'such as key.revoke, or key for all that is done to keys')
    .option('--object <id>', 'done to this')
    .option('--since <time>', 'from then on', parseMoment)
    .option('--until <time>', 'up to then', parseMoment)
    .action(
      calling<Filter & Paging>(async (client, options) => {
        const { tenant, actor, action, object, since, until } = options;
        const query = { tenant, actor, action, object, since, until };
        reportList(
          options,
          await client.list<AuditEntry>('/tyk/v1/audit', query, limitOf(options)),
          COLUMNS,
          'There is no such entry.',
        );
      }),
    );
}
