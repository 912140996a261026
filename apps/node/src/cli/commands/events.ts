import { setTimeout as sleep } from 'node:timers/promises';
import { isJsonObject, type JsonObject, messageOf } from '@conclave/core';
import type { Command } from 'commander';
import { encodeTime } from 'ulid';
import type { Client } from '../client.ts';
import { calling, remote } from '../command.ts';
import { EXIT, Failure } from '../failure.ts';
import { linesIn } from '../files/text.ts';
import { note, say, textOf } from '../output.ts';
import { parseCount, parseList } from '../values.ts';

const RECONNECT_MS = 500;

interface Event {
  readonly id: string;
  readonly type: string;
  readonly timestamp: string;
  readonly data: JsonObject;
}

/** An event id that sorts before every event from that millisecond on. */
const idAt = (moment: number): string => encodeTime(moment).padEnd(26, '0');

/** When the stream breaks, resumes from the last event through any node. */
async function* follow(client: Client, after: string | undefined): AsyncIterable<Event> {
  let lastId = after;
  let state: 'new' | 'following' | 'lost' = 'new';
  for (; ; await sleep(RECONNECT_MS)) {
    try {
      const response = await client.open('GET /tyk/events', { query: { last_event_id: lastId } });
      lastId ??= idAt(Date.parse(response.headers.date ?? '') || Date.now());
      note(`Following the events at ${client.url}`);
      state = 'following';
      for await (const line of linesIn(response.setEncoding('utf8'))) {
        if (!line.startsWith('data: ')) continue;
        const event = JSON.parse(line.slice('data: '.length)) as Event;
        lastId = event.id;
        yield event;
      }
    } catch (error) {
      if (state === 'new' || (error instanceof Failure && error.exitCode !== EXIT.unreachable)) throw error;
      if (state === 'following') note(`The stream has ended (${messageOf(error)}); trying again`);
      state = 'lost';
    }
  }
}

function describe({ timestamp, type, data }: Event): string {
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
        for await (const event of follow(client, options.after ?? (options.history ? idAt(0) : undefined))) {
          if (options.type && !options.type.some((type) => type.toLowerCase() === event.type.toLowerCase())) continue;
          say(options.json ? JSON.stringify(event) : describe(event));
          if (--left === 0) return;
        }
      }),
    );
}
