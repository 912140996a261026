import type { JsonObject } from '@conclave/core';
import { type Command, Option } from 'commander';
import { Client } from './client.ts';
import { type ConnectionOptions, connectionOf } from './connection.ts';
import { Failure } from './failure.ts';
import { parseCount, parseList, parseObject, parseSeconds } from './values.ts';

const CONNECTION = 'Connection:';
const DEFAULT_LIMIT = 100;

export interface RemoteOptions extends ConnectionOptions {
  readonly json?: boolean;
}

export interface Paging {
  readonly limit: number;
  readonly all?: boolean;
}

/** Flags that each give one field of a request's body, by the field's name. */
export type FieldFlags = Readonly<
  Record<string, readonly [flags: string, help: string, parse?: (text: string, before: unknown) => unknown]>
>;

export function withExamples(command: Command, examples: readonly string[], remark?: string): Command {
  const lines = examples.map((example) => `  conclave ${example}`);
  return command.addHelpText('after', [...(remark ? ['', remark] : []), '', 'Examples:', ...lines].join('\n'));
}

export function withConnection(command: Command): Command {
  const options = [
    new Option('-u, --url <urls>', 'admin APIs to try in turn (CONCLAVE_URL)').argParser<string[]>(parseList),
    new Option('-t, --token <token>', 'an admin token or the secret (CONCLAVE_TOKEN, which other users cannot see)'),
    new Option('--secret <secret>', 'the same as --token'),
    new Option('-c, --conf <file>', "take both from a node's config (default: the one here)"),
    new Option('--ca <file>', 'trust this authority'),
    new Option('--insecure', "do not check the node's certificate, as when it has expired"),
    new Option('--cert <file>', 'a client certificate'),
    new Option('--key <file>', 'its private key'),
    new Option('--timeout <span>', 'how long a node may be silent').argParser(parseSeconds).default(60, '60s'),
  ];
  for (const option of options) command.addOption(option.helpGroup(CONNECTION));
  return command;
}

/** A command that calls the admin API. */
export function remote(
  parent: Command,
  usage: string,
  summary: string,
  examples: readonly string[],
  remark?: string,
): Command {
  const command = parent.command(usage).description(summary).option('--json', 'print JSON, for scripts');
  return withExamples(withConnection(command), examples, remark);
}

export async function connect(options: ConnectionOptions): Promise<Client> {
  return new Client(await connectionOf(options, process.env));
}

/** An action that gets a client, the options and then the arguments. */
export function calling<Options = object>(
  run: (client: Client, options: Options & RemoteOptions, ...words: [string, string, ...string[]]) => Promise<void>,
): (this: Command) => Promise<void> {
  return async function (this: Command) {
    const options = this.opts<Options & RemoteOptions>();
    await run(await connect(options), options, ...(this.processedArgs as [string, string]));
  };
}

export function withPaging(command: Command): Command {
  return command
    .option('--limit <number>', 'show at most so many', parseCount, DEFAULT_LIMIT)
    .option('--all', 'show all');
}

export const limitOf = ({ limit, all }: Paging): number => (all ? Infinity : limit);

export function withFields(command: Command, fields: FieldFlags): Command {
  for (const [flags, help, parse] of Object.values(fields)) {
    const option = new Option(flags, help);
    command.addOption(parse ? option.argParser(parse) : option);
  }
  return command.option('--data <json>', 'further fields, as the admin API takes them', parseObject);
}

export function withUnset(command: Command): Command {
  return command.option('--unset <fields>', 'remove these fields, named as the JSON has them', parseList);
}

/** The body that the flags of `withFields` and `withUnset` describe. It is the user's, so only the node checks it. */
export function bodyOf<Body = JsonObject>(options: object, fields: FieldFlags): Body {
  const { data, unset = [], ...given } = options as { data?: JsonObject; unset?: string[] } & JsonObject;
  const flagged = Object.entries(fields).map(([name, [flags]]) => [name, given[new Option(flags).attributeName()]]);
  const removed = unset.map((name) => [name.replaceAll('-', '_'), null]);
  return { ...data, ...Object.fromEntries([...removed, ...flagged.filter(([, value]) => value !== undefined)]) };
}

export function editOf<Body = JsonObject>(options: object, fields: FieldFlags): Body {
  const body = bodyOf(options, fields);
  if (Object.keys(body).length === 0) throw new Failure('there is nothing to change; --help lists the fields');
  return body as Body;
}
