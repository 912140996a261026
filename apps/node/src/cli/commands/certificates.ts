import type { CertificateSummary } from '@conclave/admin';
import type { Command } from 'commander';
import { calling, remote } from '../command.ts';
import { type Columns, fieldColumns, note, report, reportList, say } from '../output.ts';

const COLUMNS: Columns<CertificateSummary> = {
  name: ({ names: [first, ...more] }) => (more.length > 0 ? `${first} and ${more.length} more` : first),
  ...fieldColumns('source'),
  status: ({ status, error }) => (error ? `${status}, order failed` : status),
  expires: ({ not_after }) => not_after,
  renews: ({ renews_at }) => renews_at,
  'named by': ({ source, named_by }) => named_by ?? (source === 'stored' ? 'nothing' : null),
  id: ({ source, id }) => (source === 'stored' && id) || null,
};

export function addCertificateCommands(program: Command): void {
  const certificates = program
    .command('certificates')
    .description('see when certificates end, and renew automatic ones');

  remote(certificates, 'list', "list a node's certificates, the soonest to expire first", ['certificates list']).action(
    calling(async (client, options) => {
      const { items, skipped } = await client.request('GET /tyk/v1/certificates');
      reportList(options, [items, false], COLUMNS, 'There is no certificate.');
      for (const { names, error, next_attempt_at } of items)
        if (error) note(`Warning: the order for ${names[0]} failed, and is next tried at ${next_attempt_at}: ${error}`);
      for (const { host, reason } of skipped) note(`Warning: no certificate is ordered for ${host}: ${reason}`);
    }),
  );

  remote(certificates, 'renew <host>', "order a host's automatic certificate now, also after a failure", [
    'certificates renew api.example.com',
  ]).action(
    calling(async (client, options, host) => {
      const response = await client.request('POST /tyk/v1/certificates/{host}/renew', {
        path: { host },
        retry: 'always',
      });
      report(options, response, () =>
        say(
          `The master is ordering a certificate for ${response.host}. \`conclave certificates list\` shows the result.`,
        ),
      );
    }),
  );
}
