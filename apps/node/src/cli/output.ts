// Results go to standard output; warnings and progress go to standard error.
import { isJsonObject } from '@conclave/core';

const MAX_CELL = 60;

export type Columns<Item> = Readonly<Record<string, (item: Item) => unknown>>;

/** Strips control characters, so that a user's text cannot send escape sequences to the terminal. */
export function plain(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, ' ');
}

export function say(...lines: string[]): void {
  if (lines.length > 0) console.log(lines.map(plain).join('\n'));
}

export function note(text: string): void {
  console.error(plain(text));
}

export function sayJson(value: unknown): void {
  console.log(JSON.stringify(value, null, 2));
}

export function count(amount: number, one: string, many = `${one}s`): string {
  return `${amount.toLocaleString('en')} ${amount === 1 ? one : many}`;
}

/** An id is never cut, so it comes first. A node of an earlier release gives no name. */
export function withName(id: string, name: string | null | undefined): string {
  return name && name !== id ? `${id} (${name})` : id;
}

export function textOf(value: unknown): string {
  if (Array.isArray(value) && value.length > 0) return value.map(textOf).join(', ');
  if (typeof value === 'object' && value !== null) return Object.keys(value).length > 0 ? JSON.stringify(value) : '-';
  return String(value ?? '').replace(/^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)\.\d+Z$/, '$1Z') || '-';
}

function align(rows: readonly string[][]): string[] {
  const widths: number[] = [];
  for (const row of rows) for (const [at, cell] of row.entries()) widths[at] = Math.max(widths[at] ?? 0, cell.length);
  return rows.map((row) =>
    row
      .map((cell, at) => cell.padEnd(widths[at] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

/** Columns that each show the field of their name. */
export function fieldColumns<Name extends string>(...names: Name[]): Columns<Partial<Record<Name, unknown>>> {
  return Object.fromEntries(names.map((name) => [name, (item) => item[name]]));
}

/** The first column is an id, and is never cut. */
export function sayTable<Item>(items: readonly Item[], columns: Columns<Item>): void {
  const cut = (text: string, at: number): string =>
    at > 0 && text.length > MAX_CELL ? `${text.slice(0, MAX_CELL - 1)}…` : text;
  const rows = items.map((item) => Object.values(columns).map((cell, at) => cut(textOf(cell(item)), at)));
  for (const line of align([Object.keys(columns).map((title) => title.toUpperCase()), ...rows])) say(line);
}

export function sayFields(fields: object): void {
  say(...align(Object.entries(fields).map(([name, value]) => [name, textOf(value)])));
}

/** Prints a result as JSON or as text, and its warnings in both cases. */
export function report(options: { readonly json?: boolean }, result: unknown, printText: () => void): void {
  if (options.json) sayJson(result);
  else printText();
  const { warnings } = isJsonObject(result) ? result : {};
  for (const warning of Array.isArray(warnings) ? warnings : []) note(`Warning: ${warning}`);
}

export function reportList<Item>(
  options: { readonly json?: boolean },
  [items, more]: readonly [readonly Item[], boolean],
  columns: Columns<Item>,
  whenEmpty: string,
): void {
  report(options, items, () => (items.length > 0 ? sayTable(items, columns) : note(whenEmpty)));
  if (more) note(`These are the first ${items.length}. --limit N or --all shows more.`);
}
