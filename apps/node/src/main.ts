import { messageOf } from '@conclave/core';
import { Command, InvalidArgumentError } from 'commander';
import { demo } from './commands/demo.ts';
import { init } from './commands/init.ts';
import { migrateCheck } from './commands/migrate.ts';
import { start } from './commands/start.ts';
import { VERSION } from './version.ts';

const START_HELP = `
The config is JSON or YAML, with the fields of tyk.conf and Conclave's own. A file
named tyk.conf takes Tyk's defaults. CONCLAVE_* and TYK_GW_* variables override it.
Every node that starts with the same config joins the same cluster. SIGTERM hands
over, drains and exits.

Examples:
  conclave start --conf conclave.json
  CONCLAVE_LISTEN_PORT=8081 conclave start --conf conclave.json`;

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) > 0 && Number(text) < 65_500) return Number(text);
  throw new InvalidArgumentError('Expected a port number.');
}

const program = new Command('conclave')
  .description('An API gateway that runs as a cluster')
  .version(VERSION)
  .showHelpAfterError('(--help explains the usage)');

program
  .command('start')
  .description('run one node in this process')
  .option('-c, --conf <file>', 'the config file (default: conclave.json, conclave.yaml or tyk.conf here)')
  .addHelpText('after', START_HELP)
  .action(start);

program
  .command('init')
  .description('write a config with a new admin secret')
  .option('-c, --conf <file>', 'the file to write, as JSON or YAML', 'conclave.json')
  .option('--redis <url>', 'use this Redis instead of the embedded store')
  .action(init);

program
  .command('demo')
  .description('run three nodes, a sample upstream, an API and a key on this machine')
  .option('--redis <url>', 'use this Redis instead of the embedded store')
  .option('--port <number>', 'take the first free ports from this one on', parsePort, 8080)
  .action(demo);

program
  .command('migrate')
  .description('move from Tyk')
  .command('check')
  .description('report what of a Tyk installation works the same, differs or is unsupported; changes nothing')
  .option('-c, --conf <file>', "Tyk's config file", 'tyk.conf')
  .option('--json', 'print the findings as JSON')
  .addHelpText(
    'after',
    '\nIt reads the config, the definitions, the policies and Redis, and exits with 1 if anything is unsupported.',
  )
  .action(migrateCheck);

try {
  await program.parseAsync();
  process.exitCode = 0;
} catch (error) {
  console.error(`conclave: ${messageOf(error)}`);
  process.exitCode = 1;
}
// Nothing that a library has left open may hold up the exit; what was printed must get out first.
process.stdout.write('', () => process.stderr.write('', () => process.exit()));
