import type { Warning } from './warning.ts';

/** A parsed document, with the line numbers of its fields. */
export interface Source {
  readonly file: string;
  readonly value: unknown;
  /** Warnings about the text, such as a name that is given twice. */
  readonly warnings: readonly Warning[];
  /** The line of the field at a path such as `proxy.target_list[2]`, or of the nearest one around it. */
  lineOf(path: string): number;
}
