// A plugin's lines in the node's log.
import { Console } from 'node:console';
import { Writable } from 'node:stream';
import type { JsonObject, Logger } from '@conclave/core';
import type { Log } from '@conclave/plugin/runtime';
import { describeThrown, type SourcePositions } from '../modules/stack.ts';

const MAX_LENGTH = 16 * 1024;
const SHORTEST_CONCEALED = 6;
/** A plugin that fails on every request must not fill the log. The metric counts them all. */
const MAX_FAILURES_PER_SECOND = 10;

/** Which request a line is about. */
export interface LogScope {
  readonly fields?: JsonObject;
  /** The caller's credentials. */
  readonly secrets?: readonly (string | undefined)[];
}

export class PluginLog {
  readonly #plugin: string;
  readonly #logger: Logger;
  readonly #conceal: (text: string) => string;
  readonly #positions: SourcePositions;
  #second = 0;
  #failures = 0;

  constructor(plugin: string, logger: Logger, conceal: (text: string) => string, positions: SourcePositions) {
    this.#plugin = plugin;
    this.#logger = logger;
    this.#conceal = conceal;
    this.#positions = positions;
  }

  /** `ctx.log` */
  scoped(scope: LogScope): Log {
    const at = (level: keyof Log): Log['info'] => {
      return (message, fields) => {
        const own = fields === undefined ? {} : { fields: this.#plain(fields, scope) };
        this.#logger[level](
          { plugin: this.#plugin, ...scope.fields, ...own },
          this.clean(this.#textOf(message), scope),
        );
      };
    };
    return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
  }

  /** The process's own would write lines that are not JSON, with secrets in them. */
  console(): Console {
    const { info, error } = this.scoped({});
    const streamTo = (log: Log['info']): Writable =>
      new Writable({
        decodeStrings: false,
        write(text: string, _encoding, done) {
          log(text.trimEnd());
          done();
        },
      });
    return new Console({ stdout: streamTo(info), stderr: streamTo(error) });
  }

  failure(message: string, error: unknown, scope: LogScope): void {
    const second = Math.floor(performance.now() / 1000);
    if (second !== this.#second) [this.#second, this.#failures] = [second, 0];
    if (++this.#failures > MAX_FAILURES_PER_SECOND) return;
    const stack = this.clean(this.#positions.stackOf(error), scope);
    this.#logger.error({ plugin: this.#plugin, ...scope.fields, stack }, message);
  }

  /** With the source's positions, and no secret. It is cut last, or the start of a secret could remain. */
  clean(text: string, { secrets = [] }: LogScope): string {
    let concealed = this.#conceal(this.#positions.within(text.slice(0, 4 * MAX_LENGTH)));
    for (const secret of secrets)
      if (secret && secret.length >= SHORTEST_CONCEALED) concealed = concealed.replaceAll(secret, '(credential)');
    return concealed.slice(0, MAX_LENGTH);
  }

  #textOf(message: unknown): string {
    if (typeof message === 'string') return message;
    return message instanceof Error
      ? this.#positions.stackOf(message)
      : (this.#jsonOf(message) ?? describeThrown(message));
  }

  #jsonOf(value: unknown): string | undefined {
    try {
      return JSON.stringify(value, (_, part) => {
        if (part instanceof Error) return this.#positions.stackOf(part);
        return typeof part === 'bigint' ? String(part) : part;
      });
    } catch {
      return undefined;
    }
  }

  /** Fields that were cut, or cannot be JSON, become text. */
  #plain(fields: unknown, scope: LogScope): unknown {
    const text = this.clean(this.#jsonOf(fields) ?? 'They are not JSON', scope);
    try {
      return JSON.parse(text);
    } catch {
      return text;
    }
  }
}
