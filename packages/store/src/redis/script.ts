import { Buffer } from 'node:buffer';
import type { Writable } from 'node:stream';
import { messageOf } from '@conclave/core';
import { Command } from 'ioredis';
import { digestOf } from '../digest.ts';
import type { Client } from './clients.ts';

export type Argument = string | number;

/** An argument as a RESP bulk string: https://redis.io/docs/latest/develop/reference/protocol-spec/#bulk-strings */
export function encodeArgument(argument: Argument): string {
  const text = `${argument}`;
  return `$${typeof argument === 'number' ? text.length : Buffer.byteLength(text)}\r\n${text}\r\n`;
}

/** The keys and values of a call, ready to send. */
export interface EncodedCall {
  readonly keyCount: number;
  readonly valueCount: number;
  readonly encoded: string | readonly Buffer[];
  /** The reply is left as bytes. */
  readonly isBinary?: boolean;
}

/** The commands of one tick then share one write, and Redis replies to them in one. */
function holdWrites(stream: Writable | undefined): void {
  if (!stream || stream.writableCorked > 0) return;
  stream.cork();
  process.nextTick(() => stream.uncork());
}

/**
 * A command with pre-encoded arguments. ioredis would pass over each argument several times, and `admit` has hundreds.
 * ioredis's commands also survive until a full collection, so this class releases its text and reply.
 */
class EncodedCommand extends Command {
  #text: string;
  #parts: readonly Buffer[] | undefined;
  #reply: unknown;

  constructor(name: string, script: string, { keyCount, valueCount, encoded, isBinary }: EncodedCall) {
    super(name, [script, 0], isBinary ? {} : { replyEncoding: 'utf8' });
    const head = `*${3 + keyCount + valueCount}\r\n${encodeArgument(name)}${encodeArgument(script)}${encodeArgument(keyCount)}`;
    this.#text = typeof encoded === 'string' ? head + encoded : head;
    this.#parts = typeof encoded === 'string' ? undefined : encoded;
  }

  async sendBy(client: Client): Promise<unknown> {
    holdWrites(client.stream);
    await client.sendCommand(this);
    const reply = this.#reply;
    this.#text = '';
    this.#parts = undefined;
    this.#reply = undefined;
    return reply;
  }

  override toWritable(socket: object): string {
    if (!this.#parts) return this.#text;
    // Joining the parts would block as long as encoding them did.
    for (const part of [this.#text, ...this.#parts]) (socket as Writable).write(part);
    return '';
  }

  override transformReply(reply: Buffer | Buffer[]): string {
    this.#reply = super.transformReply(reply);
    return '';
  }
}

export class Script<Reply> {
  readonly #lua: string;
  readonly #digest: string;

  constructor(lua: string) {
    this.#lua = lua;
    this.#digest = digestOf(lua);
  }

  run(client: Client, keys: readonly string[], values: readonly Argument[]): Promise<Reply> {
    const encoded = [...keys, ...values].map(encodeArgument).join('');
    return this.runEncoded(client, { keyCount: keys.length, valueCount: values.length, encoded });
  }

  async runEncoded(client: Client, call: EncodedCall): Promise<Reply> {
    try {
      return (await new EncodedCommand('evalsha', this.#digest, call).sendBy(client)) as Reply;
    } catch (error) {
      // NOSCRIPT proves that nothing ran, so this is not a blind resend.
      if (!messageOf(error).startsWith('NOSCRIPT')) throw error;
      return (await new EncodedCommand('eval', this.#lua, call).sendBy(client)) as Reply;
    }
  }
}
