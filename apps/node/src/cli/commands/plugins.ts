import type { PluginSummary } from '@conclave/admin';
import type { Command } from 'commander';
import { calling, remote, withExamples } from '../command.ts';
import { type Columns, fieldColumns, note, report, reportList, say } from '../output.ts';
import { addHistoryCommands } from './definition-history.ts';

const COLUMNS: Columns<PluginSummary> = {
  name: ({ id }) => id,
  ...fieldColumns('revision', 'digest'),
  size: ({ bytes }) => `${Math.ceil(bytes / 1024)} KiB`,
  updated: ({ updated_at }) => updated_at,
  ...fieldColumns('apis'),
};

export function addPluginCommands(program: Command): void {
  const plugins = program.command('plugins').description('manage your own code, which `apply` sends to every node');

  withExamples(plugins.command('new <name>'), ['plugins new stamp', 'plugins new stamp --dir gateway'])
    .description('write plugins/NAME.ts, to start from')
    .option('--dir <folder>', 'the folder that you give to `apply`', '.')
    .action(async (name, options) => (await import('./plugins-new.ts')).newPlugin(name, options));

  remote(plugins, 'list', 'list the plugins and the APIs that use them', ['plugins list']).action(
    calling(async (client, options) => {
      const { items, nodes_without_plugins: off } = await client.request('GET /tyk/v1/plugins');
      reportList(options, [items, false], COLUMNS, 'There is no plugin yet. `conclave plugins new` writes one.');
      for (const { id, problem } of items) if (problem) note(`Warning: ${client.url} cannot run ${id}: ${problem}`);
      if (off.length > 0) note(`Warning: plugins do not run on ${off.join(', ')}; set plugins.enabled, or upgrade`);
    }),
  );

  remote(plugins, 'delete <name>', 'delete a plugin that no API uses', ['plugins delete stamp']).action(
    calling(async (client, options, id) => {
      const response = await client.request('DELETE /tyk/v1/plugins/{id}', { path: { id } });
      report(options, response, () =>
        say(`Deleted the plugin ${id}. \`conclave plugins rollback ${id}\` brings it back.`),
      );
    }),
  );
  addHistoryCommands(plugins, { list: 'plugins', noun: 'plugin', one: 'a plugin', id: 'stamp' });
}
