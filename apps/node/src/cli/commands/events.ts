import type { ClusterEvent } from '@conclave/client';
import { isJsonObject } from '@conclave/core';
import type { Command } from 'commander';
import type { Client } from '../client.ts';
import { calling, remote } from '../command.ts';
import { note, say, textOf } from '../output.ts';
import { parseCount, parseList } from '../values.ts';

function follow(client: Client, after: string | undefined): AsyncIterable<ClusterEvent> {
  let isFollowing = false;
  return client.events({
    after,
    onConnect(url) {
      note(`Following the events at ${url}`);
      isFollowing = true;
    },
    onError({ message }) {
      if (isFollowing) note(`The stream has ended (${message}); trying again`);
      isFollowing = false;
    },
  });
}

function describe({ timestamp, type, data }: ClusterEvent): string {
  const short = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(short);
    return isJsonObject(value) && 'id' in value
      ? [value.action, value.kind, value.id].filter(Boolean).join(' ')
      : value;
  };
  const fields = Object.entries(data).map(([name, value]) => `${name}: ${textOf(short(value))}`);
  return `${textOf(timestamp)}  ${type}  ${fields.join('; ')}`;
}

export function addEventsCommand(program: Command): void {
  remote(program, 'events', "follow the cluster's events until Ctrl-C", [
    'events',
    'events --type MasterChanged --count 1 --json',
  ])
    .option('--after <id>', 'start after this event, not now')
    .option('--history', 'start with the oldest event that is kept')
    .option('--type <types>', 'only these', parseList)
    .option('--count <number>', 'end after so many', parseCount)
    .action(
      calling<{ after?: string; history?: boolean; type?: string[]; count?: number }>(async (client, options) => {
        let left = options.count ?? Infinity;
        for await (const event of follow(client, options.after ?? (options.history ? 'oldest' : undefined))) {
          if (options.type && !options.type.some((type) => type.toLowerCase() === event.type.toLowerCase())) continue;
          say(options.json ? JSON.stringify(event) : describe(event));
          if (--left === 0) return;
        }
      }),
    );
}
