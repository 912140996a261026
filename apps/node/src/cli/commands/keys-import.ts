import { type Command, Option } from 'commander';
import { calling, type FieldFlags, remote, withFields } from '../command.ts';
import type { KeyImportOptions } from '../key-import/run.ts';
import { METERING_FLAGS } from '../metering.ts';
import { parseList, parseMoment, parseQuota, parseRate } from '../values.ts';

const DEFAULTS: FieldFlags = {
  tenant: ['--tenant <id>', 'for rows that name none, as with the flags below'],
  prefix: ['--prefix <prefix>', 'what the keys start with'],
  apis: ['--apis <ids>', 'the APIs that they open', parseList],
  plan: ['--plan <id>', 'their plan'],
  owner: ['--owner <id>', 'their owner'],
  scopes: ['--scopes <scopes>', 'their scopes', parseList],
  environment: ['--environment <name>', 'live or test'],
  rate_limit: ['--rate <rate>', 'such as 600/min or "5/min fixed"', parseRate],
  quota: ['--quota <quota>', 'such as 500/month', parseQuota],
  ...METERING_FLAGS,
  expires_at: ['--expires-at <time>', 'such as 2030-01-31', parseMoment],
};

const REMARK = `The file is CSV with a header, as a spreadsheet or database saves it, or JSON Lines.
It needs the column hash, in hex or base64, and may have any field of a key. A row that
is refused stops no other, and one that came before is skipped.

Formats:
  sha256       SHA-256 of the whole key
  hmac-sha256  its HMAC under --hmac-secret-file or CONCLAVE_IMPORT_SECRET
  salted       prefix.env.kid.secret; SHA-256 of salt and secret; needs prefix, key_id, salt
  prefixed     prefix_infix_id_secret and a checksum; SHA-256 of the secret; needs prefix, key_id
  id-secret    id:secret; SHA-256 of the secret or the key; needs key_id`;

export function addKeyImportCommand(keys: Command): void {
  const examples = [
    'keys import keys.csv --format sha256 --tenant acme --apis shop --dry-run',
    'keys import keys.csv --format salted --prefix old --map customer=tenant --ignore notes',
  ];
  const encodings = ['text', 'hex', 'base64'];
  const command = remote(
    keys,
    'import <file>',
    'keep the keys of another system working, from their hashes',
    examples,
    REMARK,
  )
    .addOption(
      new Option('--format <format>', 'how they were hashed')
        .choices(['sha256', 'hmac-sha256', 'salted', 'prefixed', 'id-secret'])
        .makeOptionMandatory(),
    )
    .option('--dry-run', 'check every row, and change nothing')
    .option('--create-tenants', 'make the tenants that rows name and that do not exist')
    .addOption(
      new Option('--date-order <order>', 'of a date such as 01/02/2030, where its column does not show it').choices([
        'dmy',
        'mdy',
      ]),
    )
    .option('--hmac-secret-file <file>', 'holds the secret of hmac-sha256')
    .addOption(new Option('--secret-encoding <form>', 'how that secret is written').choices(encodings))
    .addOption(new Option('--salt-encoding <form>', 'how salts are written').choices(encodings))
    .option('--checksum-length <number>', 'characters after the secret of a prefixed key (default: 6)', Number)
    .option('--map <pairs>', 'read columns as fields: theirs=ours', parseList)
    .option('--ignore <columns>', 'leave these columns out', parseList)
    .option('--encoding <name>', 'of a file that is not Unicode (default: windows-1252)');
  withFields(command, DEFAULTS).action(
    calling<KeyImportOptions>(async (client, options, file) =>
      (await import('../key-import/run.ts')).importKeys(client, file, options, DEFAULTS),
    ),
  );
}
