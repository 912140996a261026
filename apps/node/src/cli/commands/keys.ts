import type { BodyOf } from '@conclave/client';
import type { JsonObject } from '@conclave/core';
import type { KeyView } from '@conclave/keys';
import { type Command, Option } from 'commander';
import {
  bodyOf,
  calling,
  editOf,
  type FieldFlags,
  limitOf,
  type Paging,
  remote,
  withFields,
  withPaging,
  withUnset,
} from '../command.ts';
import { Failure } from '../failure.ts';
import { readStandardInput } from '../files/text.ts';
import { describeMetering, METERING_FLAGS, saySpend } from '../metering.ts';
import { type Columns, fieldColumns, note, report, reportList, say, sayFields } from '../output.ts';
import { describeLimit, parseList, parseMoment, parseObject, parseQuota, parseRate, parseSeconds } from '../values.ts';
import { callingOnKey } from './key-ids.ts';
import { addKeyImportCommand } from './keys-import.ts';

export const EXPIRY_FLAGS: FieldFlags = {
  expires_in_seconds: ['--expires-in <span>', 'such as 90d', parseSeconds],
  expires_at: ['--expires-at <time>', 'such as 2030-01-31', parseMoment],
};

export const LIMIT_FLAGS: FieldFlags = {
  rate_limit: ['--rate <rate>', 'such as 10/s or 600/min, refilled evenly, or "5/min fixed"', parseRate],
  quota: ['--quota <quota>', 'such as 500/month, 1000/day or 50/ever; "500/month soft" rejects nothing', parseQuota],
  ...METERING_FLAGS,
};

export const EDITABLE: FieldFlags = {
  name: ['--name <name>', 'what it is for'],
  description: ['--description <text>', 'more about it'],
  apis: ['--apis <ids>', "the APIs that it opens (default: its plan's, or all of its tenant's)", parseList],
  plan: ['--plan <id>', "its plan (default: its tenant's)"],
  ...LIMIT_FLAGS,
  allowed_ips: ['--allowed-ips <ranges>', 'addresses and CIDR ranges', parseList],
  metadata: ['--metadata <json>', 'an object of your own', parseObject],
  ...EXPIRY_FLAGS,
};

const CREATION: FieldFlags = {
  tenant: ['--tenant <id>', 'whose it is; needed unless the token is bound to one'],
  ...EDITABLE,
  owner: ['--owner <id>', 'a user or group of the tenant'],
  scopes: ['--scopes <scopes>', 'what it may do', parseList],
  environment: ['--environment <name>', 'live (the default) or test'],
};

const VERIFICATION: FieldFlags = {
  api: ['--api <id>', 'it must open this API'],
  scopes: ['--scopes <scopes>', 'it must have these', parseList],
  ip: ['--ip <address>', "the caller's address"],
};

const COLUMNS: Columns<KeyView> = {
  ...fieldColumns('id', 'tenant', 'name', 'owner'),
  // A node of an earlier release gives no effective status.
  status: ({ status, effective_status = status }) => effective_status,
  expires: ({ expires_at }) => expires_at,
  'last used': ({ last_used_at }) => last_used_at,
};

export const QUIET = ['-q, --quiet', 'print nothing but the secret'] as const;

export interface Showing {
  readonly json?: boolean;
  readonly quiet?: boolean;
}

export function sayIssued({ id, key, signing_secret }: JsonObject, quiet?: boolean): void {
  if (quiet) say(...[key, signing_secret].filter((secret) => typeof secret === 'string'));
  else {
    sayFields({ id, key, ...(signing_secret ? { signing_secret } : {}) });
    note('Store the key now: it is not shown again.');
  }
}

function sayKey({ spend, ...key }: KeyView): void {
  sayFields({
    ...key,
    rate_limit: describeLimit(key.rate_limit),
    quota: describeLimit(key.quota),
    ...describeMetering(key),
    limits: key.limits.map(
      (limit) => `${limit.excess ? `${limit.excess} over` : `${limit.remaining} left of`} ${describeLimit(limit)}`,
    ),
  });
  saySpend(spend);
}

function addReadCommands(keys: Command): void {
  type Filter = Record<'tenant' | 'owner' | 'name' | 'search', string> & {
    status?: KeyView['status'];
    revoked?: boolean;
    expiring?: number;
  };
  withPaging(
    remote(keys, 'list', 'list keys, the newest first', ['keys list --tenant acme', 'keys list --expiring 14d']),
  )
    .option('--tenant <id>', 'of this tenant')
    .option('--owner <id>', 'of this owner')
    .option('--search <text>', 'by a key, its display or name, or the name of its tenant, owner, API or plan')
    .option('--name <start>', 'whose name starts so')
    .addOption(
      new Option('--status <status>', 'with this status').choices(['active', 'disabled', 'expired', 'revoked']),
    )
    .option('--revoked', 'revoked ones too')
    .option('--expiring <span>', 'that expire within this span, the soonest first', parseSeconds)
    .action(
      calling<Filter & Paging>(async (client, options) => {
        const { tenant, owner, status, name, revoked, expiring } = options;
        const expires_before = expiring === undefined ? undefined : new Date(Date.now() + expiring * 1000).toJSON();
        const query = { tenant, owner, status, name, include_revoked: revoked, expires_before };
        reportList(
          options,
          await client.list('GET /tyk/v1/keys', { query, search: options.search }, limitOf(options)),
          COLUMNS,
          'There is no such key.',
        );
      }),
    );

  remote(keys, 'get <id>', 'show a key, its use and what is left of its limits', ['keys get 4Fq7TzKd']).action(
    callingOnKey(async (client, options, id) => {
      const key = await client.request('GET /tyk/v1/keys/{id}', { path: { id } });
      report(options, key, () => sayKey(key));
    }),
  );

  const remark = 'Without an argument it reads the key from standard input. It exits with 1 if the key is refused.';
  withFields(
    remote(
      keys,
      'verify [key]',
      'verify a key as the gateway would, and charge nothing',
      ['keys verify --api shop < key.txt'],
      remark,
    ),
    VERIFICATION,
  ).action(
    calling(async (client, options, key: string | undefined) => {
      const body = { key: key ?? (await readStandardInput()).trim(), charge: false, ...bodyOf(options, VERIFICATION) };
      const verdict = await client.request('POST /tyk/v1/keys/verify', {
        body,
        retry: body.charge ? 'never' : 'always',
      });
      const { limits: _, ...fields } = verdict;
      report(options, verdict, () => sayFields(fields));
      if (!verdict.valid) throw new Failure('');
    }),
  );
}

function addIssuingCommands(keys: Command): void {
  const examples = [
    'keys create --tenant acme --name Server --apis shop --quota 500/month',
    'keys create --tenant acme --name CI --expires-in 30d --quiet',
  ];
  withFields(remote(keys, 'create', 'make a key, and show it this once', examples), CREATION)
    .option(...QUIET)
    .action(
      calling<Showing>(async (client, options) => {
        const issued = await client.request('POST /tyk/v1/keys', {
          body: bodyOf<BodyOf<'POST /tyk/v1/keys'>>(options, CREATION),
        });
        report(options, issued, () => sayIssued(issued, options.quiet));
      }),
    );

  const rotation: FieldFlags = {
    overlap_seconds: ['--overlap <span>', 'how long the old key still works (default: not at all)', parseSeconds],
    ...EXPIRY_FLAGS,
  };
  const replacements = [
    ['rotate', 'make a new key with the same settings and counters, and end the old one', ' --overlap 24h', rotation],
    ['regenerate', 'give a key a new secret under the same id; the old one ends at once', '', undefined],
  ] as const;
  for (const [verb, summary, example, fields] of replacements) {
    const command = remote(keys, `${verb} <id>`, summary, [`keys ${verb} 4Fq7TzKd${example}`]).option(...QUIET);
    (fields ? withFields(command, fields) : command).action(
      callingOnKey<Showing>(async (client, options, id) => {
        const issued = await client.request(`POST /tyk/v1/keys/{id}/${verb}`, {
          path: { id },
          body: fields && bodyOf<BodyOf<'POST /tyk/v1/keys/{id}/rotate'>>(options, fields),
        });
        report(options, issued, () => sayIssued(issued, options.quiet));
      }),
    );
  }
}

function addChangingCommands(keys: Command): void {
  withUnset(
    withFields(
      remote(keys, 'edit <id>', 'change a key', [
        'keys edit 4Fq7TzKd --rate 100/min --unset expires_at',
        'keys edit 4Fq7TzKd --budget tokens=100000/day --budget usd=20/month --unset models',
      ]),
      EDITABLE,
    ),
  ).action(
    callingOnKey(async (client, options, id) => {
      const key = await client.request('PATCH /tyk/v1/keys/{id}', {
        path: { id },
        body: editOf<BodyOf<'PATCH /tyk/v1/keys/{id}'>>(options, EDITABLE),
        retry: 'always',
      });
      report(options, key, () => say(`Changed the key ${id}.`));
    }),
  );

  const switches = [
    ['disable', 'stop a key until it is enabled', 'is disabled'],
    ['enable', 'let a disabled key work again', 'is enabled'],
    ['reset-quota', "reset a key's quotas and budgets", 'has its whole quota again'],
  ] as const;
  for (const [verb, summary, state] of switches) {
    remote(keys, `${verb} <id>`, summary, [`keys ${verb} 4Fq7TzKd`]).action(
      callingOnKey(async (client, options, id) => {
        const key = await client.request(`POST /tyk/v1/keys/{id}/${verb}`, { path: { id }, retry: 'always' });
        report(options, key, () => say(`The key ${id} ${state}.`));
      }),
    );
  }

  remote(keys, 'revoke <id>', 'end a key for good, and keep its record', [
    'keys revoke 4Fq7TzKd --reason "in a public repository"',
  ])
    .option('--reason <text>', 'why')
    .action(
      callingOnKey<{ reason?: string }>(async (client, options, id) => {
        const key = await client.request('POST /tyk/v1/keys/{id}/revoke', {
          path: { id },
          body: { reason: options.reason },
          retry: 'always',
        });
        report(options, key, () => say(`The key ${id} ${key.already_revoked ? 'was revoked already' : 'is revoked'}.`));
      }),
    );

  remote(keys, 'delete <id>', 'delete a key and its record', ['keys delete 4Fq7TzKd']).action(
    callingOnKey(async (client, options, id) =>
      report(options, await client.request('DELETE /tyk/v1/keys/{id}', { path: { id } }), () =>
        say(`Deleted the key ${id}.`),
      ),
    ),
  );
}

export function addKeyCommands(program: Command): void {
  const keys = program.command('keys').description('make, change, end and import API keys');
  addIssuingCommands(keys);
  addReadCommands(keys);
  addChangingCommands(keys);
  addKeyImportCommand(keys);
}
