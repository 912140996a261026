import type { LogEntry, LogRange } from '../port.ts';
import { bounds, joined, sortable, type Tables } from './tables.ts';

/** Holds the last trimmed position, from which an empty log continues. The key sorts outside the log's range. */
const trimmedKey = (log: string): Buffer => Buffer.from(`${log}\x01`);

export function readLog(tables: Tables, log: string, { after, limit, reverse }: LogRange): LogEntry[] {
  const prefix = joined(log, '');
  const range = bounds(prefix, after === undefined ? undefined : joined(log, after), reverse);
  return [...tables.logs.getRange({ ...range, limit })].map(({ key, value }) => ({
    position: key.toString('utf8', prefix.length),
    value,
  }));
}

export function appendToLog(tables: Tables, log: string, value: string, keep: number): void {
  const prefix = joined(log, '');
  const [last] = tables.logs.getKeys({ ...bounds(prefix, undefined, true), limit: 1 });
  const position = Number(last?.toString('utf8', prefix.length) ?? tables.logs.get(trimmedKey(log)) ?? 0) + 1;
  tables.logs.putSync(joined(log, sortable(position)), value);
  if (position <= keep) return;
  const surplus = tables.logs.getKeys({ start: prefix, end: joined(log, sortable(position - keep + 1)) });
  for (const key of [...surplus]) tables.logs.removeSync(key);
}

export function trimLog(tables: Tables, log: string, through: string): void {
  const prefix = joined(log, '');
  const keys = [...tables.logs.getKeys({ start: prefix, end: joined(log, through), inclusiveEnd: true })];
  for (const key of keys) tables.logs.removeSync(key);
  const last = keys.at(-1);
  if (last) tables.logs.putSync(trimmedKey(log), last.toString('utf8', prefix.length));
}

export function deleteLog(tables: Tables, log: string): void {
  tables.logs.removeSync(trimmedKey(log));
  for (const key of [...tables.logs.getKeys(bounds(joined(log, ''), undefined))]) tables.logs.removeSync(key);
}
