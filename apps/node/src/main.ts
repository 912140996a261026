import { messageOf } from '@conclave/core';
import { Command } from 'commander';
import { Failure } from './cli/failure.ts';
import { keepHeapSmall } from './server/heap.ts';
import { VERSION } from './version.ts';

const START_HELP = `
The config is JSON or YAML, with the fields of tyk.conf and Conclave's own. A file
named tyk.conf takes Tyk's defaults. CONCLAVE_* and TYK_GW_* variables override it.
Every node that starts with the same config joins the same cluster. SIGTERM hands
over, drains and exits.

Examples:
  conclave start --conf conclave.json
  conclave start --watch
  CONCLAVE_LISTEN_PORT=8081 conclave start --conf conclave.json`;

const program = new Command('conclave')
  .description('An API gateway that runs as a cluster')
  .version(VERSION)
  .showHelpAfterError('(--help explains the usage)');

program
  .command('start')
  .description('run one node in this process')
  .option('-c, --conf <file>', 'the config file (default: conclave.json, conclave.yaml or tyk.conf here)')
  .option('--watch', 'apply the files in app_path and policy_path whenever one is saved')
  .addHelpText('after', START_HELP)
  .action(async (options) => {
    // First, since loading the node would already grow the heap.
    const loaded = keepHeapSmall();
    await (await import('./server/start.ts')).start(options, loaded);
  });

// `start` loads no other command's code, and the other commands do not load the server.
if (process.argv[2] !== 'start') (await import('./cli/program.ts')).addCommands(program);

try {
  await program.parseAsync();
} catch (error) {
  if (messageOf(error)) console.error(`conclave: ${messageOf(error)}`);
  process.exitCode = error instanceof Failure ? error.exitCode : 1;
}
// Exit even if a library has left a handle open, but flush the output first.
process.stdout.write('', () => process.stderr.write('', () => process.exit()));
