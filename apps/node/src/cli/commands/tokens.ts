import type { BodyOf } from '@conclave/client';
import type { JsonObject } from '@conclave/core';
import type { Command } from 'commander';
import { route } from '../client.ts';
import { bodyOf, calling, type FieldFlags, remote, withFields } from '../command.ts';
import { type Columns, fieldColumns, note, report, reportList, say, sayFields } from '../output.ts';
import { resourceActions } from '../resource-actions.ts';
import { EXPIRY_FLAGS, QUIET, type Showing } from './keys.ts';

const FIELDS: FieldFlags = {
  name: ['--name <name>', 'who or what has it'],
  role: ['--role <role>', 'viewer, key_manager or admin', (role) => role.replace('-', '_')],
  tenant: ['--tenant <id>', 'bind it to this tenant'],
  ...EXPIRY_FLAGS,
};

const COLUMNS: Columns<JsonObject> = {
  ...fieldColumns('id', 'name', 'role', 'tenant', 'status'),
  expires: ({ expires_at }) => expires_at,
};

const actions = resourceActions('token', (id) => route`/tyk/v1/tokens/${id}`);

export function addTokenCommands(program: Command): void {
  const tokens = program.command('tokens').description('manage admin tokens');

  const example = 'tokens create --name Monitoring --role viewer --expires-in 1y';
  withFields(remote(tokens, 'create', 'make a token, and show it this once', [example]), FIELDS)
    .option(...QUIET)
    .action(
      calling<Showing>(async (client, options) => {
        const created = await client.request('POST /tyk/v1/tokens', {
          body: bodyOf<BodyOf<'POST /tyk/v1/tokens'>>(options, FIELDS),
        });
        report(options, created, () => {
          if (options.quiet) return say(String(created.token));
          sayFields({ id: created.id, token: created.token });
          note('Store the token now: it is not shown again.');
        });
      }),
    );

  remote(tokens, 'list', 'list the tokens, the newest first', ['tokens list']).action(
    calling(async (client, options) => {
      const { items } = await client.request('GET /tyk/v1/tokens');
      reportList(options, [items, false], COLUMNS, 'There is no token yet. `conclave tokens create` makes one.');
    }),
  );

  remote(tokens, 'get <id>', 'show a token', ['tokens get 7Hq2XbNa']).action(actions.get);

  remote(tokens, 'whoami', 'show the actor, role and tenant of the secret or token in use', ['tokens whoami']).action(
    calling(async (client, options) => {
      const principal = await client.request('GET /tyk/v1/whoami');
      report(options, principal, () => sayFields(principal));
    }),
  );

  remote(tokens, 'revoke <id>', 'end a token for good, and keep its record', ['tokens revoke 7Hq2XbNa']).action(
    calling(async (client, options, id) => {
      const token = await client.request('POST /tyk/v1/tokens/{id}/revoke', { path: { id }, retry: 'always' });
      report(options, token, () => say(`The token ${id} is revoked.`));
    }),
  );

  remote(tokens, 'delete <id>', 'delete a token and its record', ['tokens delete 7Hq2XbNa']).action(actions.delete);
}
