import type { JsonObject } from '@conclave/core';
import type { Command } from 'commander';
import type { Client } from '../client.ts';
import { calling } from '../command.ts';
import { dependentsOf, noteDependents } from '../dependents.ts';
import { report, say } from '../output.ts';

interface Deletion {
  readonly list: 'apis' | 'plans';
  readonly noun: string;
  /** Throws if there is no such definition. */
  read(client: Client, id: string): Promise<unknown>;
  remove(client: Client, id: string): Promise<JsonObject>;
  describe(id: string, response: JsonObject): string;
}

/** Makes `command` delete an API or a plan, and name what that breaks. */
export function deletingDefinition(command: Command, { list, noun, read, remove, describe }: Deletion): void {
  command.option('--dry-run', 'only name what depends on it').action(
    calling<{ dryRun?: boolean }>(async (client, options, id) => {
      if (options.dryRun) await read(client, id);
      // Counted first, since the deletion also takes an API out of its version set.
      const dependents = await dependentsOf(client, { [list]: [id] });
      const response = options.dryRun ? { id, dry_run: true } : await remove(client, id);
      report(options, { ...response, dependents }, () =>
        say(options.dryRun ? 'Nothing was changed.' : describe(id, response)),
      );
      noteDependents(dependents, `these ${options.dryRun ? 'depend' : 'depended'} on the ${noun} ${id}:`);
    }),
  );
}
