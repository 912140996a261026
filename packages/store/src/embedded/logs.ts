import type { LogEntry, LogRange } from '../port.ts';
import { bounds, joined, sortable, type Tables } from './tables.ts';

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
  const position = Number(last?.toString('utf8', prefix.length) ?? 0) + 1;
  tables.logs.putSync(joined(log, sortable(position)), value);
  if (position <= keep) return;
  const surplus = tables.logs.getKeys({ start: prefix, end: joined(log, sortable(position - keep + 1)) });
  for (const key of [...surplus]) tables.logs.removeSync(key);
}

export function deleteLog(tables: Tables, log: string): void {
  for (const key of [...tables.logs.getKeys(bounds(joined(log, ''), undefined))]) tables.logs.removeSync(key);
}
