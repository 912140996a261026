import { SourceMap, type SourceMapping } from 'node:module';
import type { StoredPlugin } from '@conclave/definitions';
import { unpack } from './unpack.ts';

/** A position in any plugin's bundle. */
const POSITION = /conclave-plugin\/([\w-]+)\/(\d+):(\d+):(\d+)/g;
const MAX_MESSAGE_LENGTH = 2000;

/** The plugin's name and the serial of its bundle, if the stack has a frame of one. */
export function originOf(error: unknown): { readonly name: string; readonly serial: number } | undefined {
  const [[, name, serial] = []] = stackOf(error).matchAll(POSITION);
  return name ? { name, serial: Number(serial) } : undefined;
}

/** A plugin may throw anything, even a value that cannot be made text. */
export function describeThrown(error: unknown): string {
  try {
    if (String(error) === '[object Response]') return 'A Response was thrown; return it instead';
    return String(error).slice(0, MAX_MESSAGE_LENGTH);
  } catch {
    return 'a value that is not an Error';
  }
}

export function stackOf(error: unknown): string {
  return error instanceof Error && typeof error.stack === 'string' ? error.stack : '';
}

/** Turns positions in one bundle into those in its source files. */
export class SourcePositions {
  readonly filename: string;
  readonly #serial: number;
  readonly #plugin: Omit<StoredPlugin, 'code'>;
  #map: SourceMap | null | undefined;

  constructor(plugin: Omit<StoredPlugin, 'code'>, serial: number) {
    this.filename = `conclave-plugin/${plugin.id}/${serial}`;
    this.#serial = serial;
    this.#plugin = plugin;
  }

  within(text: string): string {
    return text.replace(POSITION, (whole, _name, serial, line, column) => {
      const map = Number(serial) === this.#serial ? this.#parsed() : null;
      const entry = map?.findEntry(line - 1, column - 1) as SourceMapping | undefined;
      if (!entry?.originalSource) return whole;
      return `${entry.originalSource}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
    });
  }

  /** The message, and the frames that are the plugin's. */
  stackOf(error: unknown): string {
    const frames = stackOf(error)
      .split('\n')
      .filter((line) => /^\s+at /.test(line) && line.includes(`${this.filename}:`));
    const cause = error instanceof Error && error.cause ? [`Caused by ${describeThrown(error.cause)}`] : [];
    return this.within([describeThrown(error), ...frames, ...cause].join('\n'));
  }

  /** The message and the place, on one line. */
  summaryOf(error: unknown): string {
    const [position] = stackOf(error).match(POSITION) ?? [];
    return describeThrown(error).replace(/\s*\n\s*/g, ' ') + (position ? ` (${this.within(position)})` : '');
  }

  /** Parsed at the first error, since most plugins never have one. */
  #parsed(): SourceMap | null {
    const { sourceMap = '', isCompressed } = this.#plugin;
    try {
      if (this.#map === undefined) this.#map = new SourceMap(JSON.parse(unpack(sourceMap, isCompressed)));
    } catch {
      this.#map = null;
    }
    return this.#map;
  }
}
