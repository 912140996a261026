import type { LogEntry, LogRange, PageRange } from '../port.ts';
import type { Client } from './clients.ts';

export function pageOfIndex(
  client: Client,
  index: string,
  { prefix = '', after, limit, reverse }: PageRange,
): Promise<string[]> {
  const floor = Buffer.from(`[${prefix}`);
  // No UTF-8 text holds the byte 0xff.
  const ceiling = Buffer.concat([floor, Buffer.of(0xff)]);
  const [first, last] = reverse ? [ceiling, floor] : [floor, ceiling];
  const resumes = after !== undefined && Buffer.from(`[${after}`).compare(first) * (reverse ? -1 : 1) >= 0;
  const start = resumes ? `(${after}` : first;
  return reverse
    ? client.zrevrangebylex(index, start, last, 'LIMIT', 0, limit)
    : client.zrangebylex(index, start, last, 'LIMIT', 0, limit);
}

export async function pageOfLog(client: Client, log: string, { after, limit, reverse }: LogRange): Promise<LogEntry[]> {
  const rows = reverse
    ? await client.xrevrange(log, after ? `(${after}` : '+', '-', 'COUNT', limit)
    : await client.xrange(log, after ? `(${after}` : '-', '+', 'COUNT', limit);
  return rows.map(([position, [, value = '']]) => ({ position, value }));
}
