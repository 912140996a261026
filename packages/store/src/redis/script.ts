import { messageOf } from '@conclave/core';
import { digestOf } from '../digest.ts';
import type { Client } from './clients.ts';

export type Argument = string | number;

export class Script<Reply> {
  readonly #lua: string;
  readonly #digest: string;

  constructor(lua: string) {
    this.#lua = lua;
    this.#digest = digestOf(lua);
  }

  async run(client: Client, keys: readonly string[], values: readonly Argument[]): Promise<Reply> {
    const words = [keys.length, ...keys, ...values];
    try {
      return (await client.call('evalsha', [this.#digest, ...words])) as Reply;
    } catch (error) {
      // NOSCRIPT proves that nothing ran, so this is not a blind resend.
      if (!messageOf(error).startsWith('NOSCRIPT')) throw error;
      return (await client.call('eval', [this.#lua, ...words])) as Reply;
    }
  }
}
